"""What a line costs in the master, in squared minutes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fairline_coordinator.solver.columns.column import Column
from fairline_workers.pricing.network import Parabola
from fairline_workers.problem import Problem, credit_targets, days_off_targets


class Level(NamedTuple):
    """The lines of one subproblem, and their cost."""

    credit: Parabola
    days_off: Parabola
    constant: float = 0.0

    def cost(self, credit: int, days_off: int) -> float:
        return self.constant + _at(self.credit, credit) + _at(self.days_off, days_off)


def _at(curve: Parabola, amount: int) -> float:
    gap = amount - curve.target
    return (
        gap * gap * (curve.under if gap < 0 else curve.over)
        if curve.least <= amount <= curve.most
        else math.inf
    )


def _cheapest_amount(curve: Parabola) -> int:
    return min(max(round(curve.target), curve.least), curve.most)


@dataclass(frozen=True)
class LineCosts:
    """For each class, its levels from the tightest to the widest. Only legal lines have a finite cost."""

    levels: list[list[Level]]

    def cost(self, column: Column) -> float:
        return min(level.cost(column.credit, column.days_off) for level in self.levels[column.crew_class])

    def least_cost(self, crew_class: int) -> float:
        return min(
            level.cost(_cheapest_amount(level.credit), _cheapest_amount(level.days_off))
            for level in self.levels[crew_class]
        )


def exact_costs(problem: Problem, mean_days_off: float) -> LineCosts:
    """The thesis's objective 4.1 about a given mean, times the size of the crew."""
    classes, weight = problem.classes, problem.day_weight
    credit, days_off = credit_targets(problem), days_off_targets(problem, mean_days_off)
    return LineCosts(
        [
            [
                Level(
                    Parabola(
                        classes.min_credit.item(index),
                        classes.max_credit.item(index),
                        credit.item(index),
                        1.0,
                        1.0,
                    ),
                    Parabola(
                        problem.min_days_off,
                        classes.free_days.item(index),
                        days_off.item(index),
                        weight,
                        weight,
                    ),
                )
            ]
            for index in range(len(classes.size))
        ]
    )
