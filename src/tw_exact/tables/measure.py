"""The table sizes of a triangulation, as exact integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from tw_exact._native.base import JunctionTree
from tw_exact._native.tables import count_shapes


def sizes(tree: JunctionTree, states: Sequence[int]) -> tuple[int, int]:
    """The largest table and the sum of all tables. A graph without vertices has no table."""
    counts = list(set(states))
    kinds = {count: kind for kind, count in enumerate(counts)}
    largest = total = 0
    for shape, bags in count_shapes(tree, [kinds[count] for count in states]):
        table = prod(counts[kind] ** vertices for kind, vertices in shape)
        largest = max(largest, table)
        total += bags * table
    return largest, total
