"""Opens the pool that the user asked for."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

from fairline_workers.pools.interface import Pool
from fairline_workers.pools.ray.kernels import load_kernels_in_turn
from fairline_workers.pools.ray.session import ray_session
from fairline_workers.pools.ray.settings import EMBEDDED
from fairline_workers.pools.shared.pool import SharedPool
from fairline_workers.pools.threads import ThreadPool

_PATIENCE_SECONDS = 120.0  # Of a lone solve that has lost every worker. A new node may have to compile.
_RESTART_SECONDS = 10.0  # Enough to replace an actor.


@contextmanager
def open_pool(
    workers: int | None, ray: str | None, stop: threading.Event | None = None, time_limit: float | None = None
) -> Iterator[Pool]:
    """Threads if `ray` is None, embedded Ray if it is "local", and else the Ray cluster at that HOST:PORT.

    Without `workers` there is one for each core, or for each free CPU of the cluster. Raises PoolError.
    `stop` and `time_limit` end a wait for workers that have been lost.
    """
    _check(workers)
    if ray is None:
        with closing(ThreadPool(workers)) as threads:
            yield threads
        return
    patience = min(_PATIENCE_SECONDS, max(time_limit or _PATIENCE_SECONDS, _RESTART_SECONDS))
    with (
        _on_ray(workers, ray, elastic=False) as shared,
        shared.for_job(stop or threading.Event(), lambda _: None, patience) as pool,
    ):
        yield pool


@contextmanager
def open_shared_pool(workers: int | None, ray: str) -> Iterator[SharedPool]:
    """Workers for many jobs: at most `workers`, on embedded Ray ("local") or the cluster at HOST:PORT.

    Embedded workers are warm when this returns. A cluster need not have any yet. Raises PoolError.
    """
    _check(workers)
    with _on_ray(workers, ray, elastic=ray != EMBEDDED) as shared:
        yield shared


def _check(workers: int | None) -> None:
    if workers is not None and workers < 1:
        raise ValueError(f"there must be at least one worker, not {workers}")


@contextmanager
def _on_ray(workers: int | None, address: str, elastic: bool) -> Iterator[SharedPool]:
    with ray_session(address, workers):
        from fairline_workers.pools.ray.pool import (
            RayPool,  # Ray reads some settings when it is first imported.
        )

        with closing(RayPool(workers, elastic)) as actors:
            load_kernels_in_turn()  # Now, or this process might later write to the cache while actors do.
            if not elastic:
                actors.wait_until_warm()
            yield SharedPool(actors)
