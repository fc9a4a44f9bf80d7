"""Workers that several jobs share. Open it with `pools.open_shared_pool`. Importing it does not load Ray."""

import itertools
import math
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from fairline_workers.pools.batching import in_task_order
from fairline_workers.pools.interface import Outcome, Pool, PoolError, Task, Team
from fairline_workers.pools.shared.job import Job
from fairline_workers.pools.shared.pace import Pace
from fairline_workers.pools.shared.remote import Parcel, RemoteWorker
from fairline_workers.pools.shared.round import Round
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
    failure: str | None

    def want(self, workers: int) -> None: ...

    def shortage(self) -> str: ...


@dataclass(frozen=True)
class _SharedTeam:
    job: Job
    parcel: Parcel
    pace: Pace = field(default_factory=Pace)

    @property
    def workers(self) -> int:
        return self.job.turns.counts()[0]

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        workers, busy = self.job.turns.counts()
        with self.job.dealer.deal(tasks, workers, idle=workers - busy) as batches:
            answers = Round(self.job, self.parcel, self.pace, [pack(batch) for batch in batches]).run()
        return in_task_order([pickle.loads(answer) for answer in answers])


@dataclass(frozen=True)
class _JobPool:
    job: Job
    new_key: Callable[[], int]
    want_more: Callable[[int], None]

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        parcel = Parcel(self.new_key(), pack(problem))
        workers = math.ceil(len(problem.member_class) / _MEMBERS_PER_WORKER)
        self.want_more(workers)
        try:
            yield _SharedTeam(self.job, parcel)
        finally:
            self.want_more(-workers)
            for worker in self.job.turns.workers():
                worker.forget(parcel.key)


class SharedPool:
    """Any thread may call it."""

    def __init__(self, supply: Supply) -> None:
        self._supply = supply
        self._keys = itertools.count()
        self._lock = threading.Lock()
        self._wanted: dict[object, int] = {}  # By job, summed over the problems that it shares.

    @contextmanager
    def for_job(
        self,
        stop: threading.Event,
        on_waiting: Callable[[str | None], None],
        patience: float = math.inf,
    ) -> Iterator[Pool]:
        """One job's share of the workers. Several of its threads may run rounds at once.

        While there are none, `Team.run` waits. One of the waiting threads calls `on_waiting`, with the reason
        and later with None. It raises `Abandoned` if `stop` is set meanwhile, or if batches keep a stopped
        job waiting for a second, and PoolError after `patience` seconds without a worker. A job
        whose patience has an end gets that at once on a `failure`.
        """
        turns = self._supply.turns
        account = turns.open_account(stop)

        def want_more(workers: int) -> None:
            with self._lock:
                if account in self._wanted:  # A problem's context may outlast its job's.
                    self._wanted[account] += workers
                    self._pass_on_demand()

        def shortage() -> str:
            if (failure := self.failure()) and patience < math.inf:
                raise PoolError(failure)
            return failure or self._supply.shortage()

        try:
            with self._lock:
                self._wanted[account] = 0
                self._pass_on_demand()
            job = Job(turns, account, on_waiting, shortage, patience)
            yield _JobPool(job, self._keys.__next__, want_more)
        finally:
            turns.close_account(account)
            with self._lock:
                del self._wanted[account]
                self._pass_on_demand()

    def _pass_on_demand(self) -> None:
        self._supply.want(sum(min(max(each, 1), _MOST_WORKERS_PER_JOB) for each in self._wanted.values()))

    def failure(self) -> str | None:
        """Why this process will never have workers again, if it has come to that."""
        return self._supply.failure

    def describe(self) -> PoolStatus:
        """From memory: it never waits for Ray."""
        return PoolStatus(*self._supply.turns.counts(), self._supply.nodes, self._supply.wanted)
