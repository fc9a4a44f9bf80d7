"""Runs `fairline solve` as a user would, measures the whole process, and audits what it wrote."""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

import fairline
from fairline_model.line import Line

GIB = 2**30
FAIRLINE = (sys.executable, "-m", "fairline")
LADDER = (291, 506, 700, 974, 1187, 1507, 2165, 2924)
_DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "instances"


@dataclass(frozen=True)
class Run:
    """`inequity` is the audit's, and infinite without a complete legal roster."""

    inequity: float
    seconds: float
    peak_bytes: int
    summary: Mapping[str, Any]
    log: Sequence[tuple[float, str]]  # Lines of stderr, with the seconds since the process began.
    lines: Sequence[Line]
    table: Sequence[Mapping[str, str]]  # The rows of lines.csv.


def parser(description: str | None) -> argparse.ArgumentParser:
    warnings.simplefilter("ignore", fairline.InputWarning)  # Generated bids would bury the tables in them.
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--data", type=Path, default=_DEFAULT_DATA, help="the folder of instances")
    return arguments


def solve(
    folder: Path,
    *flags: object,
    environment: Mapping[str, str] | None = None,
    interrupt_after: float = math.inf,
) -> Run:
    """`interrupt_after` ends a run without the hurry that a time limit would cause."""
    with tempfile.TemporaryDirectory() as out:
        command = [*FAIRLINE, "solve", str(folder), "--out", out, *map(str, flags)]
        began, log, peak = time.monotonic(), [], [0]
        with subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **(environment or {})},
        ) as process:
            watcher = threading.Thread(target=_watch, args=(process, peak, began + interrupt_after))
            watcher.start()
            for line in process.stderr or ():
                log.append((time.monotonic() - began, line.rstrip()))
        seconds = time.monotonic() - began
        watcher.join()
        if process.returncode not in (0, 3):
            raise RuntimeError("\n".join([" ".join(command), *(line for _, line in log[-20:])]))
        summary = json.loads(Path(out, "summary.json").read_text())
        table = list(csv.DictReader(Path(out, "lines.csv").read_text("utf-8-sig").splitlines()))
        instance = fairline.load(folder)
        verdict = fairline.audit(instance, fairline.load_roster(instance, Path(out, "assignments.csv")))
    inequity = verdict.equity.inequity if verdict.legal else math.inf
    return Run(inequity, seconds, peak[0], summary, log, verdict.lines, table)


def _watch(process: subprocess.Popen[str], peak: list[int], deadline: float) -> None:
    """Resident memory of the process and all that it started. Shared pages count once for each."""
    while process.poll() is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            family = [parent, *parent.children(recursive=True)]
            peak[0] = max(peak[0], sum(member.memory_info().rss for member in family))
        if time.monotonic() > deadline:
            process.terminate()
            deadline = math.inf
        time.sleep(0.1)


def warm_kernels() -> None:
    solve(Path(__file__).resolve().parents[1] / "examples" / "month", "--time-limit", 0.1)
