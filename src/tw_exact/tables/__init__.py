"""Triangulations with small clique tables. See docs/tables.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tw_exact.tables.measure import sizes

if TYPE_CHECKING:
    from tw_exact._native.base import Budget, NativeGraph
    from tw_exact.model import Graph
    from tw_exact.solution import Options, Progress, Solution

__all__ = ["optimise", "sizes"]


def optimise(
    graph: Graph,
    native: NativeGraph,
    options: Options,
    budget: Budget,
    progress: Progress | None = None,
) -> Solution:
    """Minimise ``options.objective``. The bounds hold whatever the budget."""
    # Every summary of a network needs ``sizes``, and should not pay for importing the search.
    from tw_exact.tables.driver import minimise

    return minimise(graph, native, options, budget, progress)
