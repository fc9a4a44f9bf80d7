"""Seats that no rule tells apart, such as those of one pairing, are *twins*. Only bids differ among them.

A line holds at most one of a set of twins. So a search for one member's points needs only the best of each.
"""

from collections.abc import Sequence

import numpy as np

from fairline_workers.problem.arrays import KINDS, Ints, Problem, eligible_seats
from fairline_workers.problem.part import part_of, rows_of


def first_twins(problem: Problem) -> Ints:
    """By seat: the first of its twins, which may be the seat itself."""
    seats, numbers = problem.seats, np.arange(len(problem.seats.credit))
    may_follow = np.searchsorted(np.sort(seats.follower), numbers, side="right")
    of_rules = [rows for name in KINDS for rows in rows_of(getattr(problem, name), "seat_").values()]
    columns = [column for rows in of_rules for column in rows.T.reshape(rows[:1].size, len(numbers))]
    traits = np.column_stack([seats.credit, seats.days, seats.follower, may_follow, *columns])
    _, firsts, kind = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    first: Ints = firsts[kind.ravel()]
    later = np.flatnonzero(first != numbers)
    for crew_class in range(len(problem.classes.size) if len(later) else 0):
        eligible = eligible_seats(problem, crew_class)
        apart = later[eligible[later] != eligible[first[later]]]
        first[apart] = apart
    return first


class WithoutTwins:
    """`problem` has some classes, and one seat for each set of twins."""

    def __init__(self, whole: Problem, classes: Sequence[int], first: Ints) -> None:
        kept, self.seat_of = np.unique(first, return_inverse=True)
        self._by_set = np.argsort(self.seat_of, kind="stable")
        self._begins = np.searchsorted(self.seat_of[self._by_set], np.arange(len(kept) + 1))
        self.problem, self.class_of = whole, {each: each for each in classes}
        if len(kept) < len(first):
            members = np.unique(whole.member_class, return_index=True)[1][list(classes)]
            self.problem = part_of(whole, np.sort(members), kept)
            self.class_of = {each: number for number, each in enumerate(sorted(set(classes)))}

    def best_of_each(self, points: Ints) -> Ints:
        return np.maximum.reduceat(points[self._by_set], self._begins[:-1]) if len(points) else points

    def line_here(self, line: Sequence[int]) -> tuple[int, ...]:
        return tuple(self.seat_of[list(line)].tolist())

    def line_in_whole(self, line: Sequence[int], points: Ints) -> tuple[int, ...]:
        """With the twin that has the most of those `points` in each place."""
        sets = (self._by_set[self._begins[seat] : self._begins[seat + 1]] for seat in line)
        return tuple(twins.item(points[twins].argmax()) for twins in sets)
