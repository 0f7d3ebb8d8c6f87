"""The graph that readers produce. Pure Python, because the verifier relies on it."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, combinations


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected graph on the vertices ``0..n-1``.

    ``names`` are distinct: strings for a file, the caller's own objects otherwise. ``pairs`` holds
    the two ends of each edge in turn, as C ints; loops and repeats may occur and mean nothing.
    ``states`` gives each variable's number of states, or is None unless all are known.
    """

    names: Sequence[Hashable]
    pairs: array[int]
    states: Sequence[int] | None = None

    @classmethod
    def from_scopes(
        cls,
        names: Sequence[Hashable],
        scopes: Iterable[Collection[int]],
        states: Sequence[int] | None = None,
    ) -> Graph:
        """The moral graph: every scope (a child with its parents, or an edge) becomes a clique."""
        edges = chain.from_iterable(combinations(scope, 2) for scope in scopes)
        return cls(names, array("i", chain.from_iterable(edges)), states)

    def edges(self) -> set[tuple[int, int]]:
        """Each edge once, the smaller end first."""
        ends = iter(self.pairs)
        return {(u, v) if u < v else (v, u) for u, v in zip(ends, ends, strict=True) if u != v}

    def without(self, removed: Collection[int]) -> Graph:
        """The graph on the other vertices, which keep their relative order."""
        gone = set(removed)
        if not gone:
            return self
        kept = [v for v in range(len(self.names)) if v not in gone]
        index = {v: i for i, v in enumerate(kept)}
        return Graph.from_scopes(
            [self.names[v] for v in kept],
            ((index[u], index[v]) for u, v in sorted(self.edges()) if u in index and v in index),
            None if self.states is None else [self.states[v] for v in kept],
        )

    def __repr__(self) -> str:
        return f"<Graph with {len(self.names)} vertices>"
