"""A Worker as a Ray actor, and the driver's hold on it."""

import os
import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from fairline_workers import jit
from fairline_workers.pools.ray.kernels import load_kernels_in_turn
from fairline_workers.pools.shared.remote import Answer, Parcel, WorkerLost
from fairline_workers.pools.worker import Worker, pack


class FairlineWorker:
    """The actor's side. Ray's tools show this name."""

    def __init__(self, kernel_cache: str) -> None:
        os.environ.setdefault(jit.CACHE_VARIABLE, kernel_cache)  # Before any kernel is imported.
        self._worker = Worker()
        self._node = ray.get_runtime_context().get_node_id().encode()
        # Same share of the CPU, but a worker that wakes no longer holds up a driver with batches to send.
        with suppress(AttributeError, OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))

    def ping(self) -> bytes:
        """Says which node it is on."""
        return self._node

    def warm_up(self) -> bytes:
        load_kernels_in_turn()
        return b""

    def forget(self, key: int) -> None:
        self._worker.forget(key)

    def run(self, key: int, problem: bytes | None, batch: bytes) -> bytes:
        if problem is not None:
            self._worker.load(key, pickle.loads(problem))
        return pack(self._worker.run(key, pickle.loads(batch)))


_ACTOR_CLASS: Any = ray.remote(num_cpus=1)(FairlineWorker)


class Actor:
    """One process on one node. Answers arrive in a thread of Ray's, which must neither wait nor call Ray.

    One that is given no node waits for a free CPU on any, which the autoscaler takes as demand.
    """

    def __init__(self, node: str | None, on_lost: Callable[["Actor"], None]) -> None:
        self.node = node  # Known at the latest once it is placed.
        self.created = time.monotonic()
        self.placed = False  # Whether it has ever answered.
        self._on_lost = on_lost
        self._lock = threading.RLock()
        self._keys: set[int] = set()
        self._pinging = self._ended = False
        where = NodeAffinitySchedulingStrategy(node, soft=False) if node else "DEFAULT"
        self._handle = _ACTOR_CLASS.options(scheduling_strategy=where, enable_task_events=False).remote(
            str(jit.cache_root())
        )

    def ping(self, on_alive: Callable[["Actor"], None]) -> None:
        def on_answer(answer: Answer) -> None:
            self._pinging = False
            if isinstance(answer, bytes):
                self.node, self.placed = answer.decode(), True
                on_alive(self)

        if not self._pinging:
            self._pinging = True
            self._call("ping", (), on_answer)

    def warm_up(self, on_answer: Callable[[Answer], None]) -> None:
        self._call("warm_up", (), on_answer)

    def run(self, parcel: Parcel, batch: bytes, on_answer: Callable[[Answer], None]) -> None:
        with self._lock:
            problem = None if parcel.key in self._keys else parcel.problem
            self._keys.add(parcel.key)
            self._call("run", (parcel.key, problem, batch), on_answer)

    def forget(self, key: int) -> None:
        with self._lock:
            if key in self._keys and not self._ended:
                self._keys.remove(key)
                self._handle.forget.remote(key)

    def give_up(self) -> None:
        if not self._ended:
            self._on_lost(self)

    def end(self) -> None:
        with self._lock:
            self._ended = True
            ray.kill(self._handle)

    def disown(self) -> None:
        """Make no more calls to a Ray that has gone."""
        self._ended = True

    def _call(self, method: str, arguments: tuple[object, ...], on_answer: Callable[[Answer], None]) -> None:
        with self._lock:
            if self._ended:  # Ray may have been shut down, and a call would then start it with its defaults.
                on_answer(WorkerLost("it was ended"))
                return
            try:
                future = getattr(self._handle, method).remote(*arguments).future()
            except Exception as error:
                on_answer(error)
                return
        future.add_done_callback(lambda done: on_answer(self._answer(done)))

    def _answer(self, done: Future[bytes]) -> Answer:
        error = done.exception()
        if isinstance(error, RayError) and not isinstance(error, RayTaskError):
            if not self._ended:
                self._on_lost(self)
            return WorkerLost(str(error))
        return error or done.result()
