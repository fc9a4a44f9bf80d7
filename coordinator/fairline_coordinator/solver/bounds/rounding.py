"""The inequity that is forced because minutes, days and other amounts come in whole units."""

import numpy as np

from fairline_coordinator.solver.bounds.worked_days import worked_days_range
from fairline_workers.problem.arrays import Floats, Ints, Problem
from fairline_workers.rules.totals import ONE

_LARGEST_TABLE = 2_000_000


def rounding_cost(share: Floats, ahead: Floats, size: Ints, totals: Floats) -> Floats:
    """For each total, the least sum of squares by which whole numbers adding up to it miss their targets.

    A member's target is their `share` of the total and all that is `ahead`, less what they are ahead.
    """
    (share, ahead), kind = np.unique(np.array([share, ahead]), axis=1, return_inverse=True)
    counts = np.bincount(kind.ravel(), size)
    costs = np.zeros(len(totals))
    rows = max(_LARGEST_TABLE // len(share), 1)
    for first in range(0, len(totals), rows):
        means = (totals[first : first + rows] + ahead @ counts) / (share @ counts)
        fraction = (np.outer(means, share) - ahead) % 1.0
        order = np.argsort(-fraction, axis=1)
        fraction, members = np.take_along_axis(fraction, order, axis=1), counts[order]
        rounded_up = np.rint((fraction * members).sum(axis=1, keepdims=True))
        up = np.clip(rounded_up - (members.cumsum(axis=1) - members), 0, members)
        costs[first : first + rows] = (up * (1 - fraction) ** 2 + (members - up) * fraction**2).sum(axis=1)
    return costs


def credit_floor(problem: Problem) -> float:
    classes = problem.classes
    total = np.array([problem.seats.credit.sum() + classes.fixed_credit @ classes.size], np.float64)
    return rounding_cost(classes.share, classes.credit_ahead, classes.size, total).item()


def days_off_floors(problem: Problem, totals: Floats) -> Floats:
    """For each total of days off. Those are shared out as the days that are not off."""
    classes = problem.classes
    return problem.day_weight * rounding_cost(classes.share, classes.days, classes.size, -totals)


def balance_floor(problem: Problem) -> float:
    measures, size, floor = problem.measures, problem.classes.size, 0.0
    for column in np.flatnonzero(measures.weight):
        amounts, days = measures.seat_amount[:, column], measures.day_mask.item(column)
        unit = ONE if days else int(np.gcd.reduce(amounts, initial=0)) or ONE
        totals = np.array(worked_days_range(problem, days) if days else [amounts.sum() // unit], np.float64)
        ahead = (measures.class_ahead[:, column] + measures.class_fixed[:, column]) / unit
        costs = rounding_cost(measures.class_share, ahead, size, totals)
        floor += measures.weight[column] * unit**2 * float(costs.min() if len(costs) else 0.0)
    return floor
