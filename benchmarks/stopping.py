"""Shows how soon the command ends after --timeout, SIGINT and SIGTERM, with its .td written.

    python benchmarks/stopping.py DATA/pace-heuristic/he169.gr.xz instances/tangle.gr

Each file is stopped at each of the given moments, the three ways taking turns. The exit status is 1
if a run overshoots by more than --allow, or ends in any way but with an answer or before the input
has been read.
"""

import argparse
import itertools
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from race_report import table

WAYS = ("timeout", "SIGINT", "SIGTERM")
UNREAD = "before the input had been read"


def stop(command: list[str], way: str, moment: float) -> tuple[float, str]:
    """The seconds from the stop to the exit, and how the run ended."""
    limit = ["--timeout", str(moment)] if way == "timeout" else []
    start = time.perf_counter()
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, *limit], text=True, **streams) as process:
        if way != "timeout":
            time.sleep(moment)
            process.send_signal(signal.Signals[way])
        message = process.communicate()[1]
    late = time.perf_counter() - start - moment
    endings = {0: "solved", 3: "bounds"} | ({1: "unread"} if UNREAD in message else {})
    return late, endings.get(process.returncode, f"FAILED ({process.returncode})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--moments", nargs="+", type=float, default=[0.2, 0.5, 1, 2, 3, 5])
    parser.add_argument("--allow", type=float, default=1.0, help="seconds of overshoot")
    parser.add_argument("--command", default="tw-exact", help="may include options")
    arguments = parser.parse_args()
    rows, passed = [], True
    with tempfile.TemporaryDirectory() as folder:
        for file in arguments.files:
            command = [*shlex.split(arguments.command), str(file), "--td", f"{folder}/out.td"]
            for moment, way in zip(arguments.moments, itertools.cycle(WAYS)):
                late, ending = stop(command, way, moment)
                passed &= late <= arguments.allow and not ending.startswith("FAILED")
                rows.append([file.name, way, f"{moment:g}", f"{late:+.2f}", ending])
    print(table(["File", "Stop", "At (s)", "Exit after it (s)", "Ending"], rows))
    sys.exit(not passed)


if __name__ == "__main__":
    main()
