"""One `Team.run` on shared workers. The calling thread sends each batch as a worker is granted."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from fairline_workers.pools.interface import Abandoned, PoolError
from fairline_workers.pools.shared.job import Job
from fairline_workers.pools.shared.pace import Pace
from fairline_workers.pools.shared.remote import Answer, Parcel, RemoteWorker, WorkerLost
from fairline_workers.pools.shared.turns import HOLD_SECONDS

_ATTEMPTS = 3  # At one batch. More losses than that suggest that the batch itself is the cause.
_GLANCE_SECONDS = 0.1  # Between looks at the stop signal.
_FINISH_SECONDS = 1.0  # How long a job that is stopping waits for batches under way.
_HUNG_SECONDS = 300.0  # Of lateness, after which a worker is replaced though no other has done its batch.


@dataclass(eq=False)
class _Copy:
    """A batch in one worker's hands."""

    number: int
    worker: RemoteWorker
    sent: float
    answered: bool = False


class _Reply(NamedTuple):
    copy: _Copy
    answer: Answer


class Round:
    def __init__(self, job: Job, parcel: Parcel, pace: Pace, batches: Sequence[bytes]) -> None:
        self._job, self._parcel, self._pace, self._batches = job, parcel, pace, batches
        self._inbox: SimpleQueue[RemoteWorker | _Reply] = SimpleQueue()
        self._unsent = deque(range(len(batches)))
        self._copies: list[list[_Copy]] = [[] for _ in batches]  # Under way, oldest first.
        self._losses = [0] * len(batches)
        self._done: set[int] = set()  # Known before the worker is freed, and so before its reply is read.
        self._outcomes: dict[int, bytes] = {}
        self._last_had_workers = self._last_wanted = time.monotonic()

    def run(self) -> list[bytes]:
        job = self._job
        job.turns.request(job.account, len(self._batches), self._inbox.put)
        try:
            while len(self._outcomes) < len(self._batches):
                self._step()
        finally:
            self._withdraw()
        return [self._outcomes[number] for number in range(len(self._batches))]

    def _step(self) -> None:
        may_be_held_up = self._unsent and self._job.turns.is_contested()
        try:
            news = self._inbox.get(timeout=HOLD_SECONDS if may_be_held_up else _GLANCE_SECONDS)
        except Empty:
            self._job.turns.review()
            self._consider_waiting()
            self._repeat_late_batches()
            return
        if isinstance(news, _Reply):
            self._take(*news)
        else:
            self._send(self._unsent.popleft(), news)

    def _send(self, number: int, worker: RemoteWorker) -> None:
        if number in self._done:  # It was late, but came before another worker was free.
            self._job.turns.give_back(self._job.account, worker)
            return
        copy = _Copy(number, worker, time.monotonic())
        self._copies[number].append(copy)
        worker.run(self._parcel, self._batches[number], partial(self._on_answer, copy))
        self._job.tell_of_waiting(working=True)

    def _on_answer(self, copy: _Copy, answer: Answer) -> None:
        """Frees the worker even if the round has been given up."""
        copy.answered = True
        if isinstance(answer, bytes):
            self._done.add(copy.number)
            self._pace.note(time.monotonic() - copy.sent)
        self._job.turns.give_back(self._job.account, copy.worker)
        self._inbox.put(_Reply(copy, answer))

    def _take(self, copy: _Copy, answer: Answer) -> None:
        number, copies = copy.number, self._copies[copy.number]
        if number in self._outcomes:
            return
        if isinstance(answer, bytes):
            self._outcomes[number] = answer
            for overtaken in copies[: copies.index(copy)]:
                if not overtaken.answered:
                    overtaken.worker.give_up()
            copies.clear()
            return
        if not isinstance(answer, WorkerLost):
            raise answer
        copies.remove(copy)
        if copies:  # Another worker has it in hand.
            return
        self._losses[number] += 1
        if self._losses[number] == _ATTEMPTS:
            raise PoolError(f"a worker was lost {_ATTEMPTS} times in a row on one batch: {answer}")
        self._send_again(number)

    def _repeat_late_batches(self) -> None:
        now, allowance = time.monotonic(), self._pace.allowance()
        for number, copies in enumerate(self._copies):
            if not copies:
                continue
            if now - copies[0].sent > allowance + _HUNG_SECONDS:
                copies[0].worker.give_up()
            # Twice as patient with each copy, as the batch may simply be long.
            if now - copies[-1].sent > allowance * 2 ** (len(copies) - 1) and number not in self._unsent:
                self._job.turns.doubt_all()  # A whole node may have hung, its idle workers too.
                self._send_again(number)

    def _send_again(self, number: int) -> None:
        if number not in self._unsent:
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
