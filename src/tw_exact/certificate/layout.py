"""What a proof leaves free: the numbering of its minor, and its root.

Any choice is sound. These keep the verifier's family of sets small.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from tw_exact._native.base import NativeGraph
from tw_exact.solution import Minor

# The vertices from which a root is grown.
_ROOT_STARTS = 12


def numbered_for_sliding(graph: NativeGraph, minor: Minor) -> Minor:
    """The same minor by falling degree, as a vertex of low degree can slide most often."""
    contracted = graph.minor(minor.branch_sets)
    order = sorted(range(contracted.vertex_count), key=lambda v: -len(contracted.neighbours(v)))
    return Minor(minor.width, [minor.branch_sets[v] for v in order])


def choose_root(graph: NativeGraph, width: int) -> list[int]:
    """A clique of at most ``width`` vertices that does not separate the graph.

    Vertices among others of low degree lie in the most sets, so keeping them out saves most.
    """
    rows = [graph.neighbours(v) for v in range(graph.vertex_count)]
    popularity = [(sum(1 / len(rows[u]) for u in row) / (len(row) or 1)) ** 2 for row in rows]
    starts = heapq.nlargest(_ROOT_STARTS, range(len(rows)), key=popularity.__getitem__)
    cliques = (_grow_clique(rows, start, popularity, width) for start in starts)
    root = max(cliques, key=lambda clique: sum(popularity[v] for v in clique), default=[])
    return root if is_connected_without(graph, root) else []


def is_connected_without(graph: NativeGraph, removed: list[int]) -> bool:
    rest = sorted(set(range(graph.vertex_count)).difference(removed))
    return len(graph.induced(rest).components()) == 1


def _grow_clique(
    rows: Sequence[Sequence[int]], start: int, popularity: Sequence[float], most: int
) -> list[int]:
    clique, candidates = [start], set(rows[start])
    while candidates and len(clique) < most:
        clique.append(max(candidates, key=popularity.__getitem__))
        candidates.intersection_update(rows[clique[-1]])
    return clique
