"""The graph as witnesses refer to it: by names, by positions in its file, and by a hash."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Iterator, Sequence

from tw_exact.model import Graph
from tw_exact.verifier.verdict import Rejected, quoted

OBSERVED = -1


def spell(names: Sequence[Hashable]) -> list[str]:
    """Distinct strings for the names. Only a caller's own objects can need more than ``str``."""
    for spelling in (str, repr):
        spelled = list(map(spelling, names))
        if len(set(spelled)) == len(spelled):
            return spelled
    return [str(position) for position in range(len(names))]


class Subject:
    """``graph`` is what the witness speaks of; ``whole`` is that graph before evidence, if any."""

    def __init__(self, graph: Graph, whole: Graph | None = None) -> None:
        self.graph = graph
        self.size = len(graph.names)
        self.names = spell(graph.names)
        self.vertex_named = {name: v for v, name in enumerate(self.names)}
        # For each position in the file: the vertex there, or OBSERVED, and its name.
        self.file_vertices: Sequence[int] = range(self.size)
        self.file_names = self.names
        if whole is not None and len(whole.names) != self.size:
            kept = {name: v for v, name in enumerate(graph.names)}
            self.file_vertices = [kept.get(name, OBSERVED) for name in whole.names]
            self.file_names = spell(whole.names)

    def edges(self) -> Iterator[tuple[int, int]]:
        """Every edge at least once, and no loop."""
        ends = iter(self.graph.pairs)
        return ((u, v) for u, v in zip(ends, ends, strict=True) if u != v)

    def show(self, vertex: int) -> str:
        return quoted(self.names[vertex])

    def vertex_set(self, names: list[object], where: str) -> set[int]:
        """The vertices with these names, none of which may be repeated."""
        vertices: set[int] = set()
        for name in names:
            vertex = self.vertex_named.get(name) if isinstance(name, str) else None
            if vertex is None:
                raise Rejected(f"{where} holds {quoted(name)}, which names no vertex of the graph")
            if vertex in vertices:
                raise Rejected(f"{where} holds {quoted(name)} twice")
            vertices.add(vertex)
        return vertices

    def fingerprint(self) -> dict[str, int | str]:
        """The counts, and the hash of the sorted edge list with vertices numbered by name."""
        number = [0] * self.size
        for rank, name in enumerate(sorted(self.names), start=1):
            number[self.vertex_named[name]] = rank
        base = self.size + 1
        ends = ((number[u], number[v]) for u, v in self.edges())
        codes = sorted({a * base + b if a < b else b * base + a for a, b in ends})
        text = "".join([f"{code // base} {code % base}\n" for code in codes])
        digest = hashlib.sha256(text.encode()).hexdigest()
        return {"vertices": self.size, "edges": len(codes), "sha256": digest}
