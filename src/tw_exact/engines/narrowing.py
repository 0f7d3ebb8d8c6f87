"""How the SAT and CP-SAT engines spend their effort. This runs in the child process.

Two lanes take turns by counted work. One asks for an order of the whole piece that is narrower than
the best; a refutation there ends the search. The other climbs a chain of minors, from the smallest
up, until one is too wide for the floor. The width of a sparse graph is mostly forced by a small
core, so this lane usually proves the lower bound with a formula many times smaller.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from tw_exact._native.base import order_width
from tw_exact.engines.contractions import ContractionChain
from tw_exact.engines.protocol import EngineError, Goal, Report, Task
from tw_exact.solution import Minor

# 250 vertices give 13 million clauses and take over a gigabyte; no larger formula gets solved.
LARGEST_ENCODED = 250
# Writing the clauses for n vertices takes about this many seconds, times n cubed.
_ENCODING_WORK = 1e-6
# The first turn on a formula, in units of about a second. Each further turn is twice as long.
_FIRST_EFFORT = 0.25
# Each minor tried is this much larger than the last: few steps, yet the first wide one is small.
_GROWTH = 1.1


@dataclass(frozen=True)
class Outcome:
    """What a turn found: perhaps an order, a proved lower bound, and the work that it took."""

    order: Sequence[int] | None
    lower: int
    work: float


class WidthSolver(Protocol):
    """A formula for the treewidth of one graph."""

    def solve(self, width: int, best: Sequence[int], effort: float) -> Outcome:
        """Seek an order of at most ``width``, which is less than that of ``best``."""


SolverFactory = Callable[[Task], WidthSolver]


class _Attempt:
    """A minor of the piece, its best order, and its formula once one is needed."""

    def __init__(self, task: Task, branch_sets: list[list[int]], factory: SolverFactory) -> None:
        self.branch_sets = branch_sets
        self.graph = task.graph.minor(branch_sets)
        self.lower = 0
        # Each set goes when its last member does, which is no wider than the piece's order.
        position = {v: i for i, v in enumerate(task.order)}
        last = [max(map(position.__getitem__, members)) for members in branch_sets]
        self.order: Sequence[int] = sorted(range(len(last)), key=last.__getitem__)
        self.width = order_width(self.graph, self.order)
        self._task = task
        self._factory = factory
        self._solver: WidthSolver | None = None
        self._effort = _FIRST_EFFORT

    def offer(self, order: Sequence[int]) -> None:
        if (width := order_width(self.graph, order)) < self.width:
            self.order, self.width = order, width

    def take_turn(self, width: int) -> float:
        """Try to settle whether the treewidth is at most ``width``. Returns the work done."""
        if self._solver is None:
            self._solver = self._factory(replace(self._task, graph=self.graph, order=self.order))
        outcome = self._solver.solve(width, self.order, self._effort)
        if outcome.order is not None:
            self.offer(outcome.order)
        self.lower = max(self.lower, outcome.lower)
        if self.lower > self.width:
            raise EngineError(f"the solver refuted width {self.width}, which an order attains")
        if self.lower <= width < self.width:
            self._effort *= 2
        return outcome.work


class Narrowing:
    """The resumable search on one piece."""

    def __init__(self, task: Task, factory: SolverFactory) -> None:
        self._task = task
        self._factory = factory
        self._size = task.graph.vertex_count
        self._whole = _Attempt(task, [[v] for v in range(self._size)], factory)
        self._whole_work = _ENCODING_WORK * self._size**3
        self._chain = ContractionChain(task.graph, task.seed)
        self._rung: _Attempt | None = None
        self._rung_work = 0.0

    def advance(self, goal: Goal) -> Report:
        """Search until a bound moves."""
        whole, known = self._whole, self._whole.width
        while True:
            rung = self._climb(goal.floor)
            if rung is None and self._size > LARGEST_ENCODED:
                raise EngineError(
                    f"a piece of {self._size} vertices is too large to encode "
                    f"(the limit is {LARGEST_ENCODED})"
                )
            if rung and (self._rung_work <= self._whole_work or self._size > LARGEST_ENCODED):
                attempt = rung
                self._rung_work += rung.take_turn(goal.floor)
            else:
                attempt = whole
                self._whole_work += whole.take_turn(goal.floor if goal.decide else whole.width - 1)
            order = whole.order if whole.width < known else None
            minor = (
                Minor(attempt.lower, attempt.branch_sets) if attempt.lower > goal.floor else None
            )
            if order or minor:
                return Report(order, minor)

    def _climb(self, floor: int) -> _Attempt | None:
        """The smallest minor tried that has no order within the floor; None if none is left."""
        while self._rung is None or self._rung.width <= floor:
            last = 0 if self._rung is None else self._rung.graph.vertex_count
            size = max(floor + 2, last + 1, round(last * _GROWTH))
            if size >= self._size or size > LARGEST_ENCODED:
                return None
            task = replace(self._task, order=self._whole.order)
            self._rung = _Attempt(task, self._chain.branch_sets(size), self._factory)
            self._rung_work += _ENCODING_WORK * size**3
        return self._rung
