"""Times ``tw-exact batch`` on many tiny generated instances, and then a resume with nothing to do.

python benchmarks/batch_throughput.py [--instances 1000] [--jobs 2] [options of batch]
"""

from __future__ import annotations

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from itertools import combinations
from pathlib import Path


def write_instances(folder: Path, count: int) -> None:
    """Random graphs of 5 to 20 vertices. Some are dense enough to need the exact search."""
    rng = random.Random(0)
    for i in range(count):
        size, density = rng.randint(5, 20), rng.uniform(0.15, 0.5)
        edges = [pair for pair in combinations(range(1, size + 1), 2) if rng.random() < density]
        lines = [f"p tw {size} {len(edges)}", *(f"{u} {v}" for u, v in edges)]
        (folder / f"{i:05}.gr").write_text("\n".join(lines) + "\n")


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(label: str, arguments: list[str]) -> None:
    command = [sys.executable, "-m", "tw_exact", "batch", "--json", *arguments]
    start, spent = time.perf_counter(), processor_seconds()
    summary = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    print(
        f"{label}: {summary['optimal']} of {summary['instances']} optimal, "
        f"{summary['skipped']} skipped, {time.perf_counter() - start:.2f} s, "
        f"{processor_seconds() - spent:.2f} s of processor time"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=1000)
    parser.add_argument("--jobs", default="2")
    given, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as folder:
        write_instances(Path(folder), given.instances)
        arguments = [folder, "--out", f"{folder}/out", "--jobs", given.jobs, *options]
        measure("first run", arguments)
        measure("resumed", arguments)


if __name__ == "__main__":
    main()
