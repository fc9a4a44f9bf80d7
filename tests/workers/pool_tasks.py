"""Tasks for testing pools, in a module that a Ray worker can import."""

import os
import signal
import sys
import time
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
import psutil

from fairline_model.instance import Instance
from fairline_model.records import Member, Pairing, Rules
from fairline_workers.problem.arrays import Problem
from fairline_workers.problem.compiler import compile_instance

REPOSITORY = Path(__file__).resolve().parents[2]


def small_problem(seats: int) -> Problem:
    pairings = [
        Pairing(f"P{day}", datetime(2000, 1, day, 8), datetime(2000, 1, day, 18), 200 + 17 * day)
        for day in range(1, seats + 1)
    ]
    rules = Rules(date(2000, 1, 1), 31, min_credit=0, max_consecutive_days=2)
    return compile_instance(Instance(rules, pairings, [Member(name) for name in "abc"]))[0].problem


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds: float = 120) -> None:
    """The deadline only turns a hang into a failure."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@dataclass
class CountSeats:
    label: int

    def run(self, problem):
        return self.label, len(problem.seats.credit)


class Fail:
    def run(self, problem):
        raise ZeroDivisionError("as asked")


class KernelsLoaded:
    """Asks of kernels that no other task here uses."""

    def run(self, problem):
        return any(
            getattr(it, "signatures", None)
            for it in vars(sys.modules["fairline_workers.pricing.potentials"]).values()
        )


class Whereabouts:
    """The process, and the folder that its kernels come from."""

    def run(self, problem):
        from fairline_workers.jit import cache_root

        return os.getpid(), cache_root()


@dataclass
class Writable:
    array: np.ndarray

    def run(self, problem):
        arrays = [self.array, *problem.seats, *problem.classes, problem.member_class]
        return all(array.flags.writeable for array in arrays), self.array


@dataclass
class Crash:
    """Kills its own worker the first `times` that it runs, which it counts in a file."""

    log: Path
    times: int

    def run(self, problem):
        with self.log.open("a") as log:
            log.write("x")
        if len(self.log.read_text()) <= self.times:
            os.kill(os.getpid(), signal.SIGKILL)
        return len(problem.seats.credit)


@dataclass
class Hold:
    """Adds to the file `running` in a folder, then waits for the file `release`."""

    folder: Path

    def run(self, problem):
        with (self.folder / "running").open("a") as log:
            log.write("x")
        wait_until((self.folder / "release").exists)
        return "finished"
