"""UAI: a type word, the variables' cardinalities, the factors' scopes, and then tables.

The format is a bare stream of numbers, so a wrong count can turn it into another valid structure.
A second witness must therefore agree with the counts: the layout, if it has one scope to a line,
or else the lengths of the tables.
"""

from __future__ import annotations

import re

from tw_exact.formats.document import Document, is_natural, numbered_names, shown, without
from tw_exact.formats.limits import MAX_EDGES
from tw_exact.formats.network import cycle_cause, find_cycle, moral_graph
from tw_exact.formats.number_stream import NumberStream
from tw_exact.model import Graph

_TYPES = ("BAYES", "MARKOV", "SPARSEBAYES", "SPARSEMARKOV")
_COMMENT = re.compile(r"#[^\n]*+|^[^\S\n]*+c(?!\S)[^\n]*+", re.MULTILINE)


def without_comments(document: Document) -> Document:
    if "#" in document.text or "c" in document.text:
        return document._replace(text=without(_COMMENT, document.text))
    return document


def read(document: Document) -> Graph:
    stream = NumberStream(without_comments(document))
    kind = (stream.peek() or "").upper()
    if kind not in _TYPES:
        raise stream.error(f"expected BAYES or MARKOV but found {shown(stream.peek() or '')}", 0)
    stream.taken += 1
    states = stream.cardinalities()
    count = stream.one("the number of factors", MAX_EDGES)
    first = stream.taken
    scopes = stream.index_lists(count, len(states), "a scope")
    if not _one_scope_a_line(stream, first, scopes) and not kind.startswith("SPARSE"):
        stream.check_tables(scopes, states)
    if not scopes and not stream.at_end():
        raise stream.error("the file promises no factors, yet goes on", stream.taken)
    names = numbered_names(len(states), 0)
    if kind.endswith("BAYES"):
        _check_acyclic(stream, first, scopes, names)
    return moral_graph(names, scopes, states)


def _one_scope_a_line(stream: NumberStream, first: int, scopes: list[list[int]]) -> bool:
    """Whether the scopes fill consecutive lines, and the next line is not one more."""
    stream.at_end()
    text = stream.document.text
    start, stop = stream.position_of(first), stream.position_of(stream.taken)
    lines = text[start:stop].rstrip().split("\n")
    if len(lines) != len(scopes):
        return False
    if any(len(line.split()) != len(scope) + 1 for line, scope in zip(lines, scopes, strict=True)):
        return False
    line_start = text.rfind("\n", 0, stop) + 1
    if stop < len(text) and text[line_start:stop].strip():
        return False
    following = re.compile(r"[\d \t]*+$", re.MULTILINE).match(text, stop)
    words = following[0].split() if following else []
    if len(words) < 2 or not is_natural(words[0]) or int(words[0]) != len(words) - 1:
        return True
    if stop + len(following[0] if following else "") >= len(text.rstrip()) and len(scopes) > 1:
        cause = f"a scope follows the {len(scopes):,} that the file promises"
        raise stream.error(cause, stream.taken)
    return False


def _check_acyclic(
    stream: NumberStream, first: int, scopes: list[list[int]], names: list[str]
) -> None:
    """Writers put the child last or first. A cycle is a fault if no reading avoids it."""
    cycles = []
    for child_at, others in ((-1, slice(None, -1)), (0, slice(1, None))):
        families = {scope[child_at]: scope[others] for scope in scopes if scope}
        if len(families) == len(scopes) == len(names):
            cycle = find_cycle([families[child] for child in range(len(names))])
            if cycle is None:
                return
            cycles.append((cycle, child_at))
    if cycles:
        cycle, child_at = cycles[0]
        culprit = next(i for i, scope in enumerate(scopes) if scope[child_at] == cycle[0])
        word = first + sum(len(scope) + 1 for scope in scopes[:culprit])
        raise stream.error(cycle_cause(cycle, names), word)
