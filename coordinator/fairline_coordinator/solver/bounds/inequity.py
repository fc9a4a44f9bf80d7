"""A proven lower bound on the inequity of a base, over every mean of days off.

The total of days off is a whole number within known limits. Each total gets its own bound, and the least of
them holds for the base.
"""

import numpy as np

from fairline_coordinator.solver.bounds.rounding import balance_floor, credit_floor, days_off_floors
from fairline_coordinator.solver.bounds.worked_days import total_days_off_range
from fairline_workers.problem.arrays import Floats, Problem, days_off_targets, most_days_off

_ROUNDING = 1e-6  # Minutes given up so that floating point never lifts a bound over the truth.
_NOISE = 1e-13  # The same, as a share of the terms of a sum.
_HALVINGS = 32
_LARGEST_TABLE = 500_000


class InequityBound:
    """Starts from the fact that minutes and days are whole, and rises with each relaxation."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._crew = problem, len(problem.member_class)
        self._day_weight = problem.day_weight
        member_shares = problem.classes.share[problem.member_class]
        self._share_spread = float(member_shares.std())
        totals = np.array(total_days_off_range(problem), np.float64)
        self._means = totals / self._crew
        self._balance = balance_floor(problem) / self._crew
        whole_units = credit_floor(problem) + days_off_floors(problem, totals)
        self._by_mean = np.sqrt(whole_units / self._crew + self._balance)

    def add(self, mean_days_off: float, total_cost: float) -> None:
        """Take in that every roster's cost of credit and days off about this mean is `total_cost` or more.

        Measured about a mean that is `distance` minutes' worth from its own, a roster's mean cost is its
        squared inequity plus distance². Unequal shares add a cross term, which Cauchy-Schwarz limits.
        """
        distance = np.sqrt(self._day_weight) * np.abs(self._means - mean_days_off)
        implied = (
            np.sqrt(np.maximum(total_cost / self._crew - distance**2, 0)) - distance * self._share_spread
        )
        self._by_mean = np.maximum(self._by_mean, np.sqrt(np.maximum(implied, 0) ** 2 + self._balance))

    def add_least_values(self, least: Floats, constant: float, inequity: float) -> None:
        """Take in that credit costs any roster `constant` plus a value for each line, or more.

        `least` holds those values by class and by the days that its seats add. Each total of days off gets
        its own best multiplier, by bisection. Totals that cannot beat `inequity` are left as they are.
        """
        problem, size, usable = self._problem, self._problem.classes.size, np.isfinite(least)
        days_off = most_days_off(problem)[:, None] - np.flatnonzero(usable.any(axis=0))
        if not usable.any(axis=1).all():
            return
        steepest = 2 * (np.ptp(least[usable]) + self._day_weight * (np.ptp(days_off) + 1) ** 2) + 1
        least, doubtful = least[:, usable.any(axis=0)], np.flatnonzero(self._by_mean < inequity)
        for totals in np.array_split(doubtful, len(doubtful) * least.size // _LARGEST_TABLE + 1):
            targets = np.array([days_off_targets(problem, mean) for mean in self._means[totals]])
            values = least + self._day_weight * (days_off - targets.reshape(-1, len(size), 1)) ** 2
            total, price, step = np.rint(self._means[totals] * self._crew), np.zeros(len(totals)), steepest
            proven = np.zeros(len(totals))
            for _ in range(_HALVINGS):
                priced = values - price[:, None, None] * days_off
                chosen = priced.argmin(axis=2)
                least_values = np.take_along_axis(priced, chosen[..., None], axis=2)[..., 0]
                noise = _NOISE * (abs(constant) + np.abs(least_values) @ size)
                proven = np.maximum(proven, constant + price * total + least_values @ size - noise)
                step /= 2
                price += step * np.sign(total - days_off[np.arange(len(size)), chosen] @ size)
            self._by_mean[totals] = np.maximum(
                self._by_mean[totals], np.sqrt(proven / self._crew + self._balance)
            )

    @property
    def value(self) -> float:
        return max(float(self._by_mean.min()) - _ROUNDING, 0.0) if len(self._means) else 0.0

    @property
    def weakest_mean(self) -> float:
        return float(self._means[self._by_mean.argmin()])

    def means_below(self, inequity: float) -> Floats:
        """The means at which a fairer roster may exist."""
        return self._means[self._by_mean < inequity - _ROUNDING]

    def near(self, mean_days_off: float) -> float:
        """The bound for rosters whose mean is within half a day of this one."""
        return float(self._by_mean[np.abs(self._means - mean_days_off) <= 0.5].min(initial=np.inf))


def most_squares_about(problem: Problem, mean_days_off: float, inequity: float) -> float:
    """The most that credit and days off can cost about that mean, in a complete roster with that inequity."""
    crew, totals = len(problem.member_class), total_days_off_range(problem)
    furthest = max(abs(total / crew - mean_days_off) for total in (totals.start, totals.stop - 1))
    distance = np.sqrt(problem.day_weight) * furthest
    spread = problem.classes.share[problem.member_class].std()
    return float(crew * ((inequity + distance * spread) ** 2 + distance**2) - balance_floor(problem))
