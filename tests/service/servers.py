"""A real server on a real socket, in this process, with threads for workers that a test can hold up."""

import asyncio
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import grpc

from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.access import Access
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.server import Server
from fairline_coordinator.service.settings import Settings
from fairline_coordinator.service.storage.database import Database
from fairline_workers.pools.interface import Abandoned
from fairline_workers.pools.shared.pool import PoolStatus
from fairline_workers.pools.threads import ThreadPool
from tests.service.calls import HANG_SECONDS, Caller

ANY_PORT = Address("127.0.0.1", 0)
NO_PROXY = [("grpc.enable_http_proxy", 0)]
SHORTAGE = "the workers are away"


class Threads:
    """Jobs wait while `present` is clear. `before_batch` sees each batch's problem and tasks."""

    def __init__(self, present: bool = True, before_batch=lambda problem, tasks: None) -> None:
        self.pool, self.present, self.before_batch = ThreadPool(2), threading.Event(), before_batch
        if present:
            self.present.set()

    @contextmanager
    def for_job(self, stop, on_waiting):
        yield _Share(self, stop, on_waiting)

    def describe(self) -> PoolStatus:
        return PoolStatus(2 * self.present.is_set(), 0, 1, 0)


class _Share:
    def __init__(self, threads, stop, on_waiting, problem=None, team=None) -> None:
        self._threads, self._stop, self._on_waiting = threads, stop, on_waiting
        self._problem, self._team, self.workers = problem, team, 2

    @contextmanager
    def share(self, problem):
        with self._threads.pool.share(problem) as team:
            yield _Share(self._threads, self._stop, self._on_waiting, problem, team)

    def run(self, tasks):
        self._threads.before_batch(self._problem, tasks)
        if not self._threads.present.is_set():
            self._on_waiting(SHORTAGE)
            while not self._threads.present.wait(0.01):
                if self._stop.is_set():
                    raise Abandoned("stopped")
            self._on_waiting(None)
        return self._team.run(tasks)


def is_annealing(tasks) -> bool:
    """By which time the search has a complete roster."""
    return type(tasks[0]).__name__ == "AnnealTask"


def leaving_at_annealing() -> Threads:
    """Workers who go away once, in mid-solve."""

    def leave(_problem, tasks):
        if is_annealing(tasks):
            threads.present.clear()
            threads.before_batch = lambda *_: None

    threads = Threads(before_batch=leave)
    return threads


@dataclass
class Running:
    caller: Caller
    database: Database
    metrics: Metrics
    start_draining: object
    address: str


@contextmanager
def serving(data: Path, threads: Threads | None = None, access: Access | None = None, **settings):
    threads, metrics, started, ending = threads or Threads(), Metrics(), Future(), Future()

    async def serve(database):
        server = Server(database, threads, Settings(**settings), metrics, threading.Event())
        async with server.listening(ANY_PORT, access or Access()) as address:
            started.set_result((server, address, asyncio.get_running_loop()))
            await asyncio.wrap_future(ending)

    with closing(Database(data)) as database, closing(threads.pool), ThreadPoolExecutor(1) as background:
        served = background.submit(asyncio.run, serve(database))
        served.add_done_callback(lambda _: started.done() or started.set_exception(served.exception()))
        server, address, loop = started.result(HANG_SECONDS)

        def start_draining():
            return asyncio.run_coroutine_threadsafe(server.drain(HANG_SECONDS, asyncio.Event()), loop)

        with grpc.insecure_channel(str(address), NO_PROXY) as channel:
            try:
                yield Running(Caller(channel), database, metrics, start_draining, str(address))
            finally:
                channel.close()
                ending.set_result(None)
                served.result(HANG_SECONDS)
