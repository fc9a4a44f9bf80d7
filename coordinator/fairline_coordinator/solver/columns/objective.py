"""What a line costs in the master, in squared minutes."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from fairline_coordinator.solver.columns.column import Column
from fairline_workers.pricing.network import Parabola, Subproblem
from fairline_workers.problem.arrays import Ints, Problem, credit_targets, days_off_targets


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


@lru_cache(maxsize=4096)
def _cheapest_amount(curve: Parabola) -> int:
    near = (math.floor(curve.target), math.ceil(curve.target))
    return min((min(max(each, curve.least), curve.most) for each in near), key=lambda each: _at(curve, each))


@dataclass(frozen=True)
class LineCosts:
    """For each class, its levels from the tightest to the widest. Only legal lines have a finite cost."""

    levels: list[list[Level]]
    home: Sequence[int] = ()  # By seat, when re-planning.
    change_cost: float = 0.0

    def with_changes(self, problem: Problem) -> "LineCosts":
        """A line starts at the cost of losing all of its member's seats, and earns back those it keeps."""
        if not problem.change_cost:
            return self
        home = problem.seats.home.tolist()
        had = Counter(home)
        levels = [
            [level._replace(constant=level.constant + problem.change_cost * had[index]) for level in of_class]
            for index, of_class in enumerate(self.levels)
        ]
        return LineCosts(levels, home, problem.change_cost)

    @cached_property
    def _seats_at_home(self) -> Counter[int]:
        return Counter(self.home)

    def cost(self, column: Column) -> float:
        for level in self.levels[column.crew_class] if column.legal else ():
            if (cost := level.cost(column.credit, column.days_off)) < math.inf:
                kept = sum(self.home[seat] == column.crew_class for seat in column.seats if self.home)
                return cost - self.change_cost * kept
        return math.inf

    def subproblem(
        self, crew_class: int, level: Level, cutoff: float, columns: int, points: float
    ) -> Subproblem:
        """`points` are the mean of the class's lines in the master."""
        return Subproblem(crew_class, level.credit, level.days_off, level.constant, cutoff, columns)

    def least_total(self, demand: Ints) -> float:
        """What that many lines of each class cost if every one is ideal."""
        return sum(count * self.least_cost(each) for each, count in enumerate(demand.tolist()) if count)

    def dearest(self) -> float:
        """No line costs more."""
        corners = (
            level.cost(credit, days_off)
            for *_, level in self.levels
            for credit in (level.credit.least, level.credit.most)
            for days_off in (level.days_off.least, level.days_off.most)
        )
        return max(filter(math.isfinite, corners), default=0.0)

    def least_cost(self, crew_class: int) -> float:
        return -self.change_cost * self._seats_at_home[crew_class] + min(
            level.cost(_cheapest_amount(level.credit), _cheapest_amount(level.days_off))
            for level in self.levels[crew_class]
        )


def quadratic_costs(
    problem: Problem, mean_days_off: float, truncated: bool = False, weight: float = 1.0
) -> LineCosts:
    """The thesis's objective 4.1 about a given mean, times the size of the crew. Truncated, it is 4.8."""
    classes, under, over = problem.classes, weight * (not truncated), float(weight)
    credit_limits = zip(classes.min_credit.tolist(), classes.max_credit.tolist(), strict=True)
    credit = [
        Parabola(least, most, target, under, over)
        for (least, most), target in zip(credit_limits, credit_targets(problem).tolist(), strict=True)
    ]
    targets = days_off_targets(problem, mean_days_off).tolist()
    days_off = [
        Parabola(least, most, target, under * problem.day_weight, over * problem.day_weight)
        for least, most, target in zip(
            classes.min_days_off.tolist(), classes.free_days.tolist(), targets, strict=True
        )
    ]
    return LineCosts([[Level(*curves)] for curves in zip(credit, days_off, strict=True)])
