"""Fresh starts for a small base, where one run of annealing is quick but can end far from the best."""

import numpy as np

from fairline_coordinator.solver.annealing.candidates import hottest, penalties
from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_workers.problem.arrays import OPEN, Floats
from fairline_workers.rules.totals import ONE, is_balanced


def restart(search: BaseSearch, means: Floats, effort: float, open_allowed: int = 0) -> None:
    """Runs aim at the best roster's mean, or at one of the `means` near it."""
    tuning = search.parameters.annealing
    problem, random = search.problem, search.random
    for heat in tuning.restart_heats:
        best = search.best
        nearest = means[
            np.argsort(np.abs(means - best.mean_days_off), kind="stable")[: 4 * tuning.restart_runs]
        ]
        aims = [
            Aim(
                np.full_like(best.owner, OPEN) if run % 2 else best.owner,
                float(random.choice(nearest)) if run and len(nearest) else best.mean_days_off,
                penalties(problem, heat * float(random.choice(tuning.restart_harshness))),
                open_allowed=open_allowed,
                measure_shift=_any_measure_shift(search) if run and is_balanced(problem) else 0.0,
                mean_credit=_any_mean_credit(search) if open_allowed and run else None,
            )
            for run in range(tuning.restart_runs)
        ]
        hot = max(heat * hottest(problem), 2 * best.inequity**2)
        pairs = int(effort * tuning.restart_pairs_per_member * len(problem.member_class))
        cool(search, aims, Schedule(hot, 10 * tuning.cold, pairs, tuning.restart_time_share))


def _any_mean_credit(search: BaseSearch) -> float:
    """Which seats stay open decides the mean, so it can be a seat's worth from the best roster's."""
    credit = search.best.credit
    return float(
        search.best.mean_credit
        + search.random.uniform(-1, 1) * search.problem.seats.credit.max() / len(credit)
    )


def _any_measure_shift(search: BaseSearch) -> Floats:
    """Two pairings that share a day count it once, so a total of days can differ from the best roster's."""
    counts_days, crew = search.problem.measures.day_mask != 0, len(search.problem.member_class)
    shift: Floats = counts_days * search.random.uniform(-2, 2, len(counts_days)) * ONE / crew
    return shift
