"""Wishes: the points that a line earns for its seats, and for the periods that it leaves free.

A member's points are counted in a unit of their own, the greatest that divides them all, so that larger
numbers change no search. What no choice of seats can change is not counted in units, but kept apart.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_model.records import Bid, Member, Wish
from fairline_model.stopping import check_stop
from fairline_model.wishes import Matches, off_periods
from fairline_workers.jit import inline, shared
from fairline_workers.problem.arrays import Flags, Ints, Problem
from fairline_workers.problem.group import Group, ints

_MOST_REMEMBERED = 4_000_000  # Seats of bids. Otherwise their memory grows as bids times seats.


class Wishes(NamedTuple):
    """Without bids, the tables have no columns."""

    class_seat_points: NDArray[np.int32]  # (classes, seats)
    class_periods: (
        Ints  # (classes, periods): masks of days. Those that a class does not need are 0, and last.
    )
    class_period_points: Ints  # If no day of the period is flown.
    class_unit: Ints  # (classes,) in points as they were bid.
    class_certain: Ints  # Points as they were bid, for pins and the like.


class Wanted(NamedTuple):
    """How often one bid is met: for `certain`, by each of `seats` so many `times`, by each free period."""

    certain: int
    seats: Ints
    times: Ints
    periods: tuple[int, ...] = ()


class BidCompiler:
    def __init__(self, group: Group) -> None:
        self._group, self._matches = group, Matches(group.instance, group.seats)
        self._arrays: dict[tuple[object, ...], tuple[Ints, Ints]] = {}
        self._remembered = 0

    def wanted(self, member: Member) -> Iterator[Wanted]:
        """For each of the member's bids."""
        group, no_seats = self._group, ints(())
        pins, touched = group.pins[member.id], group.instance.calendar.days_touched
        pinned = Matches(group.instance, pins)
        worked = set[int]().union(*map(touched, group.own_work(member)))
        for bid in group.instance.bids_of(member.id):
            if bid.wish == Wish.OFF:
                free = filter(worked.isdisjoint, off_periods(group.instance, bid))
                masks = [group.mask(days) for days in free]
                yield Wanted(masks.count(0), no_seats, no_seats, tuple(filter(None, masks)))
            else:
                yield Wanted(sum(pinned.of(bid).values()) if pins else 0, *self._seats(bid))

    def _seats(self, bid: Bid) -> tuple[Ints, Ints]:
        key = (bid.wish, bid.value, bid.start, bid.end)
        if (arrays := self._arrays.get(key)) is None:
            matches = self._matches.of(bid)
            if self._remembered > _MOST_REMEMBERED:
                self._arrays, self._remembered = {}, 0
            arrays = self._arrays[key] = ints(matches), ints(matches.values())
            self._remembered += len(matches)
        return arrays


def compile_wishes(group: Group, eligible: Iterable[Flags]) -> Wishes:
    """`eligible` holds each member's seats."""
    crew, compiler = len(group.members), BidCompiler(group)
    has_bids = any(group.instance.bids_of(member.id) for member in group.members)
    seat_points = np.zeros((crew, len(group.seats) * has_bids), np.int32)
    unit, certain = np.ones(crew, np.int64), np.zeros(crew, np.int64)
    periods: list[dict[int, int]] = []
    for row, (member, allowed) in enumerate(zip(group.members if has_bids else (), eligible, strict=False)):
        check_stop()
        points, of_periods = np.zeros(len(group.seats), np.int64), Counter[int]()
        for bid, wanted in zip(group.instance.bids_of(member.id), compiler.wanted(member), strict=True):
            check_stop()
            certain[row] += bid.points * wanted.certain
            if len(wanted.seats):
                points[wanted.seats] += bid.points * wanted.times
            for mask in wanted.periods:
                of_periods[mask] += bid.points
        points *= allowed
        unit[row] = np.gcd.reduce([np.gcd.reduce(points[points != 0], initial=0), *of_periods.values()]) or 1
        seat_points[row] = points // unit[row]
        periods.append({mask: each // unit[row] for mask, each in sorted(of_periods.items()) if each})
    masks, period_points = np.zeros((2, crew, max(map(len, periods), default=0)), np.int64)
    for row, own in enumerate(periods):
        masks[row, : len(own)], period_points[row, : len(own)] = list(own), list(own.values())
    return Wishes(seat_points, masks, period_points, unit, certain)


@shared
def has_wishes(problem: Problem) -> bool:
    return bool(problem.wishes.class_seat_points.shape[1] > 0)


@inline
def seat_points(problem: Problem, crew_class: int, seat: int) -> int:
    return int(problem.wishes.class_seat_points[crew_class, seat]) if has_wishes(problem) else 0


@shared
def period_points(problem: Problem, crew_class: int, flown: int) -> int:
    wishes, points = problem.wishes, 0
    for period in range(wishes.class_periods.shape[1]):
        free = wishes.class_periods[crew_class, period] & flown == 0
        points += wishes.class_period_points[crew_class, period] * free
    return int(points)


@inline
def most_period_points(problem: Problem, crew_class: int, flown: int) -> int:
    """Of any line that flies those days and more."""
    wishes, points = problem.wishes, 0
    for period in range(wishes.class_periods.shape[1]):
        free = wishes.class_periods[crew_class, period] & flown == 0
        points += max(wishes.class_period_points[crew_class, period], 0) * free
    return int(points)


@shared
def line_points(
    problem: Problem, crew_class: int, seats: Ints | tuple[int, ...], count: int, flown: int
) -> int:
    """In the class's unit."""
    points = period_points(problem, crew_class, flown)
    for position in range(count if has_wishes(problem) else 0):
        points += int(problem.wishes.class_seat_points[crew_class, seats[position]])
    return points
