"""What a line costs in the master when bids are what it seeks."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.objective import Level, LineCosts, quadratic_costs
from fairline_workers.pricing.network import Subproblem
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

    @property
    def curved(self) -> bool:
        return any(self.quadratic)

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
        points = float(min(points, best - _LEAST_SHORT * self.range[crew_class]))
        worth = self.linear[crew_class] + 2 * curvature * (best - points)
        constant = level.constant + self.of_points(crew_class, points) + worth * points
        return Subproblem(
            crew_class, level.credit, level.days_off, constant, cutoff, columns, worth, curvature, points
        )


def bid_costs(
    problem: Problem, standing: Standing, fairness: float = 0.0, mean_days_off: float = 0.0
) -> BidCosts:
    """`fairness` weighs the squared deviations about that mean. It and `change_cost` are scaled already."""
    plain = quadratic_costs(problem, mean_days_off, weight=fairness).with_changes(problem)
    linear, quadratic = (SCALE * standing.linear).tolist(), (SCALE * standing.quadratic).tolist()
    by_class = (standing.best.tolist(), linear, quadratic, standing.range.tolist())
    return BidCosts(plain.levels, plain.home, plain.change_cost, *by_class)


def pricing_changes(search: BaseSearch, standing: Standing) -> AbstractContextManager[BaseSearch]:
    """The search in which to price, where a change to a published roster costs what it does beside bids."""
    problem = search.problem
    if not problem.change_cost:
        return nullcontext(search)
    return search.within(problem._replace(change_cost=SCALE * standing.change_weight * problem.change_cost))
