"""The best partial roster of a base that has no complete one: the fewest open seats, then the fairest."""

from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.candidates import STRICT, hottest, penalties, refine, survey
from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool
from fairline_coordinator.solver.annealing.means import whole_means
from fairline_coordinator.solver.annealing.restarts import restart
from fairline_coordinator.solver.auto.method import paid
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_workers.search.annealing.task import Penalties


def open_time(search: BaseSearch) -> Iterator[None]:
    tuning = search.parameters.open_time
    crew, idle_rounds = len(search.problem.member_class), 0
    while idle_rounds < tuning.patience and len(search.best.owner) and not search.must_stop:
        before, effort = search.best, 2.0**idle_rounds
        _anneal(search, [STRICT], 0, effort)
        yield from _squeeze(search, effort)
        best = search.best
        means = [*whole_means(search.problem, best.mean_days_off)[:2], best.mean_days_off]
        candidates = survey(search, best.owner, means, best.open_seats)
        for candidate in sorted(candidates, key=lambda candidate: candidate.promise)[:2]:
            yield
            candidate.harshness = (
                tuning.squeeze_harshness[0] ** (1 + idle_rounds) if candidate.roster.overworked else 1.0
            )
            refine(search, candidate, None, effort)
        if crew <= search.parameters.annealing.small_crew:
            totals = best.days_off.sum() + np.arange(-4 * crew, 4 * crew + 1)
            # The smaller the base, the more each seat moves the means.
            runs = max(tuning.short_runs // crew, 1)
            for _ in range(runs):
                restart(search, totals / crew, effort / runs, search.best.open_seats)
        idle_rounds += not paid(before, search.best, search.parameters.auto)


def _squeeze(search: BaseSearch, effort: float) -> Iterator[None]:
    """Force more seats in and let annealing bring the lines back inside their limits, if it can.

    Open seats trade places with taken ones meanwhile, so the ones that are hardest to hold end up open.
    """
    tuning = search.parameters.open_time
    soft = [penalties(search.problem, harshness) for harshness in tuning.squeeze_harshness]
    step = max(search.best.open_seats // 4, 1)
    while step and search.best.open_seats and not search.must_stop:
        yield
        wanted = max(search.best.open_seats - step, 0)
        _anneal(search, soft, wanted, effort)
        if search.best.open_seats > wanted:
            step //= 2


def _anneal(search: BaseSearch, prices: list[Penalties], open_allowed: int, effort: float) -> None:
    tuning = search.parameters.open_time
    best = search.best
    aims = [Aim(best.owner, best.mean_days_off, each, open_allowed=open_allowed) for each in prices]
    pairs = int(effort * tuning.pairs_per_member * len(best.credit))
    cool(search, aims, Schedule(3 * hottest(search.problem), 3.0, pairs, tuning.squeeze_time_share))
