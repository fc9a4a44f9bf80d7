"""Many small jobs at once, with watchers, and a probe that times status calls meanwhile."""

import multiprocessing
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import cycle

from fairline import Instance, audit
from fairline.client import Client, JobState
from fairline.generator import generate

PAIRINGS, TIME_LIMIT = 100, 1.0
PROBE_PAUSE = 0.02


@dataclass(frozen=True)
class LoadOutcome:
    seconds: float
    lost: int
    repeated: int
    broken_watches: int
    most_watches: int
    status_milliseconds: list[float]


class Watchers:
    def __init__(self) -> None:
        self._lock, self._open, self.most_open = threading.Lock(), 0, 0

    def follow(self, client: Client, job_id: str) -> bool:
        """Whether every event came once and in order."""
        self._count(1)
        numbers = [event.number for event in client.watch(job_id)]
        self._count(-1)
        return numbers == list(range(1, client.job(job_id).last_event + 1))

    def _count(self, change: int) -> None:
        with self._lock:
            self._open += change
            self.most_open = max(self.most_open, self._open)


def run_load(address: str, jobs: int) -> LoadOutcome:
    months, watchers = [generate(PAIRINGS, seed=seed) for seed in range(jobs)], Watchers()
    with ExitStack() as stack:
        clients = [stack.enter_context(Client(address)) for _ in range(max(jobs // 10, 1))]
        submitting = stack.enter_context(ThreadPoolExecutor(len(clients)))
        watching = stack.enter_context(ThreadPoolExecutor(max(jobs // 2, 1)))
        # A process of its own, or the probe would time this one's threads and not the server.
        probing = stack.enter_context(ProcessPoolExecutor(1, multiprocessing.get_context("spawn")))
        probing.submit(time.sleep, 0).result()
        began = time.monotonic()
        names = [f"{number} of {jobs}" for number in range(jobs)]
        ids = list(submitting.map(_submit, cycle(clients), months, names))
        probe = probing.submit(_time_status_calls, address, ids)
        # The last to run come first, so that all the watches stay open.
        whole = list(watching.map(watchers.follow, cycle(clients), reversed(ids)))
        seconds, client = time.monotonic() - began, clients[0]
        listed = list(client.jobs())
        copies = Counter(job.name for job in listed)
        return LoadOutcome(
            seconds=seconds,
            lost=sum(not _is_solved(client, *job) for job in zip(ids, months, strict=True)),
            repeated=sum(job.attempts > 1 or copies[job.name] > 1 for job in listed),
            broken_watches=whole.count(False),
            most_watches=watchers.most_open,
            status_milliseconds=probe.result(),
        )


def _submit(client: Client, month: Instance, name: str) -> str:
    return client.submit(month, time_limit=TIME_LIMIT, name=name).id


def _is_solved(client: Client, job_id: str, month: Instance) -> bool:
    job = client.job(job_id)
    if job.state != JobState.SUCCEEDED or not job.incumbent:
        return False
    return audit(month, client.result(job_id).result.roster).legal


def _time_status_calls(address: str, ids: list[str]) -> list[float]:
    """Asks about each job in turn, for as long as any is unfinished."""
    milliseconds, unfinished = [], list(ids)
    with Client(address) as client:
        client.cluster()
        while unfinished:
            began = time.perf_counter()
            job = client.job(unfinished.pop(0))
            milliseconds.append(1000 * (time.perf_counter() - began))
            if not job.state.ended:
                unfinished.append(job.id)
                time.sleep(PROBE_PAUSE)
    return milliseconds
