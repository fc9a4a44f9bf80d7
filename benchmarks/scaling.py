"""A model, not a measurement, of more workers than this machine has.

A search runs on one thread while believing that it has that many workers. Each round's tasks are timed and
pickled, and then laid out on the imagined workers.
"""

import heapq
import pickle
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import fairline
from benchmarks.in_process import search
from benchmarks.targets import table
from fairline_model.options import Options
from fairline_workers.pools.interface import Outcome, Task, Team
from fairline_workers.problem.arrays import Problem

WORKERS = (2, 8, 32, 128)
ROUND_SECONDS, CALL_SECONDS = 0.002, 0.0005  # Ray takes 3 ms for a round of two calls.
BYTES_PER_SECOND = 1.25e8  # A gigabit link at the coordinator.


@dataclass
class _Round:
    seconds: list[float]
    bytes: int

    def modelled(self, workers: int) -> float:
        loads = [0.0] * min(workers, len(self.seconds))
        for seconds in self.seconds:
            heapq.heapreplace(loads, loads[0] + seconds)
        return (
            max(loads, default=0) + ROUND_SECONDS + CALL_SECONDS * len(loads) + self.bytes / BYTES_PER_SECOND
        )


@dataclass
class _Recorder:
    workers: int
    problem: Problem | None = None
    rounds: list[_Round] = field(default_factory=list)
    inside: list[float] = field(default_factory=list)

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        yield _Recorder(self.workers, problem, self.rounds, self.inside)

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        assert self.problem
        entered, outcomes, seconds = time.perf_counter(), [], []
        for task in tasks:
            began = time.perf_counter()
            outcomes.append(task.run(self.problem))
            seconds.append(time.perf_counter() - began)
        self.rounds.append(_Round(seconds, sum(len(pickle.dumps(each)) for each in (*tasks, *outcomes))))
        self.inside.append(time.perf_counter() - entered)
        return outcomes


def _recorded(month: fairline.Instance, options: Options, workers: int) -> tuple[float, list[_Round]]:
    """The coordinator's own seconds, and the rounds. Pricing's batches follow the number of workers."""
    recorder = _Recorder(workers)
    return search(month, recorder, options).seconds - sum(recorder.inside), recorder.rounds


def scaling_table(data: Path, cases: Sequence[tuple[str, Options]]) -> str:
    rows = []
    for name, options in cases:
        month = fairline.load(data / name)
        recordings = {workers: _recorded(month, options, workers) for workers in WORKERS}
        modelled = [
            serial + sum(each.modelled(workers) for each in rounds)
            for workers, (serial, rounds) in recordings.items()
        ]
        serial, rounds = recordings[min(WORKERS)]
        total = serial + sum(sum(each.seconds) for each in rounds)
        kilobytes = sum(each.bytes for each in rounds) / len(rounds) / 1e3
        rows.append(
            (f"{name}, {options.method}", total, 100 * serial / total, len(rounds), kilobytes, *modelled)
        )
    header = ("Search", "One core, s", "Serial, %", "Rounds", "kB a round")
    return table((*header, *(f"Model: {workers} workers, s" for workers in WORKERS)), rows)
