"""The cost terms of a line (3.2.5), kept up to date as seats come and go (3.2.6)."""

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import count_days, days_off, excess_days, may_fly
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.search.tabu.state import (
    CREDIT_OUTSIDE,
    DAYS_SHORT,
    EXCESS_DAYS,
    NO_NEXT,
    OVERLAPS,
    Colouring,
    Line,
)


@inline
def clash(follower: Ints, seat: int, other: int) -> bool:
    """Whether two seats overlap, rest included."""
    return bool(max(seat, other) < follower[min(seat, other)])


@inline
def overlaps_with(problem: Problem, colouring: Colouring, line: Line, seat: int) -> int:
    """The overlaps that a seat has, or would have, in a line. Being ineligible counts as one."""
    count = 0 if may_fly(problem, line.crew_class, seat) else 1
    other = line.first_seat
    while other != NO_NEXT:
        count += other != seat and clash(problem.seats.follower, seat, other)
        other = colouring.next_seat[other]
    return count


@inline
def worked_without(problem: Problem, colouring: Colouring, line: Line, seat: int) -> int:
    """The line's mask of worked days less a seat. Another task may share a day, so it is built anew."""
    worked: int = problem.classes.fixed_days[line.crew_class]
    other = line.first_seat
    while other != NO_NEXT:
        if other != seat:
            worked |= problem.seats.days[other]
        other = colouring.next_seat[other]
    return worked


@inline
def breaches(line: Line, credit: int, off: int, worked: int, max_run: int) -> tuple[int, int, int]:
    """F2, F3 and F4, in minutes, days and days, if the line had this credit, days off and worked days."""
    return (
        max(line.min_credit - credit, 0) + max(credit - line.max_credit, 0),
        max(line.min_days_off - off, 0),
        count_days(excess_days(worked, max_run)) - line.own_excess_days,
    )


@inline
def _revise(problem: Problem, colouring: Colouring, line: Line, credit: int, worked: int, more: int) -> None:
    """Give a line a new credit and mask, and `more` overlaps, and carry the change into the totals."""
    off = days_off(problem, line.crew_class, worked)
    outside, short, excess = breaches(line, credit, off, worked, problem.max_run)
    colouring.terms[OVERLAPS] += more
    colouring.terms[CREDIT_OUTSIDE] += outside - line.credit_outside
    colouring.terms[DAYS_SHORT] += short - line.days_short
    colouring.terms[EXCESS_DAYS] += excess - line.excess_days
    line.credit, line.worked, line.days_off = credit, worked, off
    line.credit_outside, line.days_short, line.excess_days = outside, short, excess
    line.overlaps += more


@inline
def give(problem: Problem, colouring: Colouring, seat: int, member: int) -> None:
    """Add an open seat to a member's line."""
    line = colouring.lines[member]
    credit, worked = line.credit + problem.seats.credit[seat], line.worked | problem.seats.days[seat]
    _revise(problem, colouring, line, credit, worked, overlaps_with(problem, colouring, line, seat))
    colouring.owner[seat] = member
    colouring.next_seat[seat] = line.first_seat
    line.first_seat = seat
    line.length += 1


@inline
def take(problem: Problem, colouring: Colouring, seat: int) -> None:
    """Remove a seat from its line, which leaves it open."""
    line, next_seat = colouring.lines[colouring.owner[seat]], colouring.next_seat
    credit, worked = line.credit - problem.seats.credit[seat], worked_without(problem, colouring, line, seat)
    _revise(problem, colouring, line, credit, worked, -overlaps_with(problem, colouring, line, seat))
    colouring.owner[seat] = OPEN
    line.length -= 1
    if line.first_seat == seat:
        line.first_seat = next_seat[seat]
        return
    before = line.first_seat
    while next_seat[before] != seat:
        before = next_seat[before]
    next_seat[before] = next_seat[seat]


@kernel
def colour(problem: Problem, colouring: Colouring, owner: Ints) -> None:
    """Fill a blank colouring with each member's own activities, then give each seat to its `owner`."""
    for member in range(len(colouring.lines)):
        line = colouring.lines[member]
        worked = problem.classes.fixed_days[line.crew_class]
        line.own_excess_days = count_days(excess_days(worked, problem.max_run))
        _revise(
            problem, colouring, line, problem.classes.fixed_credit[line.crew_class], worked, line.overlaps
        )
    for seat in range(len(owner)):
        give(problem, colouring, seat, owner[seat])
