"""Wakes the calls that wait on a job. The job pays one signal for a change, however many wait."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STAGGER_SECONDS = 0.001  # Between a job's watchers, so that other calls are answered in the gaps.


class Changes:
    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._flags: dict[str, set[asyncio.Event]] = defaultdict(set)
        self.closed = False

    def announce(self, job_id: str) -> None:
        """The one method that other threads may call."""
        if job_id in self._flags:
            with suppress(RuntimeError):  # The loop has ended, and its calls with it.
                self._loop.call_soon_threadsafe(self._wake, job_id)

    @contextmanager
    def following(self, job_id: str) -> Iterator[asyncio.Event]:
        """A flag that each change sets. Clear it before reading the job, and no change is missed."""
        flag = asyncio.Event()
        self._flags[job_id].add(flag)
        try:
            yield flag
        finally:
            self._flags[job_id].remove(flag)
            if not self._flags[job_id]:
                del self._flags[job_id]

    def close(self) -> None:
        self.closed = True
        for job_id in self._flags:
            self._wake(job_id)

    def _wake(self, job_id: str) -> None:
        for turn, flag in enumerate(self._flags.get(job_id, ())):
            self._loop.call_later(turn * _STAGGER_SECONDS, flag.set)


async def is_set_within(flag: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await flag.wait()
    return flag.is_set()
