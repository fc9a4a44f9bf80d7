"""The legal line with the most points, by pricing with no duals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairline_workers.pricing.completion import Completion, sweep
from fairline_workers.pricing.finder import LineFinder
from fairline_workers.pricing.network import Network, Subproblem, legal_windows, open_network
from fairline_workers.pricing.slopes import slopes_for_wishes
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem, longest_line
from fairline_workers.rules.totals import ONE, room_left

_FIRST_STEPS = 100_000  # A search that needs more may be held up by a limit that its bounds know nothing of.
_SECTIONS, _GOLDEN = 22, 0.382
_GUESSES, LINES_A_GUESS = 5, 6  # Heuristic searches, and the lines that each may find.


class Richest(NamedTuple):
    """A legal line with so many `points`. No legal line has more than the `ceiling`."""

    line: tuple[int, ...]
    points: int
    ceiling: int


class Points(NamedTuple):
    of_seats: Ints
    periods: Ints
    of_periods: Ints

    def of(self, problem: Problem, line: Sequence[int]) -> int:
        flown = np.bitwise_or.reduce(problem.seats.days[list(line)])
        return int(self.of_seats[list(line)].sum() + self.of_periods[self.periods & flown == 0].sum())


def richest_line(
    problem: Problem,
    finder: LineFinder,
    crew_class: int,
    points: Points,
    known: tuple[int, ...] | None,
    steps: int,
) -> Richest | None:
    """`known` is a legal line. None if there is no such line, and none was found."""
    return _seek(_Quest(problem, finder, crew_class, points, known), steps)


def richer_line(
    problem: Problem,
    finder: LineFinder,
    crew_class: int,
    points: Points,
    least: int,
    available: Flags,
    steps: int,
) -> Richest | None:
    """Among the `available` seats, and with at least so many points. None if none was found."""
    quest = _Quest(problem, finder, crew_class, points, None)
    quest.to_beat, quest.available = least - 1, available
    return _seek(quest, steps)


def _seek(quest: "_Quest", steps: int) -> Richest | None:
    prices = np.zeros(0)
    if not quest.search(prices, min(steps, _FIRST_STEPS)):
        if steps > _FIRST_STEPS:
            prices = quest.room_prices()
        for _ in range(_GUESSES):
            before = quest.to_beat
            if quest.search(prices, 0) or quest.to_beat == before:
                break
        if steps > _FIRST_STEPS and quest.to_beat < quest.ceiling:
            quest.search(prices, steps)
    return (
        None
        if quest.line is None
        else Richest(quest.line, quest.to_beat, max(int(quest.ceiling), quest.to_beat))
    )


class _Quest:
    """The best line so far, and a ceiling that each search may lower."""

    def __init__(
        self,
        problem: Problem,
        finder: LineFinder,
        crew_class: int,
        points: Points,
        known: tuple[int, ...] | None,
    ) -> None:
        self._problem, self._finder, self._class, self._points = problem, finder, crew_class, points
        self.line, self.ceiling = known, np.inf
        self.available = np.ones(len(points.of_seats), np.bool_)
        if known is None:
            fewest = (
                longest_line(problem) * points.of_seats.min(initial=0)
                + np.minimum(points.of_periods, 0).sum()
            )
            self.to_beat = int(fewest) - 1
        else:
            self.to_beat = points.of(problem, known)

    def search(self, prices: Floats, steps: int) -> bool:
        """Heuristically if there are no `steps`. Returns whether the line in hand is now proven the best."""
        network, tables, wanted = self._swept(prices)
        wanted = wanted._replace(whole_values=True, columns=1 if steps else LINES_A_GUESS)
        lines, bound, exact = self._finder.price(network, tables, wanted, steps)
        for line in lines:
            if (found := self._points.of(self._problem, line)) > self.to_beat:
                self.line, self.to_beat = line, found
        self.ceiling = self.to_beat if exact else min(self.ceiling, round(-bound))
        return self.to_beat >= self.ceiling

    def room_prices(self) -> Floats:
        """Multipliers on the limited measures that lower the sweep's ceiling most, one measure at a time."""
        measures, room = self._problem.measures, room_left(self._problem, self._class)
        largest = max(
            np.abs(each).max(initial=0) for each in (self._points.of_seats, self._points.of_periods)
        )
        prices = np.zeros(len(room))
        for measure in np.flatnonzero(np.isfinite(room)).tolist():
            amounts = np.abs(measures.seat_amount[:, measure]) / ONE
            low, high = 0.0, 2 * largest / (float(np.median(amounts[amounts > 0])) if amounts.any() else 1.0)
            free = self._bound_at(prices, measure, 0.0)
            for _ in range(_SECTIONS):
                lower, higher = low + _GOLDEN * (high - low), high - _GOLDEN * (high - low)
                if self._bound_at(prices, measure, lower) >= self._bound_at(prices, measure, higher):
                    high = higher
                else:
                    low = lower
            prices[measure] = high if self._bound_at(prices, measure, high) > free + 1e-6 else 0.0
        return prices if prices.any() else prices[:0]

    def _bound_at(self, prices: Floats, measure: int, price: float) -> float:
        prices[measure] = price
        network, tables, wanted = self._swept(prices)
        return self._finder.price(network, tables, wanted, 1).bound

    def _swept(self, prices: Floats) -> tuple[Network, Completion, Subproblem]:
        """A line's value is minus its points. A day that a measure counts is a period with its price."""
        problem, points, measures = self._problem, self._points, self._problem.measures
        duals, constant = points.of_seats.astype(np.float64), -float(points.of_periods.sum())
        periods, costs = points.periods.tolist(), points.of_periods.astype(np.float64).tolist()
        for measure in np.flatnonzero(prices):
            duals -= prices[measure] * measures.seat_amount[:, measure] / ONE
            constant -= prices[measure] * room_left(problem, self._class)[measure]
            counted = int(measures.day_mask[measure] & ~problem.classes.fixed_days[self._class])
            days = [1 << day for day in range(counted.bit_length()) if counted >> day & 1]
            periods, costs = periods + days, costs + [prices[measure]] * len(days)
        network = open_network(duals)._replace(
            available=self.available,
            periods=np.array(periods, np.int64),
            period_costs=np.array(costs, np.float64),
            room_prices=prices.copy(),
        )
        wanted = Subproblem(
            self._class, *legal_windows(problem, self._class), float(constant), float(-self.to_beat), 1
        )
        tables = self._finder.empty_tables(network, [wanted], slopes_for_wishes(problem, network))
        sweep(problem, network, tables, self._class)
        return network, tables, wanted
