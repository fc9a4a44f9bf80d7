"""How a round's tasks are divided into batches, each of which occupies one worker."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

from fairline_workers.pools.interface import Outcome, Task
from fairline_workers.problem.arrays import Problem

Item = TypeVar("Item")

# Over all of a job's rounds. The second fills the gap when a round ends early, and more only cost calls.
_BATCHES_PER_WORKER = 2


@dataclass(frozen=True)
class Batch(Generic[Outcome]):
    """Several tasks as one."""

    tasks: Sequence[Task[Outcome]]

    def run(self, problem: Problem) -> list[Outcome]:
        return [task.run(problem) for task in self.tasks]


class Dealer:
    """Divides the rounds of one job, which several threads may run at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tasks_under_way = 0

    @contextmanager
    def deal(self, tasks: Sequence[Item], workers: int, idle: int = 0) -> Iterator[list[list[Item]]]:
        """The batches of a round that lasts as long as the context.

        A lone round gets one for each worker. Beside others it gets its share, or one for each idle worker.
        Tasks are dealt in turn, because neighbours tend to cost the same.
        """
        with self._lock:
            self._tasks_under_way += len(tasks)
            share = len(tasks) / max(self._tasks_under_way, 1)
        try:
            useful = max(math.ceil(_BATCHES_PER_WORKER * workers * share), idle)
            count = min(max(min(useful, workers), 1), len(tasks))
            yield [list(tasks[turn::count]) for turn in range(count)]
        finally:
            with self._lock:
                self._tasks_under_way -= len(tasks)


def in_task_order(batches: Sequence[Sequence[Item]]) -> list[Item]:
    """The outcomes of batches that were dealt in turn."""
    count = len(batches)
    return [batches[number % count][number // count] for number in range(sum(map(len, batches)))]
