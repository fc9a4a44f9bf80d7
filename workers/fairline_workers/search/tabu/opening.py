"""When phase I fails: opening seats until the lines are sound, then placing as many of them as will fit."""

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import random_below
from fairline_workers.problem.arrays import OPEN, Floats, Ints, Problem
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import has_further_rules
from fairline_workers.rules.succession import clash
from fairline_workers.rules.totals import days_off
from fairline_workers.search.tabu.lines import (
    breaches,
    flown_without,
    further_faults_with,
    give,
    overlaps_with,
    take,
)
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
def _unsoundness(problem: Problem, colouring: Colouring, line: Line, removed: int, weights: Floats) -> float:
    """The weighted breaches that fewer seats would mend, overlaps aside, in a line less a seat."""
    credit = line.credit - problem.seats.credit[removed]
    flown = flown_without(problem, colouring, line, removed)
    _, short, excess = breaches(problem, line, credit, days_off(problem, line.crew_class, flown), flown)
    over = max(credit - line.max_credit, 0)
    cost = weights[CREDIT_OUTSIDE] * over + weights[DAYS_SHORT] * short + weights[EXCESS_DAYS] * excess
    if has_further_rules(problem):
        cost += weights[FURTHER_RULES] * further_faults_with(problem, colouring, line, NO_NEXT, removed)[0]
    return float(cost)


@kernel
def open_worst_seat(problem: Problem, colouring: Colouring, weights: Floats, member: int) -> bool:
    """Open the seat that does a line most harm, of least credit among equals. False if it is sound."""
    line = colouring.lines[member]
    sound = line.overlaps + line.days_short + line.excess_days + line.further_unsound == 0
    if line.first_seat == NO_NEXT or (sound and line.credit <= line.max_credit):
        return False
    seat = worst = line.first_seat
    least_left = float("inf")
    while seat != NO_NEXT:
        credit, left = (
            line.credit - problem.seats.credit[seat],
            _unsoundness(problem, colouring, line, seat, weights),
        )
        left -= weights[OVERLAPS] * overlaps_with(problem, colouring, line, seat)
        if left < least_left or (left == least_left and credit > line.credit - problem.seats.credit[worst]):
            worst, least_left = seat, left
        seat = colouring.next_seat[seat]
    take(problem, colouring, worst)
    return True


@inline
def _can_hold(problem: Problem, colouring: Colouring, line: Line, seat: int, removed: int) -> bool:
    """Whether the line is sound with a seat, in place of one or of NO_NEXT, and lacks no more than it did."""
    credit = (
        line.credit
        + problem.seats.credit[seat]
        - (0 if removed == NO_NEXT else problem.seats.credit[removed])
    )
    flown = flown_without(problem, colouring, line, removed) | problem.seats.days[seat]
    outside, short, excess = breaches(problem, line, credit, days_off(problem, line.crew_class, flown), flown)
    if credit > line.max_credit or outside > line.credit_outside or short + excess:
        return False
    if not has_further_rules(problem):
        return True
    unsound, lacking = further_faults_with(problem, colouring, line, seat, removed)
    return bool(unsound == 0 and lacking <= line.further_lacking)


@inline
def _seat_to_displace(problem: Problem, colouring: Colouring, line: Line, seat: int, overlaps: int) -> int:
    """A seat of the line that `seat`, with that many overlaps there, could replace, or else NO_NEXT."""
    other: int = line.first_seat
    while other != NO_NEXT:
        if overlaps == int(clash(problem, seat, other)) and _can_hold(problem, colouring, line, seat, other):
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
        if overlaps == 0 and _can_hold(problem, colouring, line, seat, NO_NEXT):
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
