"""A model, not a measurement, of more workers than this machine has.

A search runs here while believing that it has that many workers, and the CPU time and size of all its work is
recorded. The model then plays it back, with a core for each worker and one for the coordinator.
"""

import heapq
import pickle
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import fairline
from benchmarks.in_process import search
from benchmarks.targets import table
from fairline_coordinator.solver.parameters import Parameters
from fairline_model.options import Options
from fairline_workers.pools.interface import Outcome, Task, Team
from fairline_workers.problem.arrays import Problem

WORKERS = (2, 8, 32)
ROUND_SECONDS, CALL_SECONDS = 0.002, 0.0005  # Ray takes 3 ms for a round of two calls.
BYTES_PER_SECOND = 1.25e8  # A gigabit link at the coordinator.


class Round(NamedTuple):
    before: float  # The coordinator's seconds since the base's last round.
    tasks: list[float]
    bytes: int


@dataclass
class Recording:
    bases: list[list[Round]]
    alone: float  # The coordinator's other seconds: preparing, reporting and auditing.

    @property
    def coordinator_seconds(self) -> float:
        return self.alone + sum(each.before for base in self.bases for each in base)

    @property
    def seconds(self) -> float:
        return self.coordinator_seconds + sum(sum(each.tasks) for base in self.bases for each in base)

    def modelled(self, workers: int) -> float:
        """As many bases run at once as there are workers, and the one that is furthest behind goes next."""
        free, lanes, coordinator, end = [0.0] * workers, workers, 0.0, 0.0
        waiting = [(0.0, base, 0) for base, rounds in enumerate(self.bases) if rounds]
        running: list[tuple[float, int, int]] = []
        while waiting or running:
            while waiting and len(running) < lanes:
                _, base, done = heapq.heappop(waiting)
                before, tasks, size = self.bases[base][done]
                coordinator = max(coordinator, end) + before + size / BYTES_PER_SECOND
                coordinator += CALL_SECONDS * min(len(tasks), workers)
                finished = coordinator
                for seconds in tasks:
                    finished = max(finished, ends := max(free[0], coordinator) + seconds)
                    heapq.heapreplace(free, ends)
                heapq.heappush(running, (finished + ROUND_SECONDS, base, done + 1))
            end, base, done = heapq.heappop(running)
            if done < len(self.bases[base]):
                heapq.heappush(waiting, (done / len(self.bases[base]), base, done))
        return end + self.alone


@dataclass
class _Recorder:
    workers: int
    bases: list[list[Round]] = field(default_factory=list)
    of_thread: threading.local = field(default_factory=threading.local)
    recording_seconds: list[float] = field(default_factory=list)
    problem: Problem | None = None
    rounds: list[Round] = field(default_factory=list)

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        """Once rounds have begun, a problem is a part of the base that this thread is searching."""
        if not any(self.bases):
            self.bases.append([])
            self.of_thread.rounds, self.of_thread.since = self.bases[-1], time.thread_time()
        yield replace(self, problem=problem, rounds=self.of_thread.rounds)

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        assert self.problem
        entered, outcomes, seconds = time.thread_time(), [], []
        for task in tasks:
            began = time.thread_time()
            outcomes.append(task.run(self.problem))
            seconds.append(time.thread_time() - began)
        size = sum(len(pickle.dumps(each)) for each in (*tasks, *outcomes))
        self.rounds.append(Round(entered - getattr(self.of_thread, "since", 0.0), seconds, size))
        self.of_thread.rounds, self.of_thread.since = self.rounds, time.thread_time()
        self.recording_seconds.append(self.of_thread.since - entered)
        return outcomes


def recorded(
    month: fairline.Instance, options: Options, workers: int, parameters: Parameters | None = None
) -> Recording:
    """Pricing's batches follow the number of workers. Two bases run at once, to save time."""
    recorder, parameters, began = _Recorder(workers), parameters or Parameters(), time.process_time()
    search(month, recorder, options, replace(parameters, turns=replace(parameters.turns, most_at_once=2)))
    in_bases = sum(recorder.recording_seconds) + sum(each.before for base in recorder.bases for each in base)
    return Recording(recorder.bases, time.process_time() - began - in_bases)


def scaling_table(data: Path, cases: Sequence[tuple[str, Options]]) -> str:
    rows = []
    for name, options in cases:
        month = fairline.load(data / name)
        recordings = [recorded(month, options, workers) for workers in WORKERS]
        first, modelled = recordings[0], map(Recording.modelled, recordings, WORKERS)
        serial = 100 * first.coordinator_seconds / first.seconds
        rows.append((f"{name}, {options.method}", first.seconds, serial, *modelled))
    header = ("Search", "One core, s", "Coordinator, %")
    return table((*header, *(f"Model: {workers} workers, s" for workers in WORKERS)), rows)
