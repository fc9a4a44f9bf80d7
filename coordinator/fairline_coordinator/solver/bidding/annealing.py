"""Anneals a roster for its bids, while two controls keep it near the limits.

The weight of fairness is a multiplier that follows the limit on inequity. The penalties rise while too many
lines are outside their limits, and fall while few are.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fairline_coordinator.solver.annealing.cooling import Aim, group_count, run_epoch
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.parameters.bidding import BiddingParameters
from fairline_model.progress import Stage
from fairline_model.records import BidPolicy
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.rules.totals import DAY_IN_MINUTES
from fairline_workers.search.annealing.bidding import BidPrices
from fairline_workers.search.annealing.task import Penalties

_TIE_BREAK = 1e-9  # The least weight of fairness, times the last temperature.


def usual_cost(problem: Problem, standing: Standing) -> float:
    """Of one wish that is met or not, under a linear cost."""
    total = count = 0.0
    for table in (problem.wishes.class_seat_points, problem.wishes.class_period_points):
        for weight, row in zip(standing.linear.tolist(), table, strict=True):
            total, count = total + weight * float(np.abs(row).sum()), count + np.count_nonzero(row)
    return total / count if total else 1.0


def most_wanted(problem: Problem, best_lines: Ints) -> Ints:
    """By class, the two seats of its best line that earn most, or OPEN for one that earns nothing."""
    points = np.take_along_axis(problem.wishes.class_seat_points, np.maximum(best_lines, 0), axis=1)
    wanted = np.full((len(best_lines), 2), OPEN)
    for row, seats, earned in zip(wanted, best_lines.tolist(), points.tolist(), strict=True):
        earning = {seat: each for seat, each in zip(seats, earned, strict=True) if seat >= 0 and each > 0}
        richest = sorted(earning, key=lambda seat: (-earning[seat], seat))[:2]
        row[: len(richest)] = richest
    return wanted


def scaled(prices: BidPrices, scale: float) -> BidPrices:
    costs = ("linear", "quadratic", "under_floor", "change_weight")
    return prices._replace(**{name: scale * getattr(prices, name) for name in costs})


def steered(fairness: float, roster: Tally, limit: float, tuning: BiddingParameters) -> float:
    """The weight of fairness for the next epoch, which brings the inequity toward the limit."""
    over = roster.inequity / max(tuning.limit_share * limit, 1e-6) - 1
    return fairness * math.exp(
        min(max(tuning.fairness_step * over, -tuning.largest_step), tuning.largest_step)
    )


@dataclass
class Run:
    """The stretch of the schedule to go through, from 0 at its hottest to 1, and the work to spend on it."""

    pairs_per_member: float
    time_share: float = 1.0  # Of the time left.
    begin: float = 0.0


class BidAnnealer:
    def __init__(self, search: BaseSearch, standing: Standing) -> None:
        self._search, self._standing, self._tuning = search, standing, search.parameters.bidding
        if standing.policy == BidPolicy.FAIR:
            self.hot, self.cold = self._tuning.fair_heat
        else:
            usual = usual_cost(search.problem, standing)
            self.hot, self.cold = (usual * heat for heat in self._tuning.total_heat)
        self._least_fairness = _TIE_BREAK * self.cold
        self.fairness = max(self.hot / max(standing.inequity_limit, 1.0) ** 2, self._least_fairness)
        self.penalty = 2 * self.hot  # Of a day outside a limit.
        self._prices = standing.prices(self._tuning.asking_share)
        self._wanted = most_wanted(search.problem, self._prices.best_lines)

    @property
    def limit_binds(self) -> bool:
        """Whether fairness, at the limit on inequity, weighs enough to be noticed."""
        limit = self._standing.inequity_limit
        return math.isfinite(limit) and self.fairness * max(limit, 1.0) ** 2 > self.cold / 10

    def anneal(self, roster: Tally, run: Run) -> Iterator[None]:
        """Every roster on the way is offered to the search."""
        search, tuning, crew = self._search, self._tuning, len(roster.credit)
        crowded = group_count(crew, search.parameters.annealing) >= tuning.crowded_groups
        per_epoch = tuning.crowded_epoch_pairs_per_member if crowded else tuning.epoch_pairs_per_member
        epochs = max(run.pairs_per_member / per_epoch, tuning.fewest_epochs)
        most_pairs = pairs = max(int(run.pairs_per_member * crew / epochs), 1)
        timed = math.isfinite(search.time_left())
        kept_back, done, turn_ends = (1 - run.time_share) * search.time_left() if timed else 0.0, 0.0, 0
        while done < 1 and not search.must_stop and not search.optimal:
            began, seconds = time.monotonic(), max(search.time_left() - kept_back, 1e-6)
            if timed:
                epochs_left = max((1 - done) * tuning.fewest_epochs, 1)
                pairs = min(most_pairs, max(int(search.pairs_per_second * seconds / epochs_left), crew))
            roster = self._epoch(roster, run.begin + (1 - run.begin) * done, pairs)
            spent = time.monotonic() - began
            search.pairs_per_second = pairs / max(spent, 1e-6)
            by_work, by_clock = pairs / most_pairs / epochs, (1 - done) * spent / seconds * 1.03
            search.hurried |= by_clock > by_work
            done += max(by_work, by_clock, tuning.last_stretch * (done > 1 - tuning.last_stretch) * timed / 3)
            search.report(Stage.BIDDING)
            if (turn_ends := turn_ends + 1) % tuning.epochs_per_turn == 0:
                yield
        self.quench(roster, pairs)

    def quench(self, roster: Tally, pairs: int) -> None:
        """Bring a roster back within its limits, at the last temperature."""
        search, penalty, fairness = self._search, self.penalty, self.fairness
        for _ in range(self._tuning.quenching_epochs):
            illegal, unfair = self._illegal_lines(roster) > 0, self._standing.excess(roster) > 0
            if search.must_stop or not (illegal or unfair):
                break
            self.penalty, self.fairness = self.penalty * (1 + illegal), self.fairness * (1 + unfair / 10)
            roster = self._epoch(roster, 1.0, pairs)
        self.penalty, self.fairness = penalty, fairness

    def _illegal_lines(self, roster: Tally) -> int:
        """Beyond those that the best roster too leaves outside their limits, which may be past help."""
        return int(roster.outside_limits.sum() - self._search.best.outside_limits.sum())

    def _epoch(self, roster: Tally, progress: float, pairs: int) -> Tally:
        search, scale = self._search, 1 / self.fairness
        prices = scaled(self._prices, scale)
        penalties = Penalties(scale * self.penalty / DAY_IN_MINUTES, scale * self.penalty, 0.0)
        aim = Aim(roster.owner, roster.mean_days_off, penalties, open_allowed=roster.open_seats, bids=prices)
        aim = replace(aim, wanted=self._wanted)
        temperature = scale * self.hot * (self.cold / self.hot) ** progress
        (annealed,) = run_epoch(search, [aim], [roster], np.array([temperature]), pairs)
        self._steer(annealed, progress)
        return annealed

    def _steer(self, roster: Tally, progress: float) -> None:
        tuning, limit = self._tuning, self._standing.inequity_limit
        if math.isfinite(limit):
            self.fairness = min(
                max(steered(self.fairness, roster, limit, tuning), self._least_fairness), self.hot
            )
        illegal = self._illegal_lines(roster)
        too_many = illegal > tuning.illegal_share * max(1 - progress / tuning.legal_from, 0) * len(
            roster.credit
        )
        factor = tuning.penalty_step if too_many else tuning.penalty_step**-0.25
        self.penalty = min(max(self.penalty * factor, tuning.least_penalty * self.hot), 1e6 * self.hot)
