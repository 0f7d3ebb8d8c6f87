"""Lower bounds from minors, for a piece that the exact search cannot finish."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import prod
from random import Random

from tw_exact._native.base import Budget
from tw_exact._native.heuristics import Greedy, greedy_order
from tw_exact._native.tables import Answer, ContractionSequence
from tw_exact.tables.problem import Problem
from tw_exact.tables.question import LARGEST_SEARCH, Question

# Annealing work for each vertex of a minor, to judge whether it is worth a search.
_JUDGING_WORK = 200_000
# The bound rises by one part in this many at each rung. The search's cost is steep in its limit.
_RUNG = 5
# Minors grow by one part in this many when a size has failed for this many contraction sequences.
_GROWTH = 10
_ATTEMPTS = 4


def neighbourhood_bound(problem: Problem, seed: int, budget: Budget) -> int:
    """The first vertex eliminated shares a table with its neighbours, in any minor too."""
    sequence = ContractionSequence(problem.graph, problem.logs, seed, budget)
    if budget.exhausted():
        return max(problem.states)
    minor = problem.minor(sequence.minor(sequence.densest_size))
    states, neighbours = minor.states, minor.graph.neighbours
    return min(states[v] * prod(states[u] for u in neighbours(v)) for v in range(minor.size))


class Ladder:
    """Refutes ever higher limits, each on the smallest minor at hand that seems to exceed it."""

    def __init__(self, problem: Problem, known: Callable[[], int], seed: int, budget: Budget):
        self.lower = 0
        self._problem = problem
        self._known = known
        self._random = Random(seed)
        self._budget = budget

    def steps(self) -> Iterator[int]:
        """Yields the work done. ``lower`` holds at all times."""
        size = 8
        while size <= min(self._problem.size, LARGEST_SEARCH):
            failures = 0
            while failures < _ATTEMPTS:
                before = self.lower
                yield from self._climb(size)
                failures += self.lower == before
            size += 1 + size // _GROWTH

    def _climb(self, size: int) -> Iterator[int]:
        problem, budget, seed = self._problem, self._budget, self._random.getrandbits(64)
        sequence = ContractionSequence(problem.graph, problem.logs, seed, budget)
        if budget.exhausted():
            yield 0
        minor = problem.minor(sequence.minor(size))
        yield 1_000 * problem.graph.edge_count
        known = max(self.lower, self._known())
        limit = known + known // _RUNG
        order = greedy_order(minor.graph, Greedy.MIN_FILL, seed, budget)
        annealer = minor.annealer(seed)
        for work in (_JUDGING_WORK * size // 10, _JUDGING_WORK * size):
            if minor.cost(order) <= limit:
                return
            order = annealer.improve(order, work, budget)
            yield work
        while minor.cost(order) > limit:
            question = Question(minor, order, limit, budget)
            yield from question.steps()
            if question.answer is Answer.FOUND and minor.is_total:
                self.lower = max(self.lower, minor.cost(question.order))
            if question.answer is not Answer.REFUTED:
                return
            self.lower = limit + 1
            limit = self.lower + self.lower // _RUNG
