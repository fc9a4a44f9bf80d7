"""A Worker as a Ray actor, and the driver's hold on it.

Problems, tasks and outcomes travel as pickled bytes. Arrays that Ray itself unpacks are read-only, and Numba
would compile every kernel a second time for them.
"""

import importlib
import os
import pickle
import threading
from typing import Any, NamedTuple

import ray
from ray.exceptions import GetTimeoutError, RayError, RayTaskError

from fairline_workers import jit
from fairline_workers.pool import PoolError
from fairline_workers.worker import Worker

Reference = Any  # Of an object in Ray.

_ATTEMPTS = 3  # At one batch. More losses than that suggest that the batch itself is the cause.
_START_SECONDS = 60.0


def pack(value: object) -> bytes:
    return pickle.dumps(value, protocol=4)  # Protocol 5 would keep a read-only array read-only.


class _RemoteWorker:
    def __init__(self, kernel_cache: str) -> None:
        os.environ.setdefault(jit.CACHE_VARIABLE, kernel_cache)  # Before any kernel is imported.
        self._kernels = importlib.import_module("fairline_workers.warm_up")
        self._warm = False
        self._worker = Worker()

    def load(self, key: int, problem: bytes) -> None:
        if not self._warm:  # Not sooner: the cache has no lock, and by now the driver has filled it.
            self._kernels.warm_up(on_compiling=lambda: None)
            self._warm = True
        self._worker.load(key, pickle.loads(problem))

    def forget(self, key: int) -> None:
        self._worker.forget(key)

    def run(self, key: int, batch: bytes) -> bytes:
        return pack(self._worker.run(key, pickle.loads(batch)))


_ACTOR_CLASS: Any = ray.remote(num_cpus=1)(_RemoteWorker)


class _Actor:
    """One process, and the problems that have been sent to it."""

    def __init__(self) -> None:
        self.handle = _ACTOR_CLASS.remote(str(jit.cache_root()))
        self.started: Reference = self.handle.__ray_ready__.remote()
        self.loads: dict[int, Reference] = {}


class Call(NamedTuple):
    """A batch in flight, with all that is needed to send it again."""

    key: int
    batch: bytes
    actor: _Actor
    loaded: Reference
    outcomes: Reference


class Post:
    """A place in the pool, filled by a new actor whenever the last is lost. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._problems: dict[int, Reference] = {}
        self._actor = _Actor()

    def wait_until_started(self) -> None:
        """So that no time limit pays for it. An actor that fails to start is dealt with at its first call."""
        ray.wait([self._actor.started], timeout=_START_SECONDS)

    def load(self, key: int, problem: Reference) -> None:
        with self._lock:
            self._problems[key] = problem
            self._actor.loads[key] = self._actor.handle.load.remote(key, problem)

    def forget(self, key: int) -> None:
        with self._lock:
            self._problems.pop(key, None)
            self._actor.loads.pop(key, None)
            self._actor.handle.forget.remote(key)

    def send(self, key: int, batch: bytes) -> Call:
        with self._lock:
            actor = self._actor
            return Call(key, batch, actor, actor.loads[key], actor.handle.run.remote(key, batch))

    def receive(self, call: Call) -> list[Any]:
        """The outcomes of a call. An exception in a task is raised here, and is not tried again."""
        losses = 0
        while True:
            try:
                ray.get(call.actor.started, timeout=_START_SECONDS)
                return list(pickle.loads(ray.get([call.loaded, call.outcomes])[1]))
            except GetTimeoutError as error:
                raise PoolError(f"Ray found no room for a worker in {_START_SECONDS:.0f} s") from error
            except RayTaskError:
                raise
            except RayError as error:
                losses += 1
                self._replace(call.actor)
                if losses == _ATTEMPTS:
                    raise PoolError(f"a Ray worker was lost {losses} times in a row: {error}") from error
                call = self.send(call.key, call.batch)

    def _replace(self, lost: _Actor) -> None:
        with self._lock:
            if self._actor is lost:  # Or another thread has seen to it.
                ray.kill(lost.handle)
                self._actor = actor = _Actor()
                for key, problem in self._problems.items():
                    actor.loads[key] = actor.handle.load.remote(key, problem)

    def close(self) -> None:
        with self._lock:
            ray.kill(self._actor.handle)
