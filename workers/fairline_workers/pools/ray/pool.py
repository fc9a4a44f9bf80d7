"""Keeps a warm actor on each free CPU of a running Ray, as nodes and jobs come and go."""

import logging
import math
import threading
import time
from collections import Counter
from functools import partial
from queue import SimpleQueue

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.ray.actor import Actor
from fairline_workers.pools.ray.head import Cpus, Head
from fairline_workers.pools.shared.remote import Answer, RemoteWorker
from fairline_workers.pools.shared.turns import Turns

IDLE_SECONDS = 30.0  # Actors outlast the last job by this, in case another follows.

_POLL_SECONDS = 0.5
_PLACEMENT_SECONDS = 60.0
_ARRIVAL_SECONDS = 15.0  # For an actor that waited for a node to answer from it.
_RETRY_SECONDS = 5.0  # Before another try on a node where an actor failed to start.
_CAPACITY_SECONDS = 3.0  # A cluster is slow to count the CPUs that a job has just given back.

_LOST = "a worker was lost, and Ray has no room for another yet"

_log = logging.getLogger(__name__)


class RayPool:
    """A thread of its own starts and ends the actors. Others, Ray's included, only leave it news.

    An `elastic` pool gives up its actors when it wants none. For each worker that it wants and has no CPU
    for, it keeps an actor waiting, and the autoscaler adds nodes for as many as it can. It would meet a
    `request_resources` whole or not at all.
    """

    def __init__(self, limit: int | None, elastic: bool) -> None:
        self.turns: Turns[RemoteWorker] = Turns()
        self.nodes = self.wanted = 0
        self.failure: str | None = None
        self._limit, self._elastic = limit, elastic
        self._head = Head()
        self._actors: set[Actor] = set()
        self._starting: set[Actor] = set()
        self._warmed: SimpleQueue[tuple[Actor, Answer]] = SimpleQueue()
        self._lost: SimpleQueue[Actor] = SimpleQueue()
        self._retry_at: dict[str | None, float] = {}
        self._start_failure: str | None = None
        self._just_lost = False
        self._shortage = "workers are starting"
        self._last_new_node = -math.inf
        self._last_wanted = time.monotonic()
        self._news, self._closed = threading.Event(), threading.Event()
        self._passed = threading.Condition()
        self._thread = threading.Thread(target=self._keep, name="fairline-pool", daemon=True)
        self._thread.start()
        self._watcher = threading.Thread(
            target=self._head.watch, args=[self._closed, self._on_failure], name="fairline-watch", daemon=True
        )
        self._watcher.start()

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
                self._passed.wait(_POLL_SECONDS)
                if self.failure:
                    raise PoolError(self.failure)
                if self._starting:
                    continue
                if self._actors:
                    return
                if time.monotonic() > deadline:
                    raise PoolError(self._shortage)

    def close(self) -> None:
        self._closed.set()
        self._news.set()
        self._watcher.join()
        self._thread.join()

    def _keep(self) -> None:
        while not self._closed.is_set() and not self.failure:
            self._news.clear()
            with self._passed:
                try:
                    self._adjust()
                except Exception as error:  # The thread must outlive a head that is slow to answer.
                    self._shortage = f"Ray does not answer: {_last_line(error)}"
                    _log.warning("%s", self._shortage)
                self._passed.notify_all()
            self._news.wait(_POLL_SECONDS)
        if self.failure:
            self._disown_actors()  # Again, for any that the last pass added.
            return
        try:
            for actor in list(self._actors):
                self._end(actor)
        except Exception as error:
            _log.warning("could not give the workers back to Ray: %s", _last_line(error))

    def _adjust(self) -> None:
        self._read_news()
        for actor in self._actors - self._starting:
            actor.ping(self.turns.confirm)
        located = self._actors - set(self._waiting())  # Before the look, as others may land on a newer node.
        cpus, now = self._head.cpus_by_node(), time.monotonic()
        if len(cpus) > self.nodes:
            self._last_new_node = now
        self.nodes = len(cpus)
        # The autoscaler never removes a node that holds an actor.
        idle = self._elastic and not self.wanted and now - self._last_wanted > IDLE_SECONDS
        for actor in located:
            unplaced = not actor.placed and now - actor.created > _PLACEMENT_SECONDS
            if idle or unplaced or actor.node not in cpus:
                self._end(actor)
        self._retry_at = {node: time_ for node, time_ in self._retry_at.items() if time_ > now}
        if not idle:
            self._fill(cpus)
        if self._elastic:
            self._ask_for_the_rest()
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

    def _fill(self, cpus: dict[str, Cpus]) -> None:
        ours = Counter(actor.node for actor in self._actors)
        unplaced = Counter(actor.node for actor in self._actors if not actor.placed)
        if ours[None]:  # Ray gives free CPUs to those who wait, and nothing says yet on which nodes.
            return
        # Full nodes first, so that a limit leaves whole nodes for the autoscaler to remove.
        for node in sorted(cpus.keys() - self._retry_at.keys(), key=lambda node: -ours[node]):
            for _ in range(min(cpus[node].total - ours[node], cpus[node].free - unplaced[node])):
                if len(self._actors) < (self._limit or math.inf):
                    self._start(node)

    def _ask_for_the_rest(self) -> None:
        missing = self.wanted - len(self._actors)
        for actor in self._waiting()[: max(-missing, 0)]:
            self._end(actor)
        # A new one might take the CPU that is meant for another, or go where one has just failed.
        if not self._retry_at and all(actor.placed or not actor.node for actor in self._actors):
            for _ in range(missing):
                self._start(None)

    def _waiting(self) -> list[Actor]:
        """Those without a node, newest first."""
        return sorted((actor for actor in self._actors if not actor.node), key=lambda actor: -actor.created)

    def _start(self, node: str | None) -> None:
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

    def _explain(self, cpus: dict[str, Cpus], idle: bool) -> str:
        if not cpus:
            return "the Ray cluster has no worker node"
        if self._start_failure:
            return self._start_failure
        arriving = self._actors and time.monotonic() - self._last_new_node < _ARRIVAL_SECONDS
        if idle or any(actor.node for actor in self._actors) or (arriving and not self._just_lost):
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

    def _on_failure(self, reason: str) -> None:
        self.failure = reason
        self._disown_actors()
        self._news.set()

    def _disown_actors(self) -> None:
        self.nodes = 0
        for actor in self._actors.copy():
            self.turns.remove(actor)
            actor.disown()


def _last_line(error: BaseException) -> str:
    """Ray puts a traceback before the cause."""
    return (str(error).strip() or type(error).__name__).splitlines()[-1]
