"""Keeps a warm actor on each free CPU of a running Ray, as nodes and jobs come and go."""

import logging
import math
import threading
import time
from collections import Counter
from functools import partial
from queue import SimpleQueue
from typing import NamedTuple

import ray
from ray.autoscaler.sdk import request_resources

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.ray.actor import Actor
from fairline_workers.pools.shared.remote import Answer, RemoteWorker
from fairline_workers.pools.shared.turns import Turns

IDLE_SECONDS = 30.0  # Actors outlast the last job by this, in case another follows.

_POLL_SECONDS = 0.5
_PLACEMENT_SECONDS = 60.0
_RETRY_SECONDS = 5.0  # Before another try on a node where an actor failed to start.
_CAPACITY_SECONDS = 3.0  # A cluster is slow to count the CPUs that a job has just given back.

_LOST = "a worker was lost, and Ray has no room for another yet"

_log = logging.getLogger(__name__)


class _Cpus(NamedTuple):
    """Whole ones, as an actor cannot use fractions from several nodes."""

    total: int
    free: int


def _cpus_by_node() -> dict[str, _Cpus]:
    free = ray._private.state.available_resources_per_node()  # type: ignore[no-untyped-call]
    return {
        node["NodeID"]: _Cpus(total, int(free.get(node["NodeID"], {}).get("CPU", 0)))
        for node in ray.nodes()  # type: ignore[no-untyped-call]
        if node["Alive"] and (total := int(node["Resources"].get("CPU", 0)))
    }


class RayPool:
    """A thread of its own starts and ends the actors. Others, Ray's included, only leave it news.

    An `elastic` pool tells the autoscaler what it wants, and gives up its actors when it wants none.
    """

    def __init__(self, limit: int | None, elastic: bool) -> None:
        self.turns: Turns[RemoteWorker] = Turns()
        self.nodes = self.wanted = 0
        self._limit, self._elastic = limit, elastic
        self._actors: set[Actor] = set()
        self._starting: set[Actor] = set()
        self._warmed: SimpleQueue[tuple[Actor, Answer]] = SimpleQueue()
        self._lost: SimpleQueue[Actor] = SimpleQueue()
        self._retry_at: dict[str, float] = {}
        self._start_failure: str | None = None
        self._just_lost = False
        self._shortage = "workers are starting"
        self._requested: int | None = None  # So that the first pass clears what a killed coordinator left.
        self._last_wanted = time.monotonic()
        self._news, self._closed = threading.Event(), threading.Event()
        self._passed = threading.Condition()
        self._thread = threading.Thread(target=self._keep, name="fairline-pool", daemon=True)
        self._thread.start()

    def want(self, workers: int) -> None:
        self.wanted = min(workers, self._limit or workers)
        self._last_wanted = time.monotonic()
        self._news.set()

    def shortage(self) -> str:
        if self._closed.is_set():
            raise PoolError("the workers have been shut down")
        return self._shortage

    def wait_until_warm(self) -> None:
        """So that no time limit pays for the start. Raises PoolError if no worker comes of it."""
        deadline = time.monotonic() + _CAPACITY_SECONDS
        with self._passed:
            while True:
                self._passed.wait()
                if self._starting:
                    continue
                if self._actors:
                    return
                if time.monotonic() > deadline:
                    raise PoolError(self._shortage)

    def close(self) -> None:
        self._closed.set()
        self._news.set()
        self._thread.join()

    def _keep(self) -> None:
        while not self._closed.is_set():
            self._news.clear()
            with self._passed:
                try:
                    self._adjust()
                except Exception as error:  # The thread must outlive a head that is slow to answer.
                    self._shortage = f"Ray does not answer: {_last_line(error)}"
                    _log.warning("%s", self._shortage)
                self._passed.notify_all()
            self._news.wait(_POLL_SECONDS)
        try:
            for actor in list(self._actors):
                self._end(actor)
            self._request(0)
        except Exception as error:
            _log.warning("could not give the workers back to Ray: %s", _last_line(error))

    def _adjust(self) -> None:
        self._read_news()
        for actor in self._actors - self._starting:
            actor.ping(self.turns.confirm)
        self._request(self.wanted)
        cpus, now = _cpus_by_node(), time.monotonic()
        self.nodes = len(cpus)
        # The autoscaler never removes a node that holds an actor.
        idle = self._elastic and not self.wanted and now - self._last_wanted > IDLE_SECONDS
        for actor in list(self._actors):
            unplaced = not actor.placed and now - actor.created > _PLACEMENT_SECONDS
            if idle or unplaced or actor.node not in cpus:
                self._end(actor)
        self._retry_at = {node: time_ for node, time_ in self._retry_at.items() if time_ > now}
        if not idle:
            self._fill(cpus)
        self._shortage = self._explain(cpus, idle)

    def _read_news(self) -> None:
        while not self._warmed.empty():
            actor, answer = self._warmed.get()
            if actor not in self._starting:
                continue
            if isinstance(answer, bytes):
                self._starting.remove(actor)
                self._start_failure, self._just_lost = None, False
                self.turns.add(actor)
            else:
                self._start_failure = f"a worker failed to start: {_last_line(answer)}"
                self._retry_at[actor.node] = time.monotonic() + _RETRY_SECONDS
                _log.warning("%s", self._start_failure)
                self._end(actor)
        while not self._lost.empty():
            if (actor := self._lost.get()) in self._actors - self._starting:
                _log.warning("a worker on Ray node %s was lost", actor.node)
                self._just_lost = True
                self._end(actor)

    def _fill(self, cpus: dict[str, _Cpus]) -> None:
        ours = Counter(actor.node for actor in self._actors)
        unplaced = Counter(actor.node for actor in self._actors if not actor.placed)
        # Full nodes first, so that a limit leaves whole nodes for the autoscaler to remove.
        for node in sorted(cpus.keys() - self._retry_at.keys(), key=lambda node: -ours[node]):
            for _ in range(min(cpus[node].total - ours[node], cpus[node].free - unplaced[node])):
                if len(self._actors) < (self._limit or math.inf):
                    self._start(node)

    def _start(self, node: str) -> None:
        actor = Actor(node, self._on_lost)
        self._actors.add(actor)
        self._starting.add(actor)
        actor.ping(self.turns.confirm)
        actor.warm_up(partial(self._on_warmed, actor))

    def _end(self, actor: Actor) -> None:
        self.turns.remove(actor)
        self._actors.remove(actor)
        self._starting.discard(actor)
        actor.end()

    def _request(self, workers: int) -> None:
        if self._elastic and workers != self._requested:
            request_resources(num_cpus=workers)
            self._requested = workers

    def _explain(self, cpus: dict[str, _Cpus], idle: bool) -> str:
        if not cpus:
            return "the Ray cluster has no worker node"
        if self._start_failure:
            return self._start_failure
        if self._actors or idle:
            return "workers are starting"
        if self._just_lost:  # Ray takes some seconds to count a node as dead.
            return _LOST
        return "the Ray cluster has no free CPU for a worker"

    def _on_warmed(self, actor: Actor, answer: Answer) -> None:
        self._warmed.put((actor, answer))
        self._news.set()

    def _on_lost(self, actor: Actor) -> None:
        self._shortage = _LOST
        self.turns.remove(actor)
        # Its neighbours may have gone with it, and a batch must not be blamed for finding them dead.
        self.turns.doubt_all()
        self._lost.put(actor)
        self._news.set()


def _last_line(error: BaseException) -> str:
    """Ray puts a traceback before the cause."""
    return (str(error).strip() or type(error).__name__).splitlines()[-1]
