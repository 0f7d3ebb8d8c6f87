"""Is there an order within a limit? Reductions for that limit, then the exact search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tw_exact._native.base import Budget
from tw_exact._native.tables import Answer, BlockSearch, reduce_for_max_table, start_search
from tw_exact.tables.problem import Problem, restricted

# The search keeps vertex sets as bits and floods the graph for each bag, which ends here.
LARGEST_SEARCH = 4096
# Work between two turns, in about nanoseconds.
SLICE = 5_000_000


class Question:
    """``answer`` stays OPEN until ``steps`` ends. Every vertex must have two states or more.

    If it is FOUND, ``order`` is within the limit, and for the total it is a cheapest order.
    """

    def __init__(self, problem: Problem, hint: Sequence[int], limit: int, budget: Budget) -> None:
        self.answer = Answer.OPEN
        self.limit = limit
        self.order: list[int] = []
        self._budget = budget
        self._problem = problem
        self._hint = hint

    def steps(self) -> Iterator[int]:
        """Yields the work done, slice by slice."""
        problem, hint, budget = self._problem, self._hint, self._budget
        kept: Sequence[int] = range(problem.size)
        if not problem.is_total:
            kernel = reduce_for_max_table(problem.graph, problem.states, self.limit, budget)
            self.order, kept = kernel.eliminated, kernel.kept
            problem, hint = problem.on(kernel.graph, kept), restricted(hint, kept)
        problem = problem.with_forced_edges(hint, self.limit, budget)
        atoms = problem.atoms(hint, budget)
        yield 20_000 * problem.size

        # Small atoms first: what they cost is no longer there for the large ones to spend.
        left = self.limit
        orders = {}
        for atom in sorted(atoms, key=lambda atom: atom.graph.vertex_count):
            part = problem.on(atom.graph, atom.vertices)
            if part.size > LARGEST_SEARCH or budget.exhausted():
                self.answer = Answer.ABANDONED
                return
            order = list(range(part.size))
            if not part.is_complete and (part.is_total or part.cost(order) > left):
                search = start_search(part.graph, part.states, part.goal, left, [])
                yield from search_steps(search, budget)
                if (answer := search.advance(0, budget)) is not Answer.FOUND:
                    self.answer = answer
                    return
                order = search.order()
            cost = part.cost(order)
            if cost > left:
                self.answer = Answer.REFUTED
                return
            left -= cost if part.is_total else 0
            orders[id(atom)] = atom.unshared_order(order)
        self.order += [kept[v] for atom in atoms for v in orders[id(atom)]]
        self.answer = Answer.FOUND


def search_steps(search: BlockSearch, budget: Budget) -> Iterator[int]:
    """Runs the search to its end, yielding the work of each slice."""
    answer = Answer.OPEN
    while answer is Answer.OPEN:
        before = search.work
        answer = search.advance(SLICE, budget)
        yield search.work - before


def run_for(steps: Iterator[int], work: int, budget: Budget) -> None:
    """Takes steps until they have done this much work, or end."""
    while work > 0 and not budget.exhausted():
        done = next(steps, None)
        if done is None:
            return
        work -= done
