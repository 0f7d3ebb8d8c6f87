"""The table sizes of a triangulation, as exact integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from tw_exact._native.base import JunctionTree


def sizes(tree: JunctionTree, states: Sequence[int]) -> tuple[int, int]:
    """The largest table and the sum of all tables. A graph without vertices has no table."""
    tables = [prod(map(states.__getitem__, bag)) for bag in tree.bags() if bag]
    return max(tables, default=0), sum(tables)
