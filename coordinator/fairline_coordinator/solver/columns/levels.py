"""The thesis's step cost: five nested flexibility levels (4.6, 4.18 to 4.23)."""

import math

import numpy as np

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.objective import Level, LineCosts
from fairline_workers.pricing.network import Parabola
from fairline_workers.problem.arrays import Ints, Problem, credit_targets, days_off_targets

LEVELS = 5


def step_costs(problem: Problem, mean_days_off: float) -> LineCosts:
    classes = problem.classes
    credit, days_off = credit_targets(problem), np.rint(days_off_targets(problem, mean_days_off))
    days_touched = np.bitwise_count(problem.seats.days)
    densest = max(float((problem.seats.credit / days_touched).max(initial=0)), 1.0)
    levels = []
    for index in range(len(classes.size)):
        least_credit, least_off = classes.min_credit.item(index), classes.min_days_off.item(index)
        # The thesis deduces its most days off from the rules: here, from the fewest days that earn the floor.
        most_off = round(classes.days.item(index)) - math.ceil(least_credit / densest)
        credit_steps = _steps(credit.item(index), least_credit, classes.max_credit.item(index))
        day_steps = _steps(days_off.item(index), least_off, max(most_off, least_off))
        every_day_off = Parabola(least_off, classes.free_days.item(index), 0.0, 0.0, 0.0)
        # 4.22 and 4.23, in squared minutes: at the widest level days off cost as much as credit.
        weight = (max(_beta(credit_steps[-1]), 1.0) / max(_beta(day_steps[-1]), 1.0)) ** 2
        weight *= problem.day_weight > 0
        levels.append(
            [
                Level(
                    minutes,
                    days if weight and number < LEVELS else every_day_off,
                    _beta(minutes) ** 2 + weight * _beta(days) ** 2,
                )
                for number, (minutes, days) in enumerate(zip(credit_steps, day_steps, strict=True), start=1)
            ]
        )
    return LineCosts(levels)


def _steps(mean: float, least: int, most: int) -> list[Parabola]:
    """Flat costs over nested windows, of which the last is the rule's own."""
    mean = min(max(mean, least), most)
    windows = [
        (
            max(math.ceil(mean - math.ceil(level * (mean - least) / LEVELS)), least),
            math.floor(mean + math.floor(level * (most - mean) / LEVELS)),
        )
        for level in range(1, LEVELS)
    ]
    return [Parabola(low, high, float(mean), 0.0, 0.0) for low, high in (*windows, (least, most))]


def _beta(window: Parabola) -> float:
    return max(window.target - window.least, window.most - window.target)


def lines_per_level(costs: LineCosts, lines: list[Column]) -> Ints:
    counts = np.zeros(LEVELS, np.int64)
    for line in lines:
        fits = (
            math.isfinite(level.cost(line.credit, line.days_off)) for level in costs.levels[line.crew_class]
        )
        counts[next((number for number, fit in enumerate(fits) if fit), LEVELS - 1)] += 1
    return counts
