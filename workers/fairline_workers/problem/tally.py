"""The figures of a roster in seat numbers, for steering a search. The audit has the last word."""

from dataclasses import dataclass

import numpy as np

from fairline_workers.problem.arrays import OPEN, Flags, Floats, Ints, Problem, days_off_targets


@dataclass(frozen=True)
class Tally:
    """Totals of a roster whose lines have no overlap and no run that is too long."""

    owner: Ints  # Of each seat.
    credit: Ints  # This and the next three are per member.
    days_off: Ints
    line_cost: Floats  # Squared minutes from the member's share of the roster's own totals.
    outside_limits: np.ndarray  # Credit or days off break a rule.
    open_seats: int
    overworked: int  # Lines with too much credit or too few days off.
    minutes_short: int  # Of the credit floor, over all lines.
    changes_cost: float  # Squared minutes.

    @property
    def legal(self) -> bool:
        return not self.open_seats and not self.outside_limits.any()

    @property
    def inequity(self) -> float:
        return float(np.sqrt(self.line_cost.mean()))

    @property
    def mean_days_off(self) -> float:
        return float(self.days_off.mean())

    @property
    def score(self) -> float:
        """The inequity, with the price of any changes to a published roster."""
        return float(np.sqrt((self.line_cost.sum() + self.changes_cost) / len(self.line_cost)))

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better: legal lines come first, then cover, then fairness."""
        return self.overworked, self.minutes_short > 0, self.open_seats, self.minutes_short, self.score


def tally(problem: Problem, owner: Ints) -> Tally:
    classes, of_member = problem.classes, problem.member_class
    taken = np.flatnonzero(owner != OPEN)
    credit, worked = classes.fixed_credit[of_member], classes.fixed_days[of_member]
    np.add.at(credit, owner[taken], problem.seats.credit[taken])
    np.bitwise_or.at(worked, owner[taken], problem.seats.days[taken])
    days_off = classes.free_days[of_member] - np.bitwise_count(worked & problem.horizon)
    credit_gap = credit - classes.share[of_member] * credit.mean()
    days_gap = days_off - days_off_targets(problem, float(days_off.mean()))[of_member]
    short = np.maximum(classes.min_credit[of_member] - credit, 0)
    overworked = (credit > classes.max_credit[of_member]) | (days_off < problem.min_days_off)
    return Tally(
        owner=owner,
        credit=credit,
        days_off=days_off,
        line_cost=credit_gap**2 + problem.day_weight * days_gap**2,
        outside_limits=overworked | (short > 0),
        open_seats=len(owner) - len(taken),
        overworked=int(overworked.sum()),
        minutes_short=int(short.sum()),
        changes_cost=problem.change_cost and problem.change_cost * int(away_from_home(problem, owner).sum()),
    )


def away_from_home(problem: Problem, owner: Ints) -> Flags:
    home = problem.seats.home
    away: Flags = (home != OPEN) & (home != np.append(problem.member_class, OPEN)[owner])
    return away
