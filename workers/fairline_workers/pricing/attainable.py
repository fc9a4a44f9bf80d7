"""Which totals of credit and worked days a class could have, were it alone.

It keeps eligibility, rest and the limits on both totals. Leaving out the other rules only admits more.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Ints, Problem, longest_line, most_days_off
from fairline_workers.rules.eligibility import may_fly

Bits = NDArray[np.uint64]  # (..., days, words): a bit for each credit that the seats of some line add up to.

WORD = 64


def table_shape(problem: Problem) -> tuple[int, int]:
    """The rows of days and the words of credit that hold every legal line."""
    classes, credit = problem.classes, np.sort(problem.seats.credit)[::-1]
    most = min(
        int((classes.max_credit - classes.fixed_credit).max()), int(credit[: longest_line(problem)].sum())
    )
    return int((most_days_off(problem) - classes.min_days_off).max()) + 1, most // WORD + 1


@dataclass(frozen=True)
class AttainableTask:
    classes: Sequence[int]

    def run(self, problem: Problem) -> Bits:
        shape, seats, classes = table_shape(problem), problem.seats, problem.classes
        tables = np.zeros((len(self.classes), *shape), np.uint64)
        ending, pools = np.empty((len(seats.credit), *shape), np.uint64), np.empty((2, *shape), np.uint64)
        by_release = np.argsort(seats.follower, kind="stable")
        most_days = most_days_off(problem) - classes.min_days_off
        for table, crew_class in zip(tables, self.classes, strict=True):
            _sweep(problem, crew_class, by_release, ending, pools, table)
            credit = np.arange(shape[1] * WORD) + classes.fixed_credit[crew_class]
            legal = (credit >= classes.min_credit[crew_class]) & (credit <= classes.max_credit[crew_class])
            table &= np.packbits(legal, bitorder="little").view(np.uint64)
            table[most_days[crew_class] + 1 :] = 0
        return tables


@inline
def _join(into: Bits, other: Bits) -> None:
    for days in range(into.shape[0]):
        for word in range(into.shape[1]):
            into[days, word] |= other[days, word]


@inline
def _clear(table: Bits) -> None:
    for days in range(table.shape[0]):
        for word in range(table.shape[1]):
            table[days, word] = 0


@inline
def _join_shifted(into: Bits, other: Bits, days: int, credit: int) -> None:
    words, up, down = credit // WORD, np.uint64(credit % WORD), np.uint64(WORD - 1 - credit % WORD)
    for row in range(into.shape[0] - days if words < into.shape[1] else 0):
        target, source = into[row + days, words:], other[row]
        target[0] |= source[0] << up
        for word in range(len(target) - 1):
            target[word + 1] |= source[word + 1] << up | source[word] >> down >> np.uint64(1)


@kernel
def _sweep(
    problem: Problem, crew_class: int, by_release: Ints, ending: Bits, pools: Bits, table: Bits
) -> None:
    """`ending` holds the lines that end with each seat. A rested line waits in one of the two `pools`."""
    seats, counted = problem.seats, problem.horizon & ~problem.classes.fixed_days[crew_class]
    earlier, same_day, released, day, sharing = pools[0], pools[1], 0, -1, False
    _clear(earlier)
    _clear(same_day)
    earlier[0, 0] = table[0, 0] = 1
    for seat in range(len(seats.credit)):
        if seats.first_day[seat] != day:
            _join(earlier, same_day)
            _clear(same_day)
            day, sharing = seats.first_day[seat], False
        while released < len(by_release) and seats.follower[by_release[released]] <= seat:
            rested, released = by_release[released], released + 1
            if may_fly(problem, crew_class, rested):
                sharing |= seats.last_day[rested] >= day
                _join(pools[int(seats.last_day[rested] >= day)], ending[rested])
        if may_fly(problem, crew_class, seat):
            days, credit = seats.days[seat] & counted, seats.credit[seat]
            _clear(ending[seat])
            _join_shifted(ending[seat], earlier, count_days(days), credit)
            if sharing:
                _join_shifted(ending[seat], same_day, count_days(days & ~(1 << day)), credit)
            _join(table, ending[seat])
