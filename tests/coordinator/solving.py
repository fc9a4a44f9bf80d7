"""Short ways into the solver for tests."""

import threading
from contextlib import closing, contextmanager

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.pipeline import solve
from fairline_model.options import Options
from fairline_workers.pools.threads import ThreadPool


def solved(instance, workers=1, stop=None, on_progress=lambda event: None, parameters=None, **options):
    with closing(ThreadPool(workers)) as pool:
        return solve(instance, Options(**options), pool, stop or threading.Event(), on_progress, parameters)


@contextmanager
def searching(problem, workers=1, **options):
    with closing(ThreadPool(workers)) as pool, pool.share(problem) as team:
        yield BaseSearch(problem, pool, team, Options(**options), threading.Event(), lambda stage: None)
