"""The tree of pieces: a graph is split into atoms, and an atom again once edges are forced."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

from tw_exact._native.base import Budget
from tw_exact._native.tables import Annealer, Answer, cut_into_regions
from tw_exact.tables.ladder import Ladder, neighbourhood_bound
from tw_exact.tables.problem import Problem
from tw_exact.tables.question import Question, run_for

# The exact search starts once a turn has this much work for each vertex, and minors at the next
# figure. Before that, annealing is still lowering the limit that the search would have to refute.
_SEARCH_EFFORT = 100_000
_LADDER_EFFORT = 1_000_000
# A piece of more vertices is also bounded by the sum over regions of the second size.
_REGIONS_FROM = 1_000
_REGION_SIZE = 100


@dataclass
class Context:
    """What all pieces share. A piece of a largest-table problem needs no better than ``floor``."""

    seed: int
    budget: Budget
    executor: Executor | None = None
    floor: int = 0

    def beside(self, task: Callable[[], list[int]]) -> Callable[[], list[int]]:
        """Starts the task on a second thread if there is one. Call the result for the task's."""
        return self.executor.submit(task).result if self.executor else task


class Bounded(Protocol):
    """Bounds on a problem's optimum that more work can tighten. ``order`` costs at most ``upper``."""

    lower: int
    upper: int

    def order(self) -> Sequence[int]: ...
    def advance(self, effort: int) -> None:
        """Works for about ``effort`` nanoseconds on each vertex that is still in question."""


class Assembly:
    """Parts whose costs combine. Each comes with the means to turn its order into a stretch of ours."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self.lower = self.upper = 0
        self._problem = problem
        self._context = context
        self._settled = 0
        self._stretches: list[Sequence[int]] = []
        self._open: list[tuple[int, Bounded, Callable[[Sequence[int]], Sequence[int]]]] = []

    def add(self, part: Bounded, lift: Callable[[Sequence[int]], Sequence[int]]) -> None:
        if part.lower < part.upper:
            self._open.append((len(self._stretches), part, lift))
        else:
            self._settled = self._problem.combine((self._settled, part.upper))
        self._stretches.append(lift(part.order()))
        self.lower = self._problem.combine((self.lower, part.lower))
        self.upper = self._problem.combine((self.upper, part.upper))

    def order(self) -> list[int]:
        return [v for stretch in self._stretches for v in stretch]

    def advance(self, effort: int) -> None:
        context, combine = self._context, self._problem.combine
        for index, part, lift in sorted(self._open, key=lambda entry: -entry[1].upper):
            if context.budget.exhausted():
                break
            if (upper := part.upper) > max(part.lower, context.floor):
                part.advance(effort)
                if part.upper < upper:
                    self._stretches[index] = lift(part.order())
                if not self._problem.is_total:
                    context.floor = max(context.floor, part.lower)
        self.lower = combine((self._settled, *(part.lower for _, part, _ in self._open)))
        self.upper = combine((self._settled, *(part.upper for _, part, _ in self._open)))


class Split(Assembly):
    """A graph as its atoms. Every vertex must have two states or more."""

    def __init__(self, problem: Problem, order: Sequence[int], context: Context) -> None:
        super().__init__(problem, context)
        self.atoms: list[tuple[list[int], Piece]] = []
        for atom in problem.atoms(order, context.budget):
            vertices = atom.vertices
            piece = Piece(problem.on(atom.graph, vertices), context)
            self.atoms.append((vertices, piece))
            self.add(piece, atom.unshared_order)


class Piece:
    """An atom. Annealing lowers ``upper``; the exact search and minors raise ``lower``."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem = problem
        self._context = context
        self._order: Sequence[int] = range(problem.size)
        self.upper = problem.cost(self._order)
        # Every vertex is in some table, and a product of state counts is at least their sum.
        self.lower = self.upper if problem.is_complete else problem.combine(problem.states)
        self._idle_turns = 0
        self._forced_at: int | None = None
        self._split: Split | None = None
        self._search: tuple[Question, Iterator[int]] | None = None

    def order(self) -> Sequence[int]:
        return self._order

    def advance(self, effort: int) -> None:
        if self._split is None:
            self._tighten(effort)
        if self._split is not None:
            self._split.advance(effort)
            self.lower = max(self.lower, self._split.lower)
            if self._split.upper < self.upper:
                self._order, self.upper = self._split.order(), self._split.upper

    @property
    def _is_open(self) -> bool:
        context = self._context
        return self.upper > max(self.lower, context.floor) and not context.budget.exhausted()

    def _tighten(self, effort: int) -> None:
        context, work = self._context, effort * self._problem.size
        if self._forced_at is None:
            bound = neighbourhood_bound(self._problem, context.seed, context.budget)
            self.lower = max(self.lower, bound)
        # Annealing that has stopped paying leaves most of a single thread to the proofs.
        share = work if context.executor or self._idle_turns < 2 else work // 3
        anneal = partial(self._annealer.improve, self._order, share, context.budget)
        annealed = context.beside(anneal) if effort >= _LADDER_EFFORT else anneal
        if effort >= _SEARCH_EFFORT and self._is_open:
            self._prove(work, with_minors=effort >= _LADDER_EFFORT)
        if self._is_open or annealed is not anneal:
            self._idle_turns += 1
            self._offer(annealed())
        if self._is_open and self._forced_at != self.upper:
            self._force_edges()

    def _offer(self, order: Sequence[int]) -> None:
        if (cost := self._problem.cost(order)) < self.upper:
            self._order, self.upper, self._idle_turns = order, cost, 0

    def _force_edges(self) -> None:
        """Edges that every cheaper triangulation has, and ours too, leave the optimum as it is."""
        self._forced_at, budget = self.upper, self._context.budget
        forced = self._problem.with_forced_edges(self._order, self.upper - 1, budget)
        if forced.graph.edge_count == self._problem.graph.edge_count:
            return
        if forced.is_complete or len(forced.atoms(self._order, budget)) > 1:
            self._split = Split(forced, self._order, self._context)
            self._search = None

    def _prove(self, work: int, with_minors: bool) -> None:
        # A search that is far from its end gets only a part, as minors are then the better buy.
        self._continue_search(work // 2 if with_minors else work)
        if with_minors and self._is_open:
            ladder, steps = self._ladder
            run_for(steps, work // 2, self._context.budget)
            self.lower = max(self.lower, ladder.lower)
        if self._problem.is_total and self._problem.size > _REGIONS_FROM and self._is_open:
            self._regions.advance(work // self._problem.size // 8)
            self.lower = max(self.lower, self._regions.lower)

    def _continue_search(self, work: int) -> None:
        budget = self._context.budget
        # A search for a slightly higher limit is worth more than a new start.
        if self._search is None or self._search[0].limit > self.upper + self.upper // 16:
            question = Question(self._problem, self._order, self.upper - 1, budget)
            self._search = question, question.steps()
        question, steps = self._search
        run_for(steps, work, budget)
        if question.answer is Answer.REFUTED:
            self.lower = question.limit + 1
        elif question.answer is Answer.FOUND:
            self._offer(question.order)
            self._search = None
            if self._problem.is_total:
                self.lower = self.upper

    @cached_property
    def _annealer(self) -> Annealer:
        return self._problem.annealer(self._context.seed)

    @cached_property
    def _ladder(self) -> tuple[Ladder, Iterator[int]]:
        context = self._context
        ladder = Ladder(
            self._problem, lambda: max(self.lower, context.floor), context.seed, context.budget
        )
        return ladder, ladder.steps()

    @cached_property
    def _regions(self) -> Split:
        """Deleting edges raises no cost, and the regions that remain add up."""
        regions = self._problem.on(cut_into_regions(self._problem.graph, _REGION_SIZE))
        return Split(regions, self._order, self._context)
