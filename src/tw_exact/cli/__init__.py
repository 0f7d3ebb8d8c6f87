"""The ``tw-exact`` command."""

from __future__ import annotations

import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from tw_exact.cli import signals


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command and end the process."""
    signals.hold()
    # Start-up makes many objects and no garbage, so collecting during it is wasted time.
    gc.disable()
    from tw_exact.cli.group import run

    gc.freeze()
    gc.enable()
    run(sys.argv[1:] if arguments is None else arguments)
