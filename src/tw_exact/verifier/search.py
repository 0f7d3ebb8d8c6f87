"""The ``search`` proof: list all that an order of width below ``width`` could eliminate.

The sets that such an order eliminates, taken component by component, are built from single
vertices by one rule (Arnborg, Corneil and Proskurowski 1987): take a vertex, the *hub*, with any
sets already built that touch it but not each other, provided that the union has fewer than
``width`` neighbours. If the rule never yields a whole component of the minor less its root, no such
order exists. docs/certificates.md has the argument in full.

Sets are bit masks. A set's *boundary* is its neighbours, and its *cover* is both together. Only the
largest set with each cover is kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_

from tw_exact.verifier.minor import Adjacency
from tw_exact.verifier.verdict import Limits, Rejected

Member = tuple[int, int]  # a set and its boundary
Hub = tuple[int, int]  # a vertex, alone and with its neighbours

# What one member of the family costs: in Python's containers, and for each vertex of the minor.
_BYTES_PER_SET = 400
_BYTES_PER_SET_AND_VERTEX = 3


def check_search(
    minor: Adjacency, root: Sequence[int], width: int, most_sets: int, limits: Limits
) -> None:
    """Raise unless the treewidth is at least ``width``. ``root`` is a clique."""
    if len(root) == len(minor):
        raise Rejected("the root leaves no vertex to search")
    limits.reserve(len(minor) ** 2)
    limits.reserve(most_sets * (_BYTES_PER_SET + _BYTES_PER_SET_AND_VERTEX * len(minor)))
    Family(minor, root, width, most_sets, limits).close()


class Family:
    """The sets found so far, by size."""

    def __init__(
        self, minor: Adjacency, root: Sequence[int], width: int, most_sets: int, limits: Limits
    ) -> None:
        self.width = width
        self.most_sets = most_sets
        self.limits = limits
        self.vertex_count = len(minor)
        self.root = sum(1 << v for v in root)
        self.hubs: list[Hub] = []
        for v in sorted(set(range(len(minor))) - set(root)):
            limits.poll()
            self.hubs.append((1 << v, sum(1 << u for u in minor[v] | {v})))
        self.covers: set[int] = set()
        self.by_size: list[list[Member]] = [[] for _ in range(len(minor) + 1)]

    def close(self) -> None:
        """Apply the rule in every way. It gives only larger sets, so each size is met once."""
        self._extend(0, 0, ~self.root, self.hubs, [])
        met: list[Member] = []
        for layer in filter(None, self.by_size):
            met += layer
            index = _Index(met, self.vertex_count, self.width)
            for place in range(len(met) - len(layer), len(met)):
                inside, boundary = met[place]
                hubs = [hub for hub in self.hubs if hub[0] & boundary]
                self._extend(inside, boundary, boundary & ~self.root, hubs, index.candidates(place))

    def _extend(
        self, inside: int, boundary: int, shared: int, hubs: list[Hub], others: list[Member]
    ) -> None:
        """Apply the rule to ``inside``, a union of members, with each choice of ``others``.

        ``shared`` holds those of the ``hubs`` that touch every member in the union.
        """
        self.limits.poll()
        cover, width = inside | boundary, self.width
        largest = inside.bit_count() + width  # the hub joins, and width - 1 may be left around
        for alone, around in hubs:
            if alone & shared:
                grown = cover | around
                if grown.bit_count() <= largest and grown not in self.covers:
                    self._add(grown)
        partners: list[Member] = []
        for other, beside in others:
            if (boundary | beside).bit_count() <= width and beside & shared and not other & cover:
                self._extend(inside | other, boundary | beside, shared & beside, hubs, partners)
                partners.append((other, beside))

    def _add(self, cover: int) -> None:
        self.limits.poll()
        inside = sum([alone for alone, around in self.hubs if around | cover == cover])
        boundary = cover ^ inside
        if boundary | self.root == self.root:
            raise Rejected(
                f"the search eliminates a component of the minor at width {self.width - 1}"
            )
        if len(self.covers) >= self.most_sets:
            raise Rejected(f"the search finds more than the {self.most_sets} sets that are stated")
        self.covers.add(cover)
        self.by_size[inside.bit_count()].append((inside, boundary))


class _Index:
    """Rules out most pairs of members at once: bit i of a column speaks of member i."""

    def __init__(self, members: list[Member], vertex_count: int, width: int) -> None:
        self.members = members
        self.width = width
        self.not_in_cover = _absences([a | b for a, b in members], vertex_count)
        self.not_in_boundary = _absences([b for _, b in members], vertex_count)

    def candidates(self, place: int) -> list[Member]:
        """Among them are all earlier members that stay clear of this one and fit in a bag with it.

        Such a member's boundary has at most ``room`` vertices outside this one's cover. So of
        ``room + 1`` disjoint groups of those vertices, it misses one entirely.
        """
        inside, boundary = self.members[place]
        cover, room = inside | boundary, self.width - boundary.bit_count()
        mine = [column for v, column in enumerate(self.not_in_cover) if inside >> v & 1]
        rest = [column for v, column in enumerate(self.not_in_boundary) if not cover >> v & 1]
        clear = reduce(and_, mine, (1 << place) - 1)
        found = 0
        for group in range(room + 1):
            found |= reduce(and_, rest[group :: room + 1], clear)
        members = []
        while found:
            last = found.bit_length() - 1
            found ^= 1 << last
            members.append(self.members[last])
        return members


def _absences(masks: list[int], vertex_count: int) -> list[int]:
    """For each vertex, the integer whose bit i says that mask i lacks it."""
    everything = (1 << vertex_count) - 1
    rows = "".join([f"{everything ^ mask:0{vertex_count}b}" for mask in reversed(masks)])
    return [int(rows[vertex_count - 1 - v :: vertex_count], 2) for v in range(vertex_count)]
