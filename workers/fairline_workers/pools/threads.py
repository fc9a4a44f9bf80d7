"""Workers as threads of this process. Kernels release the GIL, so they run side by side."""

import itertools
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from fairline_workers.pools.cgroups import cpu_quota
from fairline_workers.pools.interface import Outcome, Task, Team
from fairline_workers.pools.slots import Slots
from fairline_workers.pools.worker import Worker
from fairline_workers.problem.arrays import Problem


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(int(min(cores, cpu_quota())), 1)


@dataclass(frozen=True)
class _ThreadTeam:
    workers: int
    threads: ThreadPoolExecutor
    slots: Slots  # A lone task runs in its caller's thread, so the executor's size is no limit.
    worker: Worker
    key: int

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        if len(tasks) == 1:
            return [self._run_one(tasks[0])]
        return list(self.threads.map(self._run_one, tasks))

    def _run_one(self, task: Task[Outcome]) -> Outcome:
        with self.slots:
            return self.worker.run(self.key, [task])[0]


class ThreadPool:
    def __init__(self, workers: int | None = None) -> None:
        self._workers = workers or usable_cores()
        self._threads = ThreadPoolExecutor(self._workers, thread_name_prefix="fairline-worker")
        self._slots = Slots(self._workers)
        self._worker = Worker()
        self._keys = itertools.count()

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        key = next(self._keys)
        self._worker.load(key, problem)
        try:
            yield _ThreadTeam(self._workers, self._threads, self._slots, self._worker, key)
        finally:
            self._worker.forget(key)

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
