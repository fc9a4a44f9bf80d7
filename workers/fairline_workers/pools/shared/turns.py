"""Decides which job gets the next free worker: the one that has had least worker time.

This is start-time fair queueing (Goyal, Vin and Cheng). Nothing here calls a worker, so the lock is never
held for long, and Ray's own threads may take it.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Worker = TypeVar("Worker")

# A job asks for its next round just after its last. Were its worker given away meanwhile, jobs would
# alternate round by round, and one with long rounds would take nearly all the time.
HOLD_SECONDS = 0.01
_CREDIT_SECONDS = 1.0  # The most worker time that a job saves up while it asks for none.


@dataclass(eq=False)
class Account(Generic[Worker]):
    """One job's standing."""

    stop: threading.Event
    seconds: float = 0.0  # Of worker time, on the scale of the other accounts.
    requests: deque[Callable[[Worker], None]] = field(default_factory=deque)
    held_since: dict[Worker, float] = field(default_factory=dict)
    last_return: float = -math.inf

    def used(self, now: float) -> float:
        return self.seconds + sum(now - since for since in self.held_since.values())

    def between_rounds(self, now: float) -> bool:
        return not self.requests and not self.held_since and now - self.last_return < HOLD_SECONDS


class Turns(Generic[Worker]):
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._accounts: list[Account[Worker]] = []
        self._workers: set[Worker] = set()
        self._free: list[Worker] = []
        self._doubted: set[Worker] = set()
        self._par = 0.0  # The most that any job had used when it was served. New jobs start there.

    def workers(self) -> list[Worker]:
        with self._lock:
            return list(self._workers)

    def counts(self) -> tuple[int, int]:
        """All workers, and the busy ones."""
        with self._lock:
            return len(self._workers), len(self._workers) - len(self._free)

    def is_contested(self) -> bool:
        """Whether a worker may be held for another job, so that one which waits must call `review`."""
        with self._lock:
            return bool(self._workers) and len(self._accounts) > 1

    def add(self, worker: Worker) -> None:
        with self._lock:
            self._workers.add(worker)
            self._free.append(worker)
            self._grant()

    def remove(self, worker: Worker) -> None:
        with self._lock:
            self._workers.discard(worker)
            self._doubted.discard(worker)
            self._free = [other for other in self._free if other is not worker]

    def doubt_all(self) -> None:
        """Give no worker a turn until it is confirmed."""
        with self._lock:
            self._doubted = set(self._workers)

    def confirm(self, worker: Worker) -> None:
        with self._lock:
            self._doubted.discard(worker)
            self._grant()

    def open_account(self, stop: threading.Event) -> Account[Worker]:
        with self._lock:
            self._accounts.append(Account(stop, self._par))
            return self._accounts[-1]

    def close_account(self, account: Account[Worker]) -> None:
        with self._lock:
            self._accounts.remove(account)
            self._grant()

    def request(self, account: Account[Worker], count: int, receive: Callable[[Worker], None]) -> None:
        """`receive` gets each worker, in any thread, and must not block."""
        with self._lock:
            if not account.requests and not account.held_since:
                held_for_it = min(self._clock() - account.last_return, HOLD_SECONDS)
                account.seconds = max(account.seconds + held_for_it, self._par - _CREDIT_SECONDS)
            account.requests.extend([receive] * count)
            self._grant()

    def withdraw(self, account: Account[Worker], receive: Callable[[Worker], None]) -> None:
        with self._lock:
            account.requests = deque(other for other in account.requests if other != receive)

    def give_back(self, account: Account[Worker], worker: Worker) -> None:
        with self._lock:
            account.last_return = self._clock()
            account.seconds += account.last_return - account.held_since.pop(worker)
            if worker in self._workers:
                self._free.append(worker)
            self._grant()

    def review(self) -> None:
        """Hand out workers that were held for a job that has not come back."""
        with self._lock:
            self._grant()

    def _grant(self) -> None:
        now = self._clock()
        usable = [worker for worker in self._free if worker not in self._doubted]
        claims = [account for account in self._accounts if account.requests or account.between_rounds(now)]
        while usable and claims:
            # A job that is stopping goes first, as someone is waiting for its end.
            account = min(claims, key=lambda it: (not it.stop.is_set(), it.used(now), len(it.held_since)))
            worker = usable.pop()
            if account.requests:
                self._par = max(self._par, account.used(now))
                self._free.remove(worker)
                account.held_since[worker] = now
                account.requests.popleft()(worker)
            if not account.requests:
                claims.remove(account)
