"""Which members annealing cannot place."""

import numpy as np

from fairline_coordinator.solver.parameters.annealing import AnnealingParameters
from fairline_workers.problem.arrays import (
    Flags,
    Ints,
    Problem,
    credit_targets,
    days_off_targets,
    most_days_off,
)
from fairline_workers.problem.tally import Tally


def stuck_members(roster: Tally, tuning: AnnealingParameters) -> Flags:
    stuck: Flags = roster.outside_limits | (
        roster.line_cost > tuning.stands_out * (np.median(roster.line_cost) + 0.5)
    )
    return stuck


def _unusual_need(problem: Problem, mean_days_off: float, tuning: AnnealingParameters) -> Flags:
    """Members whose fair line needs seats with rarely high or rarely low credit per day."""
    seats, classes = problem.seats, problem.classes
    thin, dense = np.quantile(seats.credit / np.bitwise_count(seats.days), tuning.usual_density)
    credit = credit_targets(problem) - classes.fixed_credit
    days = most_days_off(problem) - days_off_targets(problem, mean_days_off)
    unusual: Flags = (credit < thin * days) | (credit > dense * days)
    return unusual[problem.member_class]


def hard_members(
    problem: Problem,
    roster: Tally,
    mean_days_off: float,
    ever_stuck: Flags,
    tuning: AnnealingParameters,
    most: int | None = None,
) -> Ints:
    """Those who have been stuck, and their rivals for the rare seats, who would be stuck next."""
    hard = np.flatnonzero(ever_stuck | _unusual_need(problem, mean_days_off, tuning))
    worst_first = hard[np.lexsort((-roster.line_cost[hard], ~roster.outside_limits[hard]))]
    return np.sort(worst_first[: int(tuning.largest_hard_share * len(ever_stuck))][:most])
