"""Shows how the whole command scales on random partial 3-trees, which the rules solve alone.

    python benchmarks/scaling.py

The command reads the graph, solves it and writes a decomposition. The exit status is 1 if ten
times the vertices cost more than 15 times the time or the memory.
"""

import argparse
import json
import random
import shlex
import sys
import tempfile
from pathlib import Path

from race_report import table
from timed import Measurement, last_cores, measure

MOST_GROWTH = 15
CAP_SECONDS = 600


def partial_3_tree(size: int, keep: float, rng: random.Random) -> list[tuple[int, int]]:
    """The edges, with vertices and edges in random order so that the file offers no locality."""
    triangles, edges = [(0, 1, 2)], [(0, 1), (0, 2), (1, 2)]
    for v in range(3, size):
        a, b, c = rng.choice(triangles)
        triangles += (a, b, v), (a, c, v), (b, c, v)
        edges += ((u, v) for u in (a, b, c) if rng.random() < keep)
    name = rng.sample(range(1, size + 1), size)
    rng.shuffle(edges)
    return [(name[u], name[v]) for u, v in edges]


def cost(size: int, arguments: argparse.Namespace, folder: Path) -> tuple[int, Measurement]:
    """The edge count, and the fastest of the runs."""
    edges = partial_3_tree(size, arguments.keep, random.Random(arguments.seed))
    gr, td, answer = (folder / name for name in ("graph.gr", "graph.td", "answer.json"))
    gr.write_text(f"p tw {size} {len(edges)}\n" + "".join(f"{u} {v}\n" for u, v in edges))
    flags = ["--json", "--threads", "1", "--td", str(td)]
    command = [*shlex.split(arguments.command), str(gr), *flags]
    runs = [
        measure(command, CAP_SECONDS, last_cores(1), stdout=answer) for _ in range(arguments.runs)
    ]
    if any(run.exit for run in runs) or json.loads(answer.read_text())["treewidth"] > 3:
        sys.exit(f"the graph of {size} vertices was not solved")
    return len(edges), min(runs)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--vertices", type=int, default=100_000, help="of the smaller graph")
    parser.add_argument("--keep", type=float, default=0.8, help="the share of edges kept")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--command", default="tw-exact", help="how to start tw-exact")
    arguments = parser.parse_args()
    sizes = arguments.vertices, 10 * arguments.vertices
    with tempfile.TemporaryDirectory() as folder:
        costs = [cost(size, arguments, Path(folder)) for size in sizes]
    (_, small), (_, large) = costs
    growth = large.seconds / small.seconds, large.megabytes / small.megabytes
    rows = [
        [f"{size:,}", f"{edges:,}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
        for size, (edges, run) in zip(sizes, costs, strict=True)
    ]
    rows.append(["growth", "", *(f"{factor:.1f}x" for factor in growth)])
    print(table(["vertices", "edges", "seconds", "peak MB"], rows))
    return max(growth) > MOST_GROWTH


if __name__ == "__main__":
    sys.exit(int(main()))
