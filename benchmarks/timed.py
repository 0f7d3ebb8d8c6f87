"""Runs one command on given cores under a time cap, and measures its wall time and peak memory.

A process inherits its parent's peak memory, so the command is started by a small launcher, this
file run as a script. The peak is that of the command's largest process.
"""

import contextlib
import json
import os
import signal
import sys
import time
from collections import namedtuple
from collections.abc import Sequence

Measurement = namedtuple("Measurement", "seconds megabytes exit killed")
Stream = str | os.PathLike[str]

_MAXRSS_PER_MEGABYTE = 1 << (20 if sys.platform == "darwin" else 10)


def measure(
    command: Sequence[str],
    cap: float,
    cores: Sequence[int] = (),
    stdin: Stream = os.devnull,
    stdout: Stream = os.devnull,
    stderr: Stream = os.devnull,
) -> Measurement:
    """The streams are paths. Whatever the command leaves in its process group is killed."""
    import subprocess

    request = json.dumps([command, cap, list(cores), *map(str, (stdin, stdout, stderr))])
    launcher = [sys.executable, "-I", "-S", __file__, request]
    with subprocess.Popen(launcher, stdout=subprocess.PIPE) as process:
        try:
            answer = process.stdout.read()
        except BaseException:
            process.terminate()
            raise
    if process.returncode:
        raise SystemExit(f"could not run {command[0]}")
    return Measurement(*json.loads(answer))


def last_cores(count: int) -> list[int]:
    """The highest-numbered cores that this process may use; none where pinning is impossible."""
    return sorted(os.sched_getaffinity(0))[-count:] if hasattr(os, "sched_getaffinity") else []


def _launch(
    command: list[str], cap: float, cores: list[int], stdin: str, stdout: str, stderr: str
) -> Measurement:
    if cores:
        os.sched_setaffinity(0, cores)
    write = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    streams = [(0, stdin, os.O_RDONLY), (1, stdout, write), (2, stderr, write)]
    actions = [(os.POSIX_SPAWN_OPEN, *stream, 0o644) for stream in streams]
    signals = []

    def kill(number: int | None = None, frame: object = None) -> None:
        signals.append(number)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)

    start = time.perf_counter()
    pid = os.posix_spawnp(command[0], command, os.environ, file_actions=actions, setpgroup=0)
    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, kill)
    signal.setitimer(signal.ITIMER_REAL, cap)
    _, status, usage = os.wait4(pid, 0)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    if any(number != signal.SIGALRM for number in signals):
        sys.exit(1)
    killed = bool(signals)
    kill()
    megabytes = usage.ru_maxrss / _MAXRSS_PER_MEGABYTE
    return Measurement(seconds, megabytes, os.waitstatus_to_exitcode(status), killed)


if __name__ == "__main__":
    try:
        print(json.dumps(_launch(*json.loads(sys.argv[1]))))
    except OSError as error:
        sys.exit(str(error))
