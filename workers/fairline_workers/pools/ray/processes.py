"""Finding and ending the processes of an embedded Ray, some of which would outlive `ray.shutdown`."""

import time
from contextlib import suppress
from pathlib import Path

import ray  # noqa: F401  # It brings its own psutil, and puts it on the path.

# isort: split
import psutil  # type: ignore[import-untyped, unused-ignore]

_EXIT_SECONDS = 5.0


def processes_in(folder: Path) -> list[psutil.Process]:
    """The children of this process that Ray started in the folder, and all of theirs."""
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if any(f"{folder}/" in argument for argument in child.cmdline()):
                found += [child, *child.children(recursive=True)]
    return found


def end_processes(processes: list[psutil.Process]) -> None:
    """Kill and wait. They hold nothing worth a graceful exit."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + _EXIT_SECONDS
    while any(map(_is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.01)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False
