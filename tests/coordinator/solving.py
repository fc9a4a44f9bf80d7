"""Short ways into the solver for tests."""

import threading
from contextlib import closing, contextmanager

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.pipeline import solve
from fairline_model.options import Options
from fairline_model.records import BidPolicy
from fairline_workers.pools.threads import ThreadPool


def solved(instance, workers=1, stop=None, on_progress=lambda event: None, parameters=None, **options):
    with closing(ThreadPool(workers)) as pool:
        result = solve(instance, Options(**options), pool, stop or threading.Event(), on_progress, parameters)
    assert_bounds_hold(result)
    return result


def assert_bounds_hold(result):
    """A property of every result, so every test that solves a month checks it."""
    if result.lower_bound is not None:
        assert result.lower_bound <= result.inequity + 1e-9
    for base, bound in result.base_bounds.items():
        assert bound <= result.audit.bases[base].inequity + 1e-9
    for milestone in result.history:
        assert (milestone.lower_bound or 0) <= milestone.inequity + 1e-9
    if result.bids and (figures := result.bids.figures).bound is not None:
        if result.bids.policy == BidPolicy.TOTAL:
            assert figures.bound >= figures.points
        else:
            assert figures.bound <= (figures.shortfall or 0) + 1e-6


@contextmanager
def searching(problem, workers=1, **options):
    with closing(ThreadPool(workers)) as pool, pool.share(problem) as team:
        yield BaseSearch(problem, pool, team, Options(**options), threading.Event(), lambda stage: None)
