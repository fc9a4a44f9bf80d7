"""The cost terms of a line (3.2.5), kept up to date as seats come and go (3.2.6)."""

from fairline_workers.jit import inline, kernel, subroutine
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.rules.day_patterns import excess_days
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import further_faults, has_further_rules
from fairline_workers.rules.succession import clash
from fairline_workers.rules.totals import credit_outside, days_off, days_off_short, shift_sums
from fairline_workers.search.tabu.state import (
    CREDIT_OUTSIDE,
    DAYS_SHORT,
    EXCESS_DAYS,
    FURTHER_RULES,
    NO_NEXT,
    OVERLAPS,
    Colouring,
    Line,
)


@inline
def overlaps_with(problem: Problem, colouring: Colouring, line: Line, seat: int) -> int:
    """The overlaps that a seat has, or would have, in a line. Being ineligible counts as one."""
    count = 0 if may_fly(problem, line.crew_class, seat) else 1
    other = line.first_seat
    while other != NO_NEXT:
        count += other != seat and clash(problem, seat, other)
        other = colouring.next_seat[other]
    return count


@inline
def flown_without(problem: Problem, colouring: Colouring, line: Line, seat: int) -> int:
    """The line's mask of flown days less a seat. Another may share a day, so it is built anew."""
    flown, other = 0, line.first_seat
    while other != NO_NEXT:
        if other != seat:
            flown |= problem.seats.days[other]
        other = colouring.next_seat[other]
    return flown


@inline
def breaches(problem: Problem, line: Line, credit: int, off: int, flown: int) -> tuple[int, int, int]:
    """F2, F3 and F4, in minutes, days and days, if the line had this credit, days off and flown days."""
    over, under = credit_outside(problem, line.crew_class, credit)
    short = days_off_short(problem, line.crew_class, off)
    return over + under, short, excess_days(problem, line.crew_class, flown)


@subroutine
def further_faults_with(
    problem: Problem, colouring: Colouring, line: Line, added: int, removed: int
) -> tuple[int, int]:
    """Of the line with one seat more and one less, either of which may be NO_NEXT.

    The further rules need seats in order, so they are shown only those that fit after the ones before.
    """
    seats, count, flown, free_from = colouring.space.seats, 0, 0, 0
    while True:
        earliest, other = added if added >= free_from else len(colouring.owner), line.first_seat
        while other != NO_NEXT:
            earliest = other if other != removed and free_from <= other < earliest else earliest
            other = colouring.next_seat[other]
        if earliest == len(colouring.owner):
            return further_faults(problem, line.crew_class, seats, count, flown, colouring.space)
        free_from = earliest + 1
        if may_fly(problem, line.crew_class, earliest):
            seats[count], free_from = earliest, problem.seats.follower[earliest]
            count, flown = count + 1, flown | problem.seats.days[earliest]


@inline
def _revise(problem: Problem, colouring: Colouring, line: Line, credit: int, flown: int, more: int) -> None:
    """Give a line a new credit and mask, and `more` overlaps, and carry the change into the totals."""
    off = days_off(problem, line.crew_class, flown)
    outside, short, excess = breaches(problem, line, credit, off, flown)
    if has_further_rules(problem):
        unsound, lacking = further_faults_with(problem, colouring, line, NO_NEXT, NO_NEXT)
        colouring.terms[FURTHER_RULES] += unsound + lacking - line.further_unsound - line.further_lacking
        line.further_unsound, line.further_lacking = unsound, lacking
    colouring.terms[OVERLAPS] += more
    colouring.terms[CREDIT_OUTSIDE] += outside - line.credit_outside
    colouring.terms[DAYS_SHORT] += short - line.days_short
    colouring.terms[EXCESS_DAYS] += excess - line.excess_days
    line.credit, line.flown, line.days_off = credit, flown, off
    line.credit_outside, line.days_short, line.excess_days = outside, short, excess
    line.overlaps += more


@inline
def give(problem: Problem, colouring: Colouring, seat: int, member: int) -> None:
    """Add an open seat to a member's line."""
    line = colouring.lines[member]
    credit, flown = line.credit + problem.seats.credit[seat], line.flown | problem.seats.days[seat]
    overlaps = overlaps_with(problem, colouring, line, seat)
    colouring.owner[seat], colouring.next_seat[seat] = member, line.first_seat
    line.first_seat = seat
    line.length += 1
    shift_sums(problem, colouring.sums[member], seat, 1, colouring.sums[member])
    _revise(problem, colouring, line, credit, flown, overlaps)


@inline
def take(problem: Problem, colouring: Colouring, seat: int) -> None:
    """Remove a seat from its line, which leaves it open."""
    line, next_seat = colouring.lines[colouring.owner[seat]], colouring.next_seat
    credit, flown = line.credit - problem.seats.credit[seat], flown_without(problem, colouring, line, seat)
    sums = colouring.sums[colouring.owner[seat]]
    shift_sums(problem, sums, seat, -1, sums)
    colouring.owner[seat] = OPEN
    line.length -= 1
    if line.first_seat == seat:
        line.first_seat = next_seat[seat]
    else:
        before = line.first_seat
        while next_seat[before] != seat:
            before = next_seat[before]
        next_seat[before] = next_seat[seat]
    _revise(problem, colouring, line, credit, flown, -overlaps_with(problem, colouring, line, seat))


@kernel
def colour(problem: Problem, colouring: Colouring, owner: Ints) -> None:
    """Fill a blank colouring with each member's own activities, then give each seat to its `owner`."""
    for member in range(len(colouring.lines)):
        line = colouring.lines[member]
        _revise(
            problem, colouring, line, problem.classes.fixed_credit[line.crew_class], line.flown, line.overlaps
        )
    for seat in range(len(owner)):
        give(problem, colouring, seat, owner[seat])
