"""A named graph with an elimination order: what every output is made from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from tw_exact._native.base import JunctionTree, NativeGraph, junction_tree
from tw_exact.model import Graph


class Triangulation:
    """The junction tree and its tables are worked out on first use. Picklable."""

    def __init__(
        self, graph: Graph, order: Sequence[int], native: NativeGraph | None = None
    ) -> None:
        self.graph = graph
        self.order = order
        self.native = native or NativeGraph(len(graph.names), graph.pairs)

    def __reduce__(self) -> tuple[type[Triangulation], tuple[Graph, Sequence[int]]]:
        return Triangulation, (self.graph, self.order)

    @cached_property
    def tree(self) -> JunctionTree:
        return junction_tree(self.native, self.order)

    @cached_property
    def tables(self) -> tuple[int, int] | None:
        """The largest and the total table size, if the state counts are known."""
        if self.graph.states is None:
            return None
        from tw_exact.tables import sizes

        return sizes(self.tree, self.graph.states)
