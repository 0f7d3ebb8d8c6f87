"""graph6 and sparse6, through networkx. The file holds one graph; vertices count from 0."""

from __future__ import annotations

import re

import networkx as nx

from tw_exact.errors import InputError
from tw_exact.formats.document import Document, all_lines, numbered_names, shown
from tw_exact.formats.limits import MAX_VERTICES, check_limit
from tw_exact.formats.network import moral_graph
from tw_exact.model import Graph

_GRAPH = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)((~~[?-~]{6}|~[?-~]{3}|[?-}])[?-~]*+)")
_BITS = 6  # of data in a character
_ZERO = ord("?")


def read(document: Document) -> Graph:
    lines = ((line, text.strip()) for line, text in all_lines(document.text) if text.strip())
    line, text = next(lines, (1, ""))
    if second := next(lines, None):
        raise InputError("a second graph in one file is not supported", line=second[0])
    found = _GRAPH.fullmatch(text)
    if found is None:
        raise InputError(f"expected graph6 or sparse6 but found {shown(text)}", line=line)
    sparse, data, size = found.groups()
    count = _vertex_count(size)
    check_limit(count, MAX_VERTICES, "vertices", line)
    needed = len(size) + (count * (count - 1) // 2 + _BITS - 1) // _BITS
    if not sparse and len(data) != needed:
        cause = f"graph6 for {count:,} vertices has {needed:,} characters, not {len(data):,}"
        raise InputError(cause, line=line)
    parse = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
    try:
        edges = list(parse((sparse + data).encode()).edges())
    except (nx.NetworkXError, IndexError):
        raise InputError("the number of vertices is malformed", line=line) from None
    return moral_graph(numbered_names(count, 0), edges)


def _vertex_count(size: str) -> int:
    count = 0
    for character in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        count = count << _BITS | ord(character) - _ZERO
    return count
