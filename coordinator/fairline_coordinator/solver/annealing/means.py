"""Which means of days off a complete roster can have, and which are worth aiming at.

Two pairings that share a calendar day free a day, so the mean is a decision.
"""

import math

import numpy as np

from fairline_coordinator.solver.bounds.worked_days import total_days_off_range
from fairline_workers.problem.arrays import Problem

_FAR = 0.2  # Days.


def whole_means(problem: Problem, near: float) -> list[float]:
    """Those at which most members can be exactly equal, nearest first."""
    shares, counts = np.unique(problem.classes.share[problem.member_class], return_counts=True)
    share = float(shares[counts.argmax()])
    days = problem.mean_days
    means = (days - worked / share for worked in range(math.ceil(days * share) + 1))
    return sorted(means, key=lambda mean: abs(mean - near))


def target_means(problem: Problem, natural_mean: float, whole_targets: int) -> list[float]:
    """The nearest whole means that a complete roster can have, and the mean that a roster has anyway.

    Where no whole mean is in reach, aiming at one beyond the far end draws the roster to that end.
    """
    totals, crew = total_days_off_range(problem), len(problem.member_class)
    if not totals or problem.day_weight == 0:
        return [natural_mean]
    least, most = totals[0] / crew, totals[-1] / crew
    reachable = [mean for mean in whole_means(problem, natural_mean) if least - 1e-9 <= mean <= most + 1e-9]
    natural = min(max(natural_mean, least), most)
    beyond = [
        nearest
        for end in (least, most)
        if not reachable and abs(end - natural) > _FAR and (nearest := whole_means(problem, end)[0])
    ]
    return list(dict.fromkeys([*reachable[:whole_targets], natural, *beyond]))
