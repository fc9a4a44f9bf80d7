"""One `Team.run` on shared workers. The calling thread sends each batch as a worker is granted."""

import time
from collections import deque
from collections.abc import Sequence
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from fairline_workers.pools.interface import Abandoned, PoolError
from fairline_workers.pools.shared.job import Job
from fairline_workers.pools.shared.remote import Answer, Parcel, RemoteWorker, WorkerLost
from fairline_workers.pools.shared.turns import HOLD_SECONDS

_ATTEMPTS = 3  # At one batch. More losses than that suggest that the batch itself is the cause.
_GLANCE_SECONDS = 0.1  # Between looks at the stop signal.
_FINISH_SECONDS = 1.0  # How long a job that is stopping waits for batches under way.


class _Reply(NamedTuple):
    number: int
    answer: Answer


class Round:
    def __init__(self, job: Job, parcel: Parcel, batches: Sequence[bytes]) -> None:
        self._job, self._parcel, self._batches = job, parcel, batches
        self._inbox: SimpleQueue[RemoteWorker | _Reply] = SimpleQueue()
        self._unsent = deque(range(len(batches)))
        self._losses = [0] * len(batches)
        self._outcomes: dict[int, bytes] = {}
        self._last_had_workers = self._last_wanted = time.monotonic()

    def run(self) -> list[bytes]:
        job = self._job
        job.turns.request(job.account, len(self._batches), self._inbox.put)
        try:
            while len(self._outcomes) < len(self._batches):
                self._step()
        except BaseException:
            self._withdraw()
            raise
        return [self._outcomes[number] for number in range(len(self._batches))]

    def _step(self) -> None:
        may_be_held_up = self._unsent and self._job.turns.is_contested()
        try:
            news = self._inbox.get(timeout=HOLD_SECONDS if may_be_held_up else _GLANCE_SECONDS)
        except Empty:
            self._job.turns.review()
            self._consider_waiting()
            return
        if isinstance(news, _Reply):
            self._take(news)
        else:
            number = self._unsent.popleft()
            news.run(self._parcel, self._batches[number], partial(self._on_answer, news, number))
            self._job.tell_of_waiting(working=True)

    def _on_answer(self, worker: RemoteWorker, number: int, answer: Answer) -> None:
        """Frees the worker even if the round has been given up."""
        self._job.turns.give_back(self._job.account, worker)
        self._inbox.put(_Reply(number, answer))

    def _take(self, reply: _Reply) -> None:
        number, answer = reply
        if isinstance(answer, bytes):
            self._outcomes[number] = answer
            return
        if not isinstance(answer, WorkerLost):
            raise answer
        self._losses[number] += 1
        if self._losses[number] == _ATTEMPTS:
            raise PoolError(f"a worker was lost {_ATTEMPTS} times in a row on one batch: {answer}")
        self._unsent.appendleft(number)
        self._job.turns.request(self._job.account, 1, self._inbox.put)

    def _consider_waiting(self) -> None:
        job, now = self._job, time.monotonic()
        workers, _ = job.turns.counts()
        if not job.account.stop.is_set():
            self._last_wanted = now
        elif not workers or now - self._last_wanted > _FINISH_SECONDS:
            raise Abandoned("the job was stopped while it waited for workers")
        if workers:
            self._last_had_workers = now
        elif now - self._last_had_workers > job.patience:
            raise PoolError(f"no worker for {job.patience:.0f} s: {job.shortage()}")
        job.tell_of_waiting()

    def _withdraw(self) -> None:
        job = self._job
        job.turns.withdraw(job.account, self._inbox.put)
        while not self._inbox.empty():
            if not isinstance(news := self._inbox.get(), _Reply):
                job.turns.give_back(job.account, news)
