"""Opens the pool that the user asked for."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from fairline_workers.pool import Pool
from fairline_workers.thread_pool import ThreadPool


@contextmanager
def open_pool(workers: int | None, ray: str | None) -> Iterator[Pool]:
    """Threads if `ray` is None, embedded Ray if it is "local", and else the Ray cluster at that HOST:PORT.

    Without `workers` there is one for each core, or for each free CPU of the cluster. Raises PoolError.
    """
    if workers is not None and workers < 1:
        raise ValueError(f"there must be at least one worker, not {workers}")
    if ray is None:
        with closing(ThreadPool(workers)) as threads:
            yield threads
        return

    from fairline_workers.ray_session import ray_session

    with ray_session(ray, workers) as actors:
        from fairline_workers.ray_pool import RayPool  # Ray reads some settings when it is first imported.

        with closing(RayPool(actors)) as pool:
            yield pool
