"""The master's objective for bids, and the limit on inequity as a load that each line puts on one row."""

import math

from fairline_coordinator.solver.bidding.costs import SCALE, BidCosts, bid_costs
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.bounds.inequity import most_squares_about
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.objective import quadratic_costs
from fairline_workers.problem.arrays import Problem
from fairline_workers.problem.tally import Tally


class BidGoal:
    """`fairness` is the weight with which annealing kept the limit on inequity, or 0 to leave that out.

    Loads are squared deviations of credit and days off, about the mean that `roster` has, over `capacity`.
    No complete roster within the limit, whatever its mean, has more than the `surest_load`.
    """

    def __init__(self, problem: Problem, standing: Standing, roster: Tally, fairness: float) -> None:
        self._problem, self._standing, self._mean = problem, standing, roster.mean_days_off
        self.plain, self._squares = bid_costs(problem, standing), quadratic_costs(problem, self._mean)
        self.dearest, self.first_weight = self.plain.dearest(), SCALE * fairness
        self.capacity, self.surest_load = math.inf, 0.0
        if fairness:
            limit = standing.inequity_limit
            self.capacity = max(len(roster.credit) * limit**2 - roster.balance_cost, 1.0)
            self.surest_load = most_squares_about(problem, self._mean, limit) / self.capacity

    def load(self, column: Column) -> float:
        return self._squares.cost(column) / self.capacity if self.first_weight else 0.0

    def costs(self, weight: float) -> BidCosts:
        """With the squared deviations at that weight."""
        return bid_costs(self._problem, self._standing, weight, self._mean) if weight else self.plain
