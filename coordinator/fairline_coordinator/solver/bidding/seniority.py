"""Strict seniority: the most points for each member in turn, keeping the seniors' points, not their lines.

Annealing runs at one temperature while a *front* moves down the seniority list. Members near it weigh more
and more, so they settle in order, among juniors whose lines are still fluid. Those behind it have their
points as a floor, and may still change to any line with as many (Achour et al., 2007).
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.candidates import STRICT, hottest
from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool, run_epoch
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.annealing import scaled, steered
from fairline_coordinator.solver.bidding.ceilings import prove_ceilings
from fairline_coordinator.solver.bidding.ejection import fresh_roster
from fairline_coordinator.solver.bidding.first_pick import FirstPicks
from fairline_coordinator.solver.bidding.inversions import remove_inversions
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Floats, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.search.annealing.bidding import BidPrices
from fairline_workers.search.annealing.task import Penalties

_FLOOR_WEIGHT, _LIMIT_WEIGHT = 1e4, 1e7  # In times the temperature: neither floors nor limits may give.
_LEAST_FAIRNESS = 1e-9
_CUT_SHORT = "The search of {} ended early, so a member may still gain by a re-deal with a junior."


def seek_by_seniority(search: BaseSearch, standing: Standing, order: Ints, name: str) -> Iterator[None]:
    """`order` holds the members, most senior first. Each is a class of their own."""
    tuning, classes = search.parameters.seniority, search.problem.member_class
    standing.ceilings, standing.least_cost = standing.best[classes].astype(np.int64), None
    standing.notes.append(warning := _CUT_SHORT.format(name or "the crew"))
    search.cost_of = lambda roster: (
        standing.excess(roster),
        *(-roster.points[order]).tolist(),
        roster.changes_cost,
    )
    search.is_best_possible = lambda roster: False  # Fairness among equals is always still to seek.
    for owner in search.earlier:
        search.offer(owner)
    front = _Front(search, standing, order)
    passes = tuning.passes_with_time_limit if search.options.time_limit else tuning.passes
    kept_back = (1 - tuning.time_share) * search.time_left() if search.options.time_limit else 0.0
    for _ in range(passes):
        before = search.best.points
        yield from front.sweep(search.best, kept_back)
        yield from remove_inversions(search, order)
        if (before == search.best.points).all() or search.time_left() <= kept_back:
            break
    if len(order) <= search.parameters.bidding.smallest_group:  # Its lines are too few to be fluid.
        for _ in range(search.parameters.bidding.restarts):
            yield from front.sweep(fresh_roster(search), kept_back)
    _even_out(search, standing)
    if (yield from remove_inversions(search, order)):
        standing.notes.remove(warning)
    yield from prove_ceilings(search, standing, order)


def _usual_wishes(problem: Problem) -> Floats:
    """By class: the mean points of a seat or a period that has any."""
    tables = (problem.wishes.class_seat_points, problem.wishes.class_period_points)
    totals = sum(np.abs(table).sum(axis=1, dtype=np.int64) for table in tables)
    usual: Floats = np.maximum(totals, 1) / np.maximum(
        sum(np.count_nonzero(table, axis=1) for table in tables), 1
    )
    return usual


def _with_floors(prices: BidPrices, classes: Ints, points: Ints) -> BidPrices:
    floor, under_floor = np.zeros((2, len(prices.best)))
    floor[classes], under_floor[classes] = points, _FLOOR_WEIGHT
    return prices._replace(floor=floor, under_floor=under_floor)


class _Front:
    def __init__(self, search: BaseSearch, standing: Standing, order: Ints) -> None:
        self._search, self._standing, self._tuning = search, standing, search.parameters.seniority
        self._order = order[standing.has_range[search.problem.member_class[order]]]
        self._classes, self._usual = search.problem.member_class[self._order], _usual_wishes(search.problem)
        self._prices = standing.prices(self._tuning.asking_share)._replace(change_weight=0.0)
        self._fairness = max(0.1 / max(standing.inequity_limit, 1.0) ** 2, _LEAST_FAIRNESS)

    def sweep(self, roster: Tally, kept_back: float) -> Iterator[None]:
        search, tuning = self._search, self._tuning
        picks = FirstPicks(search)
        most_pairs = min(tuning.pairs_per_epoch, tuning.pairs_per_line * len(roster.credit))
        for place, (member, crew_class) in enumerate(
            zip(self._order.tolist(), self._classes.tolist(), strict=True)
        ):
            for epoch in range(tuning.epochs_per_member if place else tuning.epochs_for_the_first):
                if (
                    epoch % tuning.epochs_per_pick == 1
                    and roster.points[member] < self._standing.best[crew_class]
                ):
                    roster = picks.pick(roster, member, self._order[:place])
                if roster.points[member] >= self._standing.best[crew_class]:
                    break
                if search.time_left() <= kept_back:
                    search.hurried = True
                    return
                epochs_left = tuning.epochs_per_member * (len(self._order) - place)
                affordable = search.pairs_per_second * (search.time_left() - kept_back) / epochs_left
                search.hurried |= affordable < most_pairs
                roster = self._epoch(roster, place, math.ceil(min(most_pairs, affordable)))
            # A pass that has fallen behind the best roster for a senior could never be chosen.
            settled = self._order[: place + 1]
            if (
                self._standing.excess(roster)
                or roster.points[settled].tolist() < search.best.points[settled].tolist()
            ):
                roster = search.best
            if place % tuning.window == 0:
                yield

    def _epoch(self, roster: Tally, place: int, pairs: int) -> Tally:
        search, tuning, began = self._search, self._tuning, time.monotonic()
        behind = np.maximum(np.arange(len(self._classes)) - place, 0) / tuning.window
        weights = tuning.last_weight * (tuning.first_weight / tuning.last_weight) ** np.minimum(behind, 3)
        linear, asking = np.zeros(len(self._usual)), np.zeros(len(self._usual), np.bool_)
        linear[self._classes[place:]] = (weights / self._usual[self._classes])[place:]
        short = roster.points[self._order] < self._standing.best[self._classes]
        asking[self._classes[place:]] = (short & (behind <= 0.5))[place:]
        prices = _with_floors(self._prices, self._classes[:place], roster.points[self._order[:place]])
        scale = 1 / self._fairness
        prices = scaled(prices._replace(linear=linear, asking=asking), scale)
        limits = Penalties(scale * _LIMIT_WEIGHT, scale * _LIMIT_WEIGHT, 0.0)
        aim = Aim(roster.owner, roster.mean_days_off, limits, open_allowed=roster.open_seats, bids=prices)
        (annealed,) = run_epoch(search, [aim], [roster], np.array([scale]), pairs)
        if math.isfinite(limit := self._standing.inequity_limit):
            weight = steered(self._fairness, annealed, limit, search.parameters.bidding)
            self._fairness = min(max(weight, _LEAST_FAIRNESS), 1.0)
        search.pairs_per_second = pairs / max(time.monotonic() - began, 1e-6)
        search.report(Stage.BIDDING)
        return annealed


def _even_out(search: BaseSearch, standing: Standing) -> None:
    """Among rosters with the same points for everybody, seek the fairer and the less changed."""
    best, problem, tuning = search.best, search.problem, search.parameters.annealing
    prices = standing.prices(0.0)._replace(linear=np.zeros_like(standing.best))
    prices = scaled(_with_floors(prices, problem.member_class, best.points), STRICT.seat)._replace(
        change_weight=1.0
    )
    limits = STRICT._replace(minute=STRICT.seat * _LIMIT_WEIGHT, day=STRICT.seat * _LIMIT_WEIGHT)
    aim = Aim(best.owner, best.mean_days_off, limits, open_allowed=best.open_seats, bids=prices)
    pairs = search.parameters.seniority.fairness_pairs_per_member * len(best.credit)
    cool(search, [aim], Schedule(hottest(problem), tuning.survey_cold, pairs, time_share=0.1))
