"""A table of known answers, to compare a batch with."""

from __future__ import annotations

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import PurePosixPath

from tw_exact import formats
from tw_exact.batch.instances import uncompressed_name
from tw_exact.batch.store import Row
from tw_exact.errors import InputError

_NAME_COLUMNS = ("instance", "file", "path", "filename", "name", "graph")
_VALUE_COLUMNS = {
    "width": ("treewidth", "tw", "width", "expected", "optimum"),
    "max-table": ("max_table",),
    "total-table": ("total_table",),
}
_UNKNOWN = ("", "?", "-", "na", "n/a", "none", "null")

Parts = tuple[str, ...]


class Expected:
    """Values by file name. A table may give a name with more or fewer folders than a row has."""

    def __init__(self, path: str, objective: str) -> None:
        self._by_name: dict[str, dict[Parts, int | None]] = defaultdict(dict)
        for line, name, value in _entries(path, _VALUE_COLUMNS[objective]):
            parts = _parts(name)
            if self._by_name[parts[-1]].setdefault(parts, value) != value:
                raise InputError(f"{name} is listed twice, with different values", path, line)

    def value_for(self, row: Row) -> int | None:
        """That of the entry which shares most of the path's end; None if several do."""
        parts = _parts(row["batch"]["path"])
        for name in parts[-1], PurePosixPath(parts[-1]).stem:
            if entries := self._by_name.get(name):
                fits = {entry: _fit(entry[:-1], parts[:-1]) for entry in entries}
                top = max(fits.values())
                best = [entry for entry in entries if fits[entry] == top]
                return entries[best[0]] if len(best) == 1 else None
        return None

    def agrees(self, row: Row) -> bool | None:
        """Whether the value lies within the row's bounds; None if either is missing."""
        value = self.value_for(row)
        if value is None or row["status"] == "error":
            return None
        return bool(row["lower_bound"] <= value <= row["upper_bound"])


def _parts(name: str) -> Parts:
    return PurePosixPath(uncompressed_name(name.replace("\\", "/"))).parts or (name,)


def _fit(entry: Parts, folders: Parts) -> tuple[bool, int]:
    """Whether all the entry's folders end the path, and how many do."""
    shared = 0
    while shared < min(len(entry), len(folders)) and entry[-1 - shared] == folders[-1 - shared]:
        shared += 1
    return shared == len(entry), shared


def _entries(path: str, wanted: Sequence[str]) -> Iterator[tuple[int, str, int | None]]:
    records = _records(path)
    if not records:
        raise InputError("the table is empty", path)
    line, first = records[0]
    header = [cell.lower() for cell in first]
    name_column = next((header.index(c) for c in _NAME_COLUMNS if c in header), 0)
    value_column = next((header.index(c) for c in wanted if c in header), None)
    if value_column is not None:
        del records[0]
    elif len(first) == 2 and (_is_integer(first[1]) or header[1] in _UNKNOWN):
        name_column, value_column = 0, 1
    else:
        raise InputError(f"no column is called {wanted[0]}", path, line)
    for line, cells in records:
        name, cell = (cells[i] if i < len(cells) else "" for i in (name_column, value_column))
        if cell.lower() not in _UNKNOWN and not _is_integer(cell):
            raise InputError(f"{cell!r} is not an integer", path, line)
        yield line, name, None if cell.lower() in _UNKNOWN else int(Decimal(cell))


def _records(path: str) -> list[tuple[int, list[str]]]:
    text = formats.read_text(path)
    lines = ["" if line.startswith("#") else line for line in io.StringIO(text, newline=None)]
    first = next((line for line in lines if line.strip()), "")
    delimiter = next((mark for mark in "\t,;" if mark in first), " ")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        records = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(str(error), path, reader.line_num) from None
    return [(line, cells) for line, cells in records if any(cells)]


def _is_integer(cell: str) -> bool:
    """A column with gaps comes out of pandas as 4.0."""
    return cell.removeprefix("-").removesuffix(".0").isdecimal()
