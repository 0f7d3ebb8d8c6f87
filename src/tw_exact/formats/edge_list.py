"""Edge lists, as text or CSV, with or without a header. Edges are undirected.

Almost any text could pass for an edge list, so this reader refuses whatever may be something else:
an adjacency list or matrix, a table of data, a list that opens with its counts. Naming the format
settles those doubts in favour of edges in the first two columns.
"""

from __future__ import annotations

import csv
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice

from tw_exact.errors import InputError
from tw_exact.formats.bulk import number_pairs
from tw_exact.formats.document import Document, is_natural, line_chunks, numbered_lines, shown
from tw_exact.formats.limits import MAX_VERTICES, check_limit
from tw_exact.model import Graph

Row = tuple[int, list[str]]  # a line's number and its fields

_COMMENT_STARTS = ("#", "%", "//")
_DELIMITERS = ("\t", ";", ",", "|")  # the first that parts the opening rows alike is taken
_SAMPLE_ROWS = 50
_MOST_COLUMNS = 4  # without a header: two ends, a weight and a time
_SETTLE = "add the header 'source,target', or name the format (edgelist)"

_NUMBER = re.compile(r"[-+]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][-+]?\d++)?")
_WHOLE_DECIMAL = re.compile(r"(\d++)[.,]0++")
_WORDS = re.compile(r'"([^"]*+)"(?!\S)|(\{.*)|#(?!\S).*|(\S++)')
_ARROWS = ("--", "->", "<->", "-")
_NOUN = r"(?:node|vertex|var|variable|id|name|label)"
_FIRST_END = re.compile(
    rf"{_NOUN}*(?:source|src|from|parent|tail|start|origin){_NOUN}*|{_NOUN}+[1aiu]|v1"
)
_SECOND_END = re.compile(
    rf"{_NOUN}*(?:target|tgt|dst|dest|destination|to|child|head|end){_NOUN}*|{_NOUN}+[2bjv]|v2"
)


def read(document: Document) -> Graph:
    delimiter = _delimiter(document.text)
    opening = list(islice(_rows(document.text, delimiter), _SAMPLE_ROWS))
    if not opening:
        raise document.error_at_end("the file holds no graph")
    header = _header(opening, delimiter)
    skipped, columns = header or (0, (0, 1))
    body = [row for row in opening if row[0] > skipped]
    careful = not document.format_given
    if careful and not (header and _named_columns(dict(opening)[skipped])):
        _check_columns(body)
    graph = _graph(document.text, delimiter, skipped, columns, careful and not header)
    if careful and not header:
        _check_first_row(document, graph, body, delimiter)
    return graph


def _content(chunk: str, first: int) -> Iterator[tuple[int, str]]:
    for line, text in numbered_lines(chunk, first):
        bare = text.strip()
        if bare.strip(",;") and not bare.startswith(_COMMENT_STARTS):
            yield line, text


def _delimiter(text: str) -> str | None:
    """None stands for any white space."""
    lines = chain.from_iterable(_content(chunk, first) for first, chunk in line_chunks(text))
    sample = [line.strip(" ") for _, line in islice(lines, _SAMPLE_ROWS)]
    if sample and (declared := re.fullmatch(r"sep=(.)", sample[0])):
        return declared[1] if declared[1] in _DELIMITERS else None
    sample = [re.sub(r'"[^"]*+"|\s\{.*', "x", line).strip() for line in sample]
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            return delimiter
    return None


def _fields(text: str, delimiter: str | None, line: int) -> list[str]:
    if delimiter == "\t" and "\t" not in text.strip():
        delimiter = None
    if delimiter is None:
        plain = '"' not in text and "{" not in text and "#" not in text
        fields = text.split() if plain else ["".join(found) for found in _WORDS.findall(text)]
        if len(fields) > 2 and fields[1] in _ARROWS:
            del fields[1]
    elif '"' not in text:
        fields = [field.strip() for field in text.split(delimiter)]
    else:
        if text.count('"') % 2:
            raise InputError("a quotation mark is not closed on its line", line=line)
        try:
            parsed = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"broken CSV: {error}", line=line) from None
        fields = [field.strip() for field in parsed]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _chunk_rows(chunk: str, first: int, delimiter: str | None) -> Iterator[Row]:
    for line, text in _content(chunk, first):
        if not text.startswith("sep=") and (fields := _fields(text, delimiter, line)):
            yield line, fields


def _rows(text: str, delimiter: str | None) -> Iterator[Row]:
    for first, chunk in line_chunks(text):
        yield from _chunk_rows(chunk, first, delimiter)


def _named_columns(fields: list[str]) -> tuple[int, int] | None:
    keys = [re.sub(r"[\W_]", "", field.lower())[:30] for field in fields]
    first = next((i for i, key in enumerate(keys) if _FIRST_END.fullmatch(key)), None)
    second = next((i for i, key in enumerate(keys) if _SECOND_END.fullmatch(key)), None)
    return None if first is None or second is None else (first, second)


def _header(rows: list[Row], delimiter: str | None) -> tuple[int, tuple[int, int]] | None:
    """The header's line and the two columns that hold the ends. A title may stand above it."""
    for at, (line, fields) in enumerate(rows):
        later = [row for _, row in rows[at + 1 :]]
        if (columns := _named_columns(fields)) and not _looks_like_data(fields, columns, later):
            return line, columns
        if len(fields) > 1 and _words_above_numbers(fields, later):
            return line, (0, 1)
        if len(fields) > 1 or delimiter is None:
            break
    return None


def _looks_like_data(fields: list[str], columns: tuple[int, int], later: list[list[str]]) -> bool:
    """Vertices may be called ``node1`` or ``start``, but then such names recur."""
    ends = [fields[column] for column in columns]
    names = [row[column] for row in later for column in columns if column < len(row)]
    if not set(ends).isdisjoint(names):
        return True
    stem = ends[0].rstrip("1")
    numbered = stem != ends[0] and (not names or any(name.startswith(stem) for name in names))
    return numbered or any(map(_NUMBER.fullmatch, fields))


def _words_above_numbers(fields: list[str], later: list[list[str]]) -> bool:
    """Whether a row has no number, while its first two columns or a later one hold only such."""
    if not later or any(map(_NUMBER.fullmatch, fields)):
        return False
    if not set(fields[:2]).isdisjoint(name for row in later for name in row[:2]):
        return False
    numeric = [
        all(column < len(row) and _NUMBER.fullmatch(row[column]) for row in later)
        for column in range(min(len(fields), _MOST_COLUMNS))
    ]
    return all(numeric[:2]) or any(numeric[2:])


def _check_columns(rows: list[Row]) -> None:
    """Refuses a matrix or a table of data, which only named columns could make edges."""
    if not rows:
        return
    line, fields = rows[0]
    binary = all(field in ("0", "1") for _, row in rows for field in row[1:])
    square = len(fields) > 2 and len(fields) - len(rows) in (0, 1)
    if binary and square:
        raise InputError(f"this looks like an adjacency matrix; if not, {_SETTLE}", line=line)
    if len(fields) > _MOST_COLUMNS:
        raise _not_an_edge(fields, line)


def _not_an_edge(fields: list[str], line: int) -> InputError:
    cause = f"not a known format, and {shown(' '.join(fields))} is not an edge 'u v [weight]'"
    return InputError(f"{cause}; if the first two columns are edges, {_SETTLE}", line=line)


def _graph(
    text: str, delimiter: str | None, skipped: int, columns: tuple[int, int], careful: bool
) -> Graph:
    index: dict[str, int] = {}
    pairs = array("i")
    width = 0
    for first, chunk in line_chunks(text):
        plain = first > skipped and columns == (0, 1) and width == 2
        if plain and (delimiter is None or " " not in chunk):
            spaced = chunk.replace(delimiter or " ", " ")
            if number_pairs(spaced):
                pairs.extend([index.setdefault(name, len(index)) for name in spaced.split()])
                continue
        for line, fields in _chunk_rows(chunk, first, delimiter):
            if line > skipped:
                ends = _ends(fields, columns, line)
                width = width or len(fields)
                if careful and (len(fields) > 2 or width > 2):
                    _check_extra_fields(fields, width, line)
                pairs.extend([index.setdefault(name, len(index)) for name in ends])
    check_limit(len(index), MAX_VERTICES, "vertices")
    _check_spellings(index, text)
    return Graph(list(index), pairs)


def _ends(fields: list[str], columns: tuple[int, int], line: int) -> tuple[str, str]:
    if max(columns) >= len(fields) or not (fields[columns[0]] and fields[columns[1]]):
        cause = f"expected the two ends of an edge but found {shown(' '.join(fields))}"
        raise InputError(f"{cause}; is this a graph file, and whole?", line=line)
    return fields[columns[0]], fields[columns[1]]


def _check_extra_fields(fields: list[str], width: int, line: int) -> None:
    """They must be networkx's attributes, or numbers, equally many in every row."""
    if len(fields) > 2 and fields[2].startswith("{"):
        return
    if len(fields) != width or not all(map(_NUMBER.fullmatch, fields[2:])):
        raise _not_an_edge(fields, line)


def _check_spellings(index: dict[str, int], text: str) -> None:
    """A spreadsheet may write one column as 1 and the other as 1.0."""
    for name in index if "." in text or "," in text else ():
        if name[-1] == "0" and (whole := _WHOLE_DECIMAL.fullmatch(name)) and whole[1] in index:
            cause = f"{shown(name)} and {shown(whole[1])} may be one vertex or two"
            raise Document(text).error(f"{cause}; spell each one way", text.find(name))


def _check_first_row(
    document: Document, graph: Graph, rows: list[Row], delimiter: str | None
) -> None:
    """Refuses a first row that is as likely to be counts, a header or prose as an edge."""
    line, fields = rows[0]
    edges, row = len(graph.pairs) // 2, shown(" ".join(fields))
    if all(map(is_natural, fields)):
        if edges > 1 and int(fields[-1]) == edges - 1 and _could_count(int(fields[0]), graph):
            cause = f"{row} may count the vertices and edges, or be an edge"
            raise InputError(f"{cause}; remove it, or {_SETTLE}", line=line)
    elif edges == 1 and delimiter is None and not document.suffix.startswith(".e"):
        raise InputError(f"not a known format; if {row} is an edge, {_SETTLE}", line=line)
    elif edges > 2 and _stands_apart(graph, rows, delimiter):
        cause = f"{row} may be a header or an edge"
        raise InputError(f"{cause}; remove it, or {_SETTLE}", line=line)


def _could_count(vertices: int, graph: Graph) -> bool:
    later = {graph.names[vertex] for vertex in set(graph.pairs[2:])}
    if len(later) > vertices:
        return False
    return all(int(str(name)) <= vertices for name in later if is_natural(str(name)))


def _stands_apart(graph: Graph, rows: list[Row], delimiter: str | None) -> bool:
    """Whether the first row's names, in a table, recur nowhere although others do."""
    first = [field.lower() for field in rows[0][1][:2]]
    if delimiter is None and first != ["u", "v"]:
        return False
    later = set(graph.pairs[2:])
    recurring = len(later) < len(graph.pairs) - 2
    return recurring and later.isdisjoint(graph.pairs[:2]) and not any(map(is_natural, first))
