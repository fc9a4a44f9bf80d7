"""Work for quiet moments: expiring old jobs, and handing memory back."""

import asyncio
import ctypes
import gc
import time

from fairline_coordinator.service import logs
from fairline_coordinator.service.jobs.scheduler import Scheduler
from fairline_coordinator.service.storage.database import StoreError
from fairline_coordinator.service.storage.store import Store

_EXPIRY_SECONDS, _TIDY_SECONDS = 60.0, 2.0


async def expire_jobs(store: Store, keep_seconds: float) -> None:
    while True:
        try:
            cutoff = max(time.time() - keep_seconds, 0)
            for job_id in await asyncio.to_thread(store.ended_before, int(cutoff * 1e9)):
                await asyncio.to_thread(store.delete, job_id)
                logs.info("job expired", job=job_id)
        except StoreError as error:
            logs.error("cannot expire jobs", reason=str(error))
        await asyncio.sleep(min(_EXPIRY_SECONDS, max(keep_seconds, 0.1)))


async def release_memory_when_idle(scheduler: Scheduler) -> None:
    released_at = 0
    while True:
        await asyncio.sleep(_TIDY_SECONDS)
        if scheduler.is_idle and scheduler.attempts_started != released_at:
            released_at = scheduler.attempts_started
            await asyncio.to_thread(_release_memory)


def _release_memory() -> None:
    """A search is a cycle of large arrays, and glibc keeps what each thread frees unless it is asked."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
