"""What a line costs in the master when bids are what it seeks."""

import math
from dataclasses import dataclass, field

from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.objective import Level, LineCosts
from fairline_workers.pricing.network import Subproblem, legal_windows
from fairline_workers.problem.arrays import Problem

SCALE = (
    1e4  # From shares of a range to the size of squared minutes, for which the master's tolerances are set.
)
_LEAST_SHORT = 0.03  # Of a range. The tangent at the best points is flat, and would guide pricing nowhere.


@dataclass(frozen=True)
class BidCosts(LineCosts):
    """Each by class: the `best` points, and the weights of falling short of them."""

    best: list[float] = field(default_factory=list)
    linear: list[float] = field(default_factory=list)
    quadratic: list[float] = field(default_factory=list)
    range: list[float] = field(default_factory=list)

    def of_points(self, crew_class: int, points: float) -> float:
        short = self.best[crew_class] - points
        return short * (self.linear[crew_class] + self.quadratic[crew_class] * short)

    def cost(self, column: Column) -> float:
        return super().cost(column) + self.of_points(column.crew_class, column.points)

    def dearest(self) -> float:
        worst = (best - span for best, span in zip(self.best, self.range, strict=True))
        return super().dearest() + max(self.of_points(*each) for each in enumerate(worst))

    def subproblem(
        self, crew_class: int, level: Level, cutoff: float, columns: int, points: float
    ) -> Subproblem:
        """A convex cost is its tangent at the class's present points, and the curve above that."""
        curvature, best = self.quadratic[crew_class], self.best[crew_class]
        points = min(points, best - _LEAST_SHORT * self.range[crew_class]) if math.isfinite(points) else best
        worth = self.linear[crew_class] + 2 * curvature * (best - points)
        constant = level.constant + self.of_points(crew_class, points) + worth * points
        return Subproblem(
            crew_class, level.credit, level.days_off, constant, cutoff, columns, worth, curvature, points
        )


def bid_costs(problem: Problem, standing: Standing) -> BidCosts:
    """`problem.change_cost` must be in the same units already."""
    levels = [[Level(*legal_windows(problem, each))] for each in range(len(problem.classes.size))]
    plain = LineCosts(levels).with_changes(problem)
    linear, quadratic = (SCALE * standing.linear).tolist(), (SCALE * standing.quadratic).tolist()
    by_class = (standing.best.tolist(), linear, quadratic, standing.range.tolist())
    return BidCosts(plain.levels, plain.home, plain.change_cost, *by_class)
