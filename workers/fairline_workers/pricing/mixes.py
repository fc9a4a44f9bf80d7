"""Prices lines with their dates forgotten, as a knapsack over worked days and credit.

Seats with the same credit and days have one *shape*, and a *mix* says how many of each shape a line has.
It is built from *stints*: a seat, or several of which each begins on the day that the one before ends.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_workers.jit import inline, kernel
from fairline_workers.pricing.attainable import WORD, Bits
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Floats, Ints, Problem, credit_targets

Counts = NDArray[np.uint8]


class Stints(NamedTuple):
    """A mix has at most one stint from each turn. A stint that it may have twice is offered in two turns."""

    credit: Ints
    days: Ints  # Worked, inside the horizon.
    shapes: Counts  # (stints, shapes)
    offered: Ints  # The stints of each turn, one turn after another.
    turn_begins: Ints  # (turns + 1,) in `offered`.
    class_own_days: Ints  # How many days of its own work a class's seats may touch, and so have for nothing.


class Mixes(NamedTuple):
    """By class and by the days that its seats add: the least cost of credit less the duals, and its mix."""

    value: Floats
    shapes: Counts


@dataclass(frozen=True)
class MixTask:
    stints: Stints
    attainable: Bits  # By class.
    duals: Floats  # By shape.

    def run(self, problem: Problem) -> Mixes:
        stints, (classes, days, words) = self.stints, self.attainable.shape
        worth = np.full((days + int(stints.class_own_days.max()), words * WORD), -np.inf)
        mix = np.zeros((*worth.shape, len(self.duals)), np.uint8)
        _fill_knapsack(stints, stints.shapes @ self.duals, worth, mix, np.empty((2, len(worth)), np.int64))
        value, chosen = np.full((classes, days), np.inf), np.zeros((classes, days, 2), np.int64)
        wanted = credit_targets(problem) - problem.classes.fixed_credit
        _choose(self.attainable, wanted, stints.class_own_days, worth, value, chosen)
        return Mixes(value, mix[chosen[..., 0], chosen[..., 1]])


@inline
def _offer(
    stints: Stints, stint: int, gain: float, days: int, worth: Floats, mix: Counts, span: Ints
) -> None:
    """Add the stint to each mix that then has so many days."""
    before, credit = days - stints.days[stint], stints.credit[stint]
    for had in range(min(span[1, before], worth.shape[1] - 1 - credit), span[0, before] - 1, -1):
        if worth[before, had] + gain > worth[days, had + credit]:
            worth[days, had + credit] = worth[before, had] + gain
            span[0, days], span[1, days] = min(span[0, days], had + credit), max(span[1, days], had + credit)
            for shape in range(mix.shape[2]):
                mix[days, had + credit, shape] = mix[before, had, shape] + stints.shapes[stint, shape]


@kernel
def _fill_knapsack(stints: Stints, gains: Floats, worth: Floats, mix: Counts, span: Ints) -> None:
    """`span` holds the least and the most credit that has been reached with each number of days."""
    for days in range(len(worth)):
        span[0, days], span[1, days] = worth.shape[1], -1
    worth[0, 0] = span[0, 0] = span[1, 0] = 0
    for turn in range(len(stints.turn_begins) - 1):
        for days in range(len(worth) - 1, -1, -1):
            for stint in stints.offered[stints.turn_begins[turn] : stints.turn_begins[turn + 1]]:
                if stints.days[stint] <= days:
                    _offer(stints, stint, gains[stint], days, worth, mix, span)


@kernel
def _choose(
    attainable: Bits, wanted: Floats, own_days: Ints, worth: Floats, value: Floats, chosen: Ints
) -> None:
    for crew_class in range(len(wanted)):
        for days in range(attainable.shape[1]):
            for word in range(attainable.shape[2]):
                bits = int(np.int64(attainable[crew_class, days, word]))
                while bits:
                    credit, bits = word * WORD + count_days((bits & -bits) - 1), bits & (bits - 1)
                    for touched in range(days, days + own_days[crew_class] + 1):
                        cost = (credit - wanted[crew_class]) ** 2 - worth[touched, credit]
                        if cost < value[crew_class, days]:
                            value[crew_class, days] = cost
                            chosen[crew_class, days, 0], chosen[crew_class, days, 1] = touched, credit
