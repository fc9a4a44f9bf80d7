"""When phase I fails: opening seats until the lines are sound, then placing as many of them as will fit.

A *sound* line breaks no rule because of its seats. It may still be short of credit.
"""

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import days_off, may_fly, random_below
from fairline_workers.problem.arrays import OPEN, Floats, Ints, Problem
from fairline_workers.search.tabu.lines import breaches, clash, give, overlaps_with, take, worked_without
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
def _unsoundness(problem: Problem, line: Line, credit: int, worked: int, weights: Floats) -> float:
    """The weighted breaches that fewer seats would mend, overlaps aside, if a line had these totals."""
    off = days_off(problem, line.crew_class, worked)
    _, short, excess = breaches(line, credit, off, worked, problem.max_run)
    over = max(credit - line.max_credit, 0)
    return float(weights[CREDIT_OUTSIDE] * over + weights[DAYS_SHORT] * short + weights[EXCESS_DAYS] * excess)


@kernel
def open_worst_seat(problem: Problem, colouring: Colouring, weights: Floats, member: int) -> bool:
    """Open the seat that does a line most harm, of least credit among equals. False if it is sound."""
    line = colouring.lines[member]
    if line.overlaps == 0 and _unsoundness(problem, line, line.credit, line.worked, weights) == 0:
        return False
    seat = worst = line.first_seat
    least_left = float("inf")
    while seat != NO_NEXT:
        credit, worked = (
            line.credit - problem.seats.credit[seat],
            worked_without(problem, colouring, line, seat),
        )
        left = _unsoundness(problem, line, credit, worked, weights)
        left -= weights[OVERLAPS] * overlaps_with(problem, colouring, line, seat)
        if left < least_left or (left == least_left and credit > line.credit - problem.seats.credit[worst]):
            worst, least_left = seat, left
        seat = colouring.next_seat[seat]
    take(problem, colouring, worst)
    return True


@inline
def _can_hold(problem: Problem, line: Line, credit: int, worked: int) -> bool:
    """Whether these totals are sound, and leave the line no further short of credit."""
    off = days_off(problem, line.crew_class, worked)
    outside, short, excess = breaches(line, credit, off, worked, problem.max_run)
    return bool(credit <= line.max_credit and outside <= line.credit_outside and short + excess == 0)


@inline
def _seat_to_displace(problem: Problem, colouring: Colouring, line: Line, seat: int, overlaps: int) -> int:
    """A seat of the line that `seat`, with that many overlaps there, could replace, or else NO_NEXT."""
    seats = problem.seats
    other: int = line.first_seat
    while other != NO_NEXT:
        if overlaps == int(clash(seats.follower, seat, other)):
            credit = line.credit + seats.credit[seat] - seats.credit[other]
            if _can_hold(
                problem, line, credit, worked_without(problem, colouring, line, other) | seats.days[seat]
            ):
                break
        other = colouring.next_seat[other]
    return other


@kernel
def place_open_seat(problem: Problem, colouring: Colouring, random: Ints, seat: int) -> int:
    """Put an open seat in a line that has room, or else in place of another, which may fit elsewhere.

    Returns the seat that is left open, or OPEN if none is. Every line stays sound.
    """
    members, first = len(colouring.lines), random_below(random, len(colouring.lines))
    taker, displaced = OPEN, NO_NEXT
    for step in range(members):
        member = (first + step) % members
        line = colouring.lines[member]
        if not may_fly(problem, line.crew_class, seat):
            continue
        overlaps = overlaps_with(problem, colouring, line, seat)
        credit, worked = line.credit + problem.seats.credit[seat], line.worked | problem.seats.days[seat]
        if overlaps == 0 and _can_hold(problem, line, credit, worked):
            taker, displaced = member, NO_NEXT
            break
        if displaced == NO_NEXT and overlaps <= 1:
            displaced = _seat_to_displace(problem, colouring, line, seat, overlaps)
            taker = OPEN if displaced == NO_NEXT else member
    if taker == OPEN:
        return seat
    if displaced != NO_NEXT:
        take(problem, colouring, displaced)
    give(problem, colouring, seat, taker)
    return OPEN if displaced == NO_NEXT else displaced
