"""Compares the widths that tw-exact, goatd and networkx's min-fill reach in the same time.

    python benchmarks/anytime.py DATA/uai DATA/pace-heuristic

Each runs alone on one core. goatd (``pip install goatd``) may take twice its budget, so it is given
half of the time; the rivals get the graph already moralised, and their reading is not charged. The
exit status is 1 unless tw-exact is no worse than goatd on 80% of the graphs, never worse than
min-fill, and writes a valid decomposition of each graph in time and under 4 GiB.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from race_report import Result, table
from timed import last_cores, measure
from tw_exact.formats import read_graph

LEAST_SHARE = 0.8
MOST_MEGABYTES = 4096
MOST_OVERSHOOT = 3
# A rival is killed this long after its time, which leaves room for its start and its reading.
RIVAL_GRACE = 15

GOATD = """
import sys, goatd
graph = goatd.Graph.from_gr(open(sys.argv[1]).read())
print(goatd.decompose(graph, budget_ms=round(float(sys.argv[2]) * 500)).treewidth)
"""
MIN_FILL = """
import sys, networkx as nx
header, *lines = open(sys.argv[1])
graph = nx.empty_graph(range(1, int(header.split()[2]) + 1))
graph.add_edges_from(tuple(map(int, line.split())) for line in lines)
print(nx.approximation.treewidth_min_fill_in(graph)[0])
"""
RIVALS = {"goatd": GOATD, "min-fill": MIN_FILL}


def instances(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        yield from (f for f in files if {".gr", ".uai"} & {*f.suffixes} and ".evid" not in f.name)


def run_ours(path: Path, arguments: argparse.Namespace, folder: Path) -> Result:
    """The width is None unless the verifier accepts the decomposition."""
    program, answer, td = shlex.split(arguments.command), folder / "answer", folder / "ours.td"
    flags = ["--json", "--threads", "1", "--timeout", str(arguments.timeout), "--td", str(td)]
    cap = arguments.timeout + RIVAL_GRACE
    run = measure([*program, str(path), *flags], cap, last_cores(1), stdout=answer)
    result = {"lower": None, "width": None, "seconds": run.seconds, "megabytes": run.megabytes}
    if run.exit in (0, 3):
        check = [*program, "verify", str(path), str(td), "--json"]
        verdict = subprocess.run(check, capture_output=True, check=False)
        if verdict.returncode == 0:
            result["width"] = json.loads(verdict.stdout)["upper_bound"]
            result["lower"] = json.loads(answer.read_text())["lower_bound"]
    return result


def run_rivals(
    path: Path, names: Sequence[str], timeout: float, folder: Path
) -> dict[str, int | None]:
    """The width of each of these rivals, or None if it did not finish."""
    graph, gr, answer = read_graph(path), folder / "graph.gr", folder / "answer"
    edges = sorted(graph.edges())
    lines = (f"{u + 1} {v + 1}\n" for u, v in edges)
    gr.write_text(f"p tw {len(graph.names)} {len(edges)}\n" + "".join(lines))
    widths = {}
    for name in names:
        command = [sys.executable, "-c", RIVALS[name], str(gr), str(timeout)]
        run = measure(command, timeout + RIVAL_GRACE, last_cores(1), stdout=answer)
        if run.exit and not run.killed:
            sys.exit(f"{name} failed on {path}; is it installed?")
        widths[name] = None if run.killed else int(answer.read_text())
    return widths


def rival_widths(path: Path, arguments: argparse.Namespace, folder: Path) -> dict[str, int | None]:
    """Takes them from the --rivals file where it has them, and adds them to it where not."""
    saved = arguments.rivals
    known = json.loads(saved.read_text()) if saved and saved.exists() else {}
    key = f"{path.name} {arguments.timeout:g}"
    if missing := [name for name in RIVALS if name not in known.setdefault(key, {})]:
        known[key] |= run_rivals(path, missing, arguments.timeout, folder)
        if saved:
            saved.write_text(json.dumps(known, indent=1))
    return known[key]


def summarise(rows: Sequence[Result], timeout: float) -> bool:
    """Prints the totals, and says whether the targets are met."""
    sound = [row for row in rows if row["width"] is not None]
    no_worse = {}
    for rival in RIVALS:
        finished = [row for row in sound if row[rival] is not None]
        better = sum(row["width"] < row[rival] for row in finished)
        worse = sum(row["width"] > row[rival] for row in finished)
        no_worse[rival] = len(sound) - worse
        print(
            f"Against {rival}: narrower on {better}, equal on {len(finished) - better - worse}, "
            f"wider on {worse}; it did not finish on {len(sound) - len(finished)}."
        )
    seconds, megabytes = (max(row[field] for row in rows) for field in ("seconds", "megabytes"))
    print(f"Valid: {len(sound)} of {len(rows)}, in at most {seconds:.1f} s and {megabytes:.0f} MB.")
    return (
        no_worse["goatd"] >= LEAST_SHARE * len(rows)
        and no_worse["min-fill"] == len(rows)
        and seconds <= timeout + MOST_OVERSHOOT
        and megabytes < MOST_MEGABYTES
    )


def cells(row: Result) -> list[object]:
    widths = ("-" if row[field] is None else row[field] for field in ("lower", "width", *RIVALS))
    return [row["graph"], *widths, f"{row['seconds']:.1f}", f"{row['megabytes']:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+", type=Path, help=".gr and .uai files, or their folders")
    parser.add_argument("--timeout", type=float, default=30)
    parser.add_argument("--every", type=int, default=1, help="take only every n-th graph")
    parser.add_argument("--rivals", type=Path, help="a file that keeps the rivals' widths")
    parser.add_argument("--command", default="tw-exact", help="how to start tw-exact")
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as name:
        for path in list(instances(arguments.paths))[:: arguments.every]:
            ours = run_ours(path, arguments, Path(name))
            rivals = rival_widths(path, arguments, Path(name))
            rows.append({"graph": path.name.split(".")[0], **ours, **rivals})
            print(*cells(rows[-1]), file=sys.stderr)
    if not rows:
        parser.error("no .gr or .uai file was found")
    header = ["graph", "lower bound", "tw-exact", *RIVALS, "seconds", "MB"]
    print(table(header, map(cells, rows)), end="\n\n")
    sys.exit(not summarise(rows, arguments.timeout))


if __name__ == "__main__":
    main()
