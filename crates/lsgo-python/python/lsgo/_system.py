"""All that differs from one operating system to another."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# The most processes in a pool. Windows can wait for 63 things at once, and the pool needs two.
MAX_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize


def cores() -> int:
    """The cores that this process may use."""
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def lead_own_group() -> None:
    """Leaves Ctrl-C to the parent, and lets `kill_trees` find all that this process starts."""
    # Unlike ignoring the signal, a handler is not passed on to subprocesses.
    signal.signal(signal.SIGINT, lambda *_: None)
    if sys.platform != "win32":
        os.setsid()


def kill_trees(leaders: list[int]) -> None:
    """Kills processes that have called `lead_own_group`, with all that they started."""
    if sys.platform == "win32":
        for leader in leaders:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)
        return
    # All are listed first: a pool that loses one process ends the others, and their lists go too.
    descendants = [each for leader in leaders for each in _descendants(leader)]
    # A negative id stands for a group. The leaders' come last, as the caller may be one.
    for target in descendants + [-each for each in descendants + leaders]:
        with suppress(ProcessLookupError, PermissionError):
            os.kill(target, signal.SIGKILL)


def _descendants(parent: int) -> list[int]:
    """Linux lists them, those that have left the group too. Elsewhere there are none."""
    children: list[int] = []
    with suppress(OSError):
        for listing in Path(f"/proc/{parent}/task").glob("*/children"):
            with suppress(OSError):
                children += map(int, listing.read_text().split())
    return children + [each for child in children for each in _descendants(child)]
