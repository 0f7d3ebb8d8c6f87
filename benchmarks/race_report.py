"""Judges and sums up a race. A row holds one instance's results, by the solvers' names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import geometric_mean, median
from typing import Any

Result = dict[str, Any]
Row = dict[str, Result]

BRIEF = ("instance", "solver", "status", "seconds")
TOTALS = (
    "solver",
    "solved",
    "wrong",
    "failed",
    "median s",
    "longest s",
    "total s",
    "peak MB",
    "cap s",
)


def judge(results: Row, expected: int | None) -> Row:
    """Marks as wrong the bounds that the known width, or a checked decomposition, contradicts."""
    widths = [result["upper"] for result in results.values() if "upper" in result]
    ceiling = min(widths + ([] if expected is None else [expected]), default=None)
    row = {}
    for name, result in results.items():
        row[name] = result
        if "upper" not in result:
            continue
        # One component may be narrower than the graph that the table speaks of.
        too_narrow = expected is not None and result["whole"] and result["upper"] < expected
        if too_narrow or result["lower"] > ceiling:
            truth = f"{expected} is expected" if too_narrow else f"it is at most {ceiling}"
            reason = f"it claims {result['lower']} to {result['upper']}, but {truth}"
            row[name] = {**result, "status": "wrong", "reason": reason}
    return row


def is_solved(result: Result) -> bool:
    return result["status"] == "solved"


def solved_seconds(rows: Sequence[Row], name: str) -> list[float]:
    return [row[name]["seconds"] for row in rows if is_solved(row[name])]


def speedups(rows: Sequence[Row], ours: str, rivals: Sequence[str], least: float) -> list[float]:
    """Against the faster rival, where that needs a while. What is not solved counts as its cap."""

    def seconds(result: Result) -> float:
        return result["seconds"] if is_solved(result) else result["cap"]

    pairs = ((min(seconds(row[name]) for name in rivals), seconds(row[ours])) for row in rows)
    return [theirs / own for theirs, own in pairs if theirs >= least]


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def totals(rows: Sequence[Row], name: str) -> list[object]:
    statuses = [row[name]["status"] for row in rows]
    times = solved_seconds(rows, name)
    memory = [row[name]["megabytes"] for row in rows if is_solved(row[name])]
    figures = ["-"] * 4
    if times:
        figures = [f"{median(times):.2f}", f"{max(times):.2f}", f"{sum(times):.1f}"]
        figures.append(f"{max(memory):.0f}")
    wrong = statuses.count("wrong") + statuses.count("invalid")
    counts = [f"{len(times)} of {len(rows)}", wrong, statuses.count("failed")]
    return [name, *counts, *figures, f"{rows[0][name]['cap']:g}"]


def comparison(rows: Sequence[Row], ours: str, rivals: Sequence[str], least: float) -> str:
    ratios = speedups(rows, ours, rivals, least)
    lost = [
        row[ours]["instance"]
        for row in rows
        if not is_solved(row[ours]) and any(is_solved(row[name]) for name in rivals)
    ]
    text = f"No instance takes the faster rival {least:g} s."
    if ratios:
        text = (
            f"Where the faster rival needs {least:g} s or more ({len(ratios)} of "
            f"{len(rows)}), {ours} is {geometric_mean(ratios):.1f} times as fast in geometric mean "
            f"(from {min(ratios):.1f} to {max(ratios):.1f})."
        )
    return f"{text} Solved only by a rival: {', '.join(lost) or 'none'}."


def cell(result: Result) -> str:
    if is_solved(result):
        return f"{result['seconds']:.2f} s, {result['megabytes']:.0f} MB"
    bounds = f", {result['lower']} to {result['upper']}" if "upper" in result else ""
    return result["status"] + bounds


def instance_line(row: Row, names: Sequence[str]) -> list[object]:
    width = next((row[name]["upper"] for name in names if is_solved(row[name])), "")
    return [row[names[0]]["instance"], width, *(cell(row[name]) for name in names)]


def section(
    title: str, rows: Sequence[Row], names: Sequence[str], least: float, details: bool
) -> str:
    parts = [f"### {title}", table(TOTALS, [totals(rows, name) for name in names])]
    if names[1:]:
        parts.append(comparison(rows, names[0], names[1:], least))
    if details:
        lines = [instance_line(row, names) for row in rows]
        parts.append(table(["instance", "width", *names], lines))
    faults = [result for row in rows for result in row.values() if "reason" in result]
    if faults:
        line = "- {solver} on {instance}, {status}: {reason}"
        parts.append("\n".join(" ".join(line.format(**fault).split())[:300] for fault in faults))
    return "\n\n".join(parts)


def markdown(rows: Sequence[Row], names: Sequence[str], least: float, details: bool) -> str:
    """One section for each folder. The first name is ours. Figures are of solved instances."""
    folders = defaultdict(list)
    for row in rows:
        folders[row[names[0]]["instance"].rpartition("/")[0]].append(row)
    return "\n\n".join(section(*folder, names, least, details) for folder in folders.items())
