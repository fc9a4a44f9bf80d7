"""The way into the solver. Its imports wait until a search needs them, as they take seconds to load."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.progress import Progress, Stage
from fairline_model.result import Result

if TYPE_CHECKING:
    from fairline_workers.pools.interface import Pool

OnProgress = Callable[[Progress], None]


def load_kernels(on_progress: OnProgress) -> None:
    """Call this before starting workers, who would otherwise each compile into the same cache."""
    from fairline_workers.warm_up import warm_up

    warm_up(lambda: on_progress(Progress(stage=Stage.COMPILING, seconds=0)))


def start_workers(
    workers: int | None, ray: str | None, options: Options, stop: threading.Event, on_progress: OnProgress
) -> AbstractContextManager["Pool"]:
    from fairline_workers.pools.opening import open_pool

    on_progress(Progress(stage=Stage.STARTING, seconds=0))
    return open_pool(workers, ray, stop, options.time_limit)


def search(
    instance: Instance, options: Options, pool: "Pool", stop: threading.Event, on_progress: OnProgress
) -> Result:
    from fairline_coordinator.solver.pipeline import solve

    return solve(instance, options, pool, stop, on_progress)
