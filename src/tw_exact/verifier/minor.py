"""Rebuilds a minor from its branch sets. No minor has a greater treewidth than its graph."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from tw_exact.verifier.subject import Subject
from tw_exact.verifier.verdict import Limits, Rejected

Adjacency = Sequence[set[int]]


def build_minor(subject: Subject, branch_sets: Sequence[set[int]], limits: Limits) -> Adjacency:
    """Vertex i of the minor is branch set i. Two are adjacent when an edge joins their sets."""
    owner: dict[int, int] = {}
    for index, members in enumerate(branch_sets):
        for vertex in members:
            if owner.setdefault(vertex, index) != index:
                raise Rejected(
                    f"branch sets {owner[vertex]} and {index} share {subject.show(vertex)}"
                )
    minor: list[set[int]] = [set() for _ in branch_sets]
    inner: dict[int, list[int]] = {vertex: [] for vertex in owner}
    for u, v in subject.edges():
        limits.poll()
        if u in owner and v in owner:
            if owner[u] == owner[v]:
                inner[u].append(v)
                inner[v].append(u)
            else:
                minor[owner[u]].add(owner[v])
                minor[owner[v]].add(owner[u])
    for index, members in enumerate(branch_sets):
        if not members:
            raise Rejected(f"branch set {index} is empty")
        if _reach(inner, min(members), limits) != members:
            raise Rejected(f"branch set {index} is not connected")
    return minor


def check_degrees(minor: Adjacency, width: int) -> None:
    """Whichever vertex is eliminated first has all its neighbours, so treewidth >= least degree."""
    if not minor and width >= 0:
        raise Rejected(f"the minor has no vertex, so its treewidth is not {width}")
    for vertex, neighbours in enumerate(minor):
        if len(neighbours) < width:
            raise Rejected(f"branch set {vertex} touches {len(neighbours)} others, not {width}")


def check_root(minor: Adjacency, root: Sequence[int], width: int) -> None:
    """The search and the CNF eliminate the root last, which is harmless only for a clique."""
    if width < 1:
        raise Rejected(f"only a proof of kind 'degree' can be of width {width}")
    if width >= len(minor):
        raise Rejected(f"the minor has {len(minor)} vertices, so it cannot prove width {width}")
    for a, b in combinations(root, 2):
        if b not in minor[a]:
            raise Rejected(f"the root is no clique: branch sets {a} and {b} do not touch")


def _reach(neighbours: dict[int, list[int]], start: int, limits: Limits) -> set[int]:
    reached = {start}
    queue = [start]
    for vertex in queue:
        limits.poll()
        fresh = set(neighbours[vertex]) - reached
        reached |= fresh
        queue.extend(fresh)
    return reached
