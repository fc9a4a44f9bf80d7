"""The figures of a roster in seat numbers, for steering a search. The audit has the last word."""

from dataclasses import dataclass

import numpy as np

from fairline_workers.jit import kernel
from fairline_workers.problem.arrays import (
    Flags,
    Floats,
    Ints,
    Problem,
    credit_targets,
    days_off_targets,
    seats_by_member,
)
from fairline_workers.rules.line import Workspace, credit_and_days, line_faults, workspace
from fairline_workers.rules.seat_values import away_from_home
from fairline_workers.rules.totals import add_up, balance_cost, measure_count, standing
from fairline_workers.rules.totals import days_off as days_off_of
from fairline_workers.rules.wishes import line_points


@dataclass(frozen=True)
class Tally:
    """Totals of a roster whose lines have no overlap and no ineligible seat."""

    owner: Ints  # Of each seat.
    credit: Ints  # This and the next five are per member.
    days_off: Ints
    points: Ints  # In the member's unit.
    line_cost: Floats  # Squared minutes from the member's share of the roster's own totals.
    credit_cost: Floats  # The part of that which is due to credit.
    outside_limits: Flags  # The line breaks a rule.
    balance_cost: float  # The part of all lines' cost that is due to balanced measures.
    mean_credit: float  # With the ledger.
    measure_means: Floats  # Of each measure's standing.
    open_seats: int
    overworked: int  # Lines that are not sound.
    minutes_short: int  # Of the credit floor and what else lines lack, over all of them.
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
    of_member, (seats, first) = problem.member_class, seats_by_member(problem, owner)
    figures = np.zeros((5, len(of_member)), np.int64)
    means, balance = np.zeros(len(problem.measures.weight)), np.zeros(len(of_member))
    _add_up_lines(
        problem, seats, first, workspace(problem, int(np.diff(first).max())), figures, means, balance
    )
    credit, days_off, unsound, lacking, points = figures
    mean_credit = float((credit + problem.classes.credit_ahead[of_member]).mean())
    credit_gap = credit - credit_targets(problem, mean_credit)[of_member]
    days_gap = days_off - days_off_targets(problem, float(days_off.mean()))[of_member]
    return Tally(
        owner=owner,
        credit=credit,
        days_off=days_off,
        points=points,
        line_cost=credit_gap**2 + problem.day_weight * days_gap**2 + balance,
        credit_cost=credit_gap**2,
        outside_limits=unsound + lacking > 0,
        balance_cost=float(balance.sum()),
        mean_credit=mean_credit,
        measure_means=means,
        open_seats=len(owner) - len(seats),
        overworked=int(np.count_nonzero(unsound)),
        minutes_short=int(lacking.sum()),
        changes_cost=problem.change_cost and problem.change_cost * int(away_from_home(problem, owner).sum()),
    )


@kernel
def _add_up_lines(
    problem: Problem,
    seats: Ints,
    first: Ints,
    space: Workspace,
    figures: Ints,
    means: Floats,
    balance: Floats,
) -> None:
    crew = len(problem.member_class)
    for member in range(crew):
        crew_class, own = problem.member_class[member], seats[first[member] : first[member + 1]]
        credit, flown = credit_and_days(problem, crew_class, own, len(own))
        figures[0, member], figures[1, member] = credit, days_off_of(problem, crew_class, flown)
        figures[2, member], figures[3, member] = line_faults(problem, crew_class, own, len(own), space)
        figures[4, member] = line_points(problem, crew_class, own, len(own), flown)
        add_up(problem, own, len(own), space.sums)
        for measure in range(measure_count(problem)):
            means[measure] += standing(problem, crew_class, measure, space.sums, flown) / crew
    for member in range(crew if measure_count(problem) else 0):
        crew_class, own = problem.member_class[member], seats[first[member] : first[member + 1]]
        add_up(problem, own, len(own), space.sums)
        flown = credit_and_days(problem, crew_class, own, len(own))[1]
        balance[member] = balance_cost(problem, crew_class, space.sums, flown, means)
