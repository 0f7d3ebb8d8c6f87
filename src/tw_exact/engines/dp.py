"""The native search: contraction recursion around an exact dynamic program over blocks."""

from __future__ import annotations

from tw_exact._native.base import Budget
from tw_exact._native.search import SearchSettings, WidthSearch
from tw_exact.engines.protocol import Goal, Report, Task
from tw_exact.solution import Minor

_TURN = 200_000_000


class DpEngine:
    def __init__(self, task: Task, settings: SearchSettings | None = None) -> None:
        self._search = WidthSearch(
            task.graph, task.order, task.seed, task.threads, settings or SearchSettings()
        )

    def advance(self, goal: Goal, budget: Budget) -> Report:
        while not budget.exhausted():
            found = self._search.advance(goal.floor, goal.decide, _TURN, budget)
            order, sets = found.order, found.branch_sets
            if order is not None or sets is not None:
                return Report(order, None if sets is None else Minor(found.lower, sets))
        return Report()

    def release(self) -> None:
        self._search.release()
