"""SIGINT and SIGTERM end a search with its bounds."""

from __future__ import annotations

import math
import signal
import time
from collections.abc import Callable

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# timeout(1) and job schedulers send one signal by two routes. A later one is a person insisting.
ECHO_SECONDS = 1.0


def hold() -> None:
    """Keep the signals pending during start-up, until a command is ready for them."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)


def release() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


def on_stop(stop: Callable[[], None]) -> None:
    """Call ``stop`` at the first signal. Raise KeyboardInterrupt at a second."""
    first = math.inf

    def handle(_number: int, _frame: object) -> None:
        nonlocal first
        first = min(first, time.monotonic())
        stop()
        if time.monotonic() - first > ECHO_SECONDS:
            raise KeyboardInterrupt

    for number in STOP_SIGNALS:
        signal.signal(number, handle)
    release()
