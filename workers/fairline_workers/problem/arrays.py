"""One base as the flat arrays that the kernels read.

A *seat* is one place on a pairing that no pin has taken. Seats are numbered in order of start. A *class* is
the members who share the same constraints. A set of days is a bit mask, earliest day in the lowest bit.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from fairline_workers.rules.day_patterns import DayPatterns
    from fairline_workers.rules.timelines import Timelines
    from fairline_workers.rules.totals import Measures
    from fairline_workers.rules.wishes import Wishes

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

OPEN = -1  # In an array of each seat's owner: nobody has this seat.


class Seats(NamedTuple):
    """Arrays of shape (seats,). Seats p < q can share a line exactly when q >= follower[p]."""

    credit: Ints
    days: Ints
    first_day: Ints
    last_day: Ints
    follower: Ints
    home: Ints  # When re-planning, the class of the one member who had the seat. Otherwise OPEN.


class Classes(NamedTuple):
    """Arrays of shape (classes,). Own activities and pins are `fixed`."""

    size: Ints
    fixed_credit: Ints
    fixed_days: Ints  # Mask of worked days.
    free_days: Ints  # Days off if nothing at all were worked.
    min_credit: Ints
    max_credit: Ints
    min_days_off: Ints
    days: Floats  # Of the horizon, less those absent and the days off that the ledger has the member ahead.
    credit_ahead: Floats  # In the ledger.
    share: Floats  # fte over the base's mean fte.
    eligible: NDArray[np.uint8]  # (classes, seats / 8) bits: qualified, and clear of everything fixed.


class Problem(NamedTuple):
    seats: Seats
    classes: Classes
    patterns: "DayPatterns"
    measures: "Measures"
    timelines: "Timelines"
    wishes: "Wishes"
    member_class: Ints
    horizon: int  # Mask of the days that count toward days off.
    mean_days: float  # Of the classes' `days`, over the members.
    day_weight: float  # Squared minutes per squared day.
    mean_credit: float  # Per member, with the ledger, once every seat is taken.
    change_cost: float  # Squared minutes for each seat that is not at home.
    replanning: bool  # Whether there is a published roster to stay close to.


KINDS = ("patterns", "measures", "timelines", "wishes")  # The fields that the kinds of rule own.


def unpacked(bits: NDArray[np.uint8], count: int) -> Flags:
    return np.unpackbits(bits, count=count, bitorder="little").view(np.bool_)


def eligible_seats(problem: Problem, crew_class: int) -> Flags:
    return unpacked(problem.classes.eligible[crew_class], len(problem.seats.credit))


def seats_by_member(problem: Problem, owner: Ints) -> tuple[Ints, Ints]:
    """The taken seats by member and then in time order, and where each member's begin."""
    taken = np.flatnonzero(owner != OPEN)
    counts = np.bincount(owner[taken], minlength=len(problem.member_class))
    return taken[np.argsort(owner[taken], kind="stable")], np.append(0, counts.cumsum())


def most_days_off(problem: Problem) -> Ints:
    """Each class's days off with no seat."""
    most: Ints = problem.classes.free_days - np.bitwise_count(problem.classes.fixed_days & problem.horizon)
    return most


def credit_targets(problem: Problem, mean_credit: float | None = None) -> Floats:
    """Each class's fair credit, by default in a complete roster."""
    mean = problem.mean_credit if mean_credit is None else mean_credit
    return problem.classes.share * mean - problem.classes.credit_ahead


def days_off_targets(problem: Problem, mean_days_off: float) -> Floats:
    """Each class's fair days off, given the base's mean."""
    return problem.classes.days - problem.classes.share * (problem.mean_days - mean_days_off)


def longest_line(problem: Problem) -> int:
    """The most seats that fit on one line, by always taking the one that frees its member first."""
    soonest = np.minimum.accumulate(problem.seats.follower[::-1])[::-1]
    seat = count = 0
    while seat < len(soonest):
        seat, count = soonest[seat], count + 1
    return count
