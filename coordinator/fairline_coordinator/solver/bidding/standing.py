"""What the search of one base knows about its bids, and what a roster costs under its policy."""

import math
from collections.abc import Sequence

import numpy as np

from fairline_model.awards import Reach
from fairline_model.records import BidPolicy
from fairline_workers.pricing.best_lines import Extremes
from fairline_workers.problem.arrays import Floats, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.search.annealing.bidding import BidPrices

_SLIGHT = 1e-9  # Of a cost or an inequity: what rounding may add.


def _overcharge(extremes: Sequence[Extremes | None], size: Ints) -> float:
    """The most by which ranges that are not exact can make the squares of the shortfall too high."""
    total = 0.0
    for each, members in zip(extremes, size.tolist(), strict=True):
        if each and not each.exact and (found := each.best.points + each.worst.points):
            widest, lowest = each.best.ceiling + each.worst.ceiling, each.best.points + each.worst.ceiling
            below = (lowest / found) ** 2 - (lowest / widest) ** 2
            total += members * max(below, ((each.best.ceiling - each.best.points) / found) ** 2)
    return total


class Standing:
    """Arrays are by class, and points in each class's own unit.

    A line that is `short` of the `best` points costs `linear` times that, and `quadratic` times its square.
    """

    def __init__(self, problem: Problem, policy: BidPolicy, extremes: Sequence[Extremes | None]) -> None:
        self.policy, self.extremes, self._problem = policy, extremes, problem
        figures = [
            (each.best.points, each.best.ceiling, -each.worst.points) if each else (0, 0, 0)
            for each in extremes
        ]
        found, ceiling, worst = np.array(figures, np.float64).T.copy()  # Contiguous, as the kernels expect.
        self.found: Floats = found  # The points of the best line.
        self.range: Floats = found - worst
        self.has_range = self.range > 0
        unit, size = problem.wishes.class_unit, problem.classes.size
        # The mean range in points as they were bid, which makes a cost under `total` a share too.
        self.points_per_cost = float((self.range * unit) @ size / max(self.has_range @ size, 1)) or 1.0
        if policy == BidPolicy.FAIR:
            self.best, self.linear = found, np.zeros(len(found))
            self.quadratic = self.has_range / np.maximum(self.range, 1) ** 2
        else:
            self.best, self.quadratic = ceiling, np.zeros(len(found))
            self.linear = np.array([each is not None for each in extremes]) * unit / self.points_per_cost
        self.uncertain_cost = _overcharge(extremes, size) if policy == BidPolicy.FAIR else 0.0
        self.inequity_limit = math.inf
        self.change_weight = 0.0  # The cost of a squared minute of changes to a published roster.
        self.least_cost: float | None = None  # Proven, of any complete roster.
        self.ceilings: Ints | None = None  # By member, under seniority.
        self.sought = False  # Whether the search has got as far as seeking the bids.
        self.reaches: dict[str, list[Reach]] = {}
        self.notes: list[str] = []

    def prices(self, asking_share: float) -> BidPrices:
        """For annealing, with no floors, and before they are scaled to squared minutes."""
        lines = [each.best.line if each and each.best.line else (-1,) for each in self.extremes]
        best_lines = np.array([np.resize(line, max(map(len, lines))) for line in lines], np.int64)
        no_floor = np.zeros_like(self.best)
        weights = (self.linear, self.quadratic, no_floor, no_floor)
        return BidPrices(self.best, *weights, self.has_range, best_lines, self.change_weight, asking_share)

    def line_costs(self, classes: Ints, points: Ints) -> Floats:
        short = np.maximum(self.best[classes] - points, 0)
        costs: Floats = short * (self.linear[classes] + self.quadratic[classes] * short)
        return costs

    def cost(self, roster: Tally) -> float:
        return float(self.line_costs(self._problem.member_class, roster.points).sum())

    def excess(self, roster: Tally) -> float:
        """Minutes over the limit on inequity."""
        return max(roster.inequity - self.inequity_limit - _SLIGHT, 0.0)

    def rank(self, roster: Tally) -> tuple[float, ...]:
        """Lower is better, among rosters that are as legal and as complete as each other."""
        return self.excess(roster), round(self.cost(roster) + self.change_weight * roster.changes_cost, 9)

    def is_best_possible(self, roster: Tally) -> bool:
        """Under `total` a roster's points are a multiple of what divides every member's."""
        units = self._problem.wishes.class_unit[self.has_range]
        grain = (
            np.gcd.reduce(units, initial=0) / self.points_per_cost if self.policy == BidPolicy.TOTAL else 0
        )
        gap = self.cost(roster) - (self.least_cost or 0.0)
        return bool(roster.legal and not self.excess(roster) and gap < max(0.999 * grain, 1e3 * _SLIGHT))
