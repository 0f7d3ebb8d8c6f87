"""The native search (``solvers/search``), joined on large pieces by the anytime search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tw_exact._native.base import Budget
from tw_exact._native.search import SearchSettings, WidthSearch
from tw_exact.engines.protocol import Goal, Report, Task
from tw_exact.solution import Minor

if TYPE_CHECKING:
    from tw_exact.engines.anytime import AnytimeSearch

# Work is counted in units of about a nanosecond. Turns grow from the first size to the second.
_FIRST_TURN = 50_000_000
_LONGEST_TURN = 400_000_000
# Up to this size, the exact search's own annealing finds the best orders soonest.
_SMALL_PIECE = 300
# Up to this size a proof is likely enough to deserve half of the work. Beyond it the order matters
# most, and the lower bound gets one part in _LOWER_BOUND_DIVISOR.
_PROVABLE_PIECE = 1000
_LOWER_BOUND_DIVISOR = 8


class DpEngine:
    """Solves a piece of any size, given time."""

    def __init__(self, task: Task, settings: SearchSettings | None = None) -> None:
        self._size = task.graph.vertex_count
        self._exact_first = self._size <= _PROVABLE_PIECE
        self._anytime = _anytime_search(task) if self._size > _SMALL_PIECE else None
        self._side_by_side = self._anytime is not None and task.threads > 1
        threads = task.threads - 1 if self._side_by_side else task.threads
        settings = settings or SearchSettings()
        self._exact = WidthSearch(task.graph, task.order, task.seed, threads, settings)
        self._turn = _FIRST_TURN
        self._exact_turn_due = True
        self._head_start = 0

    def advance(self, goal: Goal, budget: Budget) -> Report:
        while not budget.exhausted():
            report = self._take_turn(goal, budget)
            if report.order is not None or report.minor is not None:
                return report
        return Report()

    def release(self) -> None:
        self._exact.release()

    def _take_turn(self, goal: Goal, budget: Budget) -> Report:
        if self._anytime is None:
            return self._search_exactly(goal, _LONGEST_TURN, budget)
        if self._exact_must_wait(goal):
            self._head_start += (work := self._next_turn())
            order = self._anytime.improve(goal.floor, work, budget)
            return self._share(self._anytime, Report(), order)
        if self._side_by_side:
            return self._search_both(self._anytime, goal, budget)
        if self._exact_turn_due:
            work = self._turn if self._exact_first else self._turn // _LOWER_BOUND_DIVISOR
            report = self._search_exactly(goal, work, budget)
            self._exact_turn_due = self._exact_first and report.minor is not None
            return self._share(self._anytime, report, None)
        self._exact_turn_due = True
        order = self._anytime.improve(goal.floor, self._next_turn(), budget)
        return self._share(self._anytime, Report(), order)

    def _exact_must_wait(self, goal: Goal) -> bool:
        """A contraction can't be paused, and on a wide piece it may outlast the whole run.

        If it is longer than any turn, the anytime search first gets as much work.
        """
        return self._exact.contraction_work(goal.floor) > self._head_start + _LONGEST_TURN

    def _search_exactly(self, goal: Goal, work: int, budget: Budget) -> Report:
        found = self._exact.advance(goal.floor, goal.decide, work, budget)
        sets = found.branch_sets
        return Report(found.order, None if sets is None else Minor(found.lower, sets))

    def _search_both(self, anytime: AnytimeSearch, goal: Goal, budget: Budget) -> Report:
        from concurrent.futures import ThreadPoolExecutor

        work = self._next_turn()
        with ThreadPoolExecutor(1) as pool:
            order = pool.submit(anytime.improve, goal.floor, work, budget)
            # An anytime turn may be far longer or shorter than asked, so the exact search fills it
            # with short turns.
            while True:
                report = self._search_exactly(goal, work // _LOWER_BOUND_DIVISOR, budget)
                if order.done() or report != Report() or budget.exhausted():
                    break
        return self._share(anytime, report, order.result())

    def _share(self, anytime: AnytimeSearch, exact: Report, order: Sequence[int] | None) -> Report:
        """Tell each search of the other's order, and report the narrower."""
        if exact.order is not None:
            width = anytime.width
            anytime.offer(exact.order)
            if anytime.width < width:
                return exact
        if order is not None:
            self._exact.offer(order)
        return Report(order, exact.minor)

    def _next_turn(self) -> int:
        self._turn = min(_LONGEST_TURN, self._turn + self._turn // 4)
        return self._turn


def _anytime_search(task: Task) -> AnytimeSearch:
    from tw_exact.engines.anytime import AnytimeSearch

    return AnytimeSearch(task)
