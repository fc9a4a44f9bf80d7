"""Workers that several jobs share. Open it with `pools.open_shared_pool`. Importing it does not load Ray."""

import itertools
import math
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from fairline_workers.pools.interface import Outcome, Pool, Task, Team
from fairline_workers.pools.shared.round import Job, Parcel, RemoteWorker, Round
from fairline_workers.pools.shared.turns import Turns
from fairline_workers.pools.worker import pack
from fairline_workers.problem.arrays import Problem

# A rule of thumb for the autoscaler. The width of a job's rounds is no guide, as it follows the workers.
_MEMBERS_PER_WORKER = 100
_MOST_WORKERS_PER_JOB = 32


@dataclass(frozen=True)
class PoolStatus:
    workers: int  # Warm, and able to take work.
    busy_workers: int
    nodes: int  # Living Ray nodes that have CPUs.
    wanted_workers: int  # Summed over the running jobs.


class Supply(Protocol):
    """Whatever keeps `turns` stocked with workers."""

    turns: Turns[RemoteWorker]
    nodes: int
    wanted: int

    def want(self, workers: int) -> None: ...

    def shortage(self) -> str: ...


@dataclass(frozen=True)
class _SharedTeam:
    job: Job
    parcel: Parcel

    @property
    def workers(self) -> int:
        return self.job.turns.counts()[0]

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        """One batch per worker. Tasks are dealt in turn, because neighbours tend to cost the same."""
        count = min(max(self.workers, 1), len(tasks))
        batches = [pack(list(tasks)[turn::count]) for turn in range(count)]
        outcomes = [pickle.loads(answer) for answer in Round(self.job, self.parcel, batches).run()]
        return [outcomes[number % count][number // count] for number in range(len(tasks))]


@dataclass(frozen=True)
class _JobPool:
    job: Job
    new_key: Callable[[], int]
    want: Callable[[int], None]

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        parcel = Parcel(self.new_key(), pack(problem))
        self.want(min(math.ceil(len(problem.member_class) / _MEMBERS_PER_WORKER), _MOST_WORKERS_PER_JOB))
        try:
            yield _SharedTeam(self.job, parcel)
        finally:
            for worker in self.job.turns.workers():
                worker.forget(parcel.key)


class SharedPool:
    """Any thread may call it."""

    def __init__(self, supply: Supply) -> None:
        self._supply = supply
        self._keys = itertools.count()
        self._lock = threading.Lock()
        self._wanted: dict[object, int] = {}

    @contextmanager
    def for_job(
        self,
        stop: threading.Event,
        on_waiting: Callable[[str | None], None],
        patience: float = math.inf,
    ) -> Iterator[Pool]:
        """One job's share of the workers.

        While there are none, `Team.run` waits. It calls `on_waiting` in its own thread, with the reason and
        later with None. It raises `Abandoned` if `stop` is set meanwhile, or if batches keep a stopped job
        waiting for a second, and PoolError after `patience` seconds without a worker.
        """
        turns = self._supply.turns
        account = turns.open_account(stop)

        def want(workers: int) -> None:
            with self._lock:  # A job's bases take turns, so the largest decides.
                self._wanted[account] = max(workers, self._wanted.get(account, 0))
                self._supply.want(sum(self._wanted.values()))

        try:
            want(1)
            job = Job(turns, account, on_waiting, self._supply.shortage, patience)
            yield _JobPool(job, self._keys.__next__, want)
        finally:
            turns.close_account(account)
            with self._lock:
                self._wanted.pop(account, None)
                self._supply.want(sum(self._wanted.values()))

    def describe(self) -> PoolStatus:
        """From memory: it never waits for Ray."""
        return PoolStatus(*self._supply.turns.counts(), self._supply.nodes, self._supply.wanted)
