"""Choosing a move in one neighbourhood: the first that improves, or else the least bad."""

import math
from typing import NamedTuple

from fairline_workers.jit import inline
from fairline_workers.primitives import random_below
from fairline_workers.problem.arrays import Floats, Problem
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import has_further_rules
from fairline_workers.rules.totals import balance_cost, days_off, measure_count, shift_sums
from fairline_workers.search.tabu.lines import breaches, flown_without, further_faults_with, overlaps_with
from fairline_workers.search.tabu.neighbourhoods import (
    Means,
    credit_gap,
    days_gap,
    is_destination,
    is_source,
    may_leave,
)
from fairline_workers.search.tabu.state import (
    BALANCE_SPREAD,
    CREDIT_OUTSIDE,
    CREDIT_SPREAD,
    DAYS_SHORT,
    DAYS_SPREAD,
    EXCESS_DAYS,
    FURTHER_RULES,
    NO_NEXT,
    OVERLAPS,
    Line,
    TabuState,
)

NO_SEAT = -1
_FURTHER_RULES_WORK = 30  # Asking them takes about as long as looking at this many moves.


class Move(NamedTuple):
    """Giving `seat` to `member` adds `change` to the weighted cost."""

    seat: int
    member: int
    change: float


class Scan(NamedTuple):
    """What one iteration looks for. A tabu move is allowed if its change is below `aspiration`."""

    neighbourhood: int
    means: Means
    aspiration: float


@inline
def tabu_slot(seat: int, member: int, members: int, slots: int) -> int:
    return (seat * members + member) % slots


@inline
def _change(
    problem: Problem, line: Line, credit: int, off: int, flown: int, weights: Floats, means: Means
) -> float:
    """The weighted change of F2 to F6 if a line had these totals. As in 3.2.5, the means are held still."""
    outside, short, excess = breaches(problem, line, credit, off, flown)
    credit_before, credit_after = credit_gap(line, line.credit, means), credit_gap(line, credit, means)
    days_before, days_after = days_gap(line, line.days_off, means), days_gap(line, off, means)
    return float(
        weights[CREDIT_OUTSIDE] * (outside - line.credit_outside)
        + weights[DAYS_SHORT] * (short - line.days_short)
        + weights[EXCESS_DAYS] * (excess - line.excess_days)
        + weights[CREDIT_SPREAD] * (credit_after * credit_after - credit_before * credit_before)
        + weights[DAYS_SPREAD] * (days_after * days_after - days_before * days_before)
    )


@inline
def _further_change(problem: Problem, state: TabuState, line: Line, added: int, removed: int) -> float:
    if not has_further_rules(problem):
        return 0.0
    state.counters[0].work += _FURTHER_RULES_WORK
    unsound, lacking = further_faults_with(problem, state.colouring, line, added, removed)
    return float(
        state.weights[FURTHER_RULES] * (unsound + lacking - line.further_unsound - line.further_lacking)
    )


@inline
def _balance_change(
    problem: Problem, state: TabuState, member: int, seat: int, times: int, flown: int
) -> float:
    """If the member gained the seat that many `times`, which is 1 or -1."""
    if not (measure_count(problem) and state.weights[BALANCE_SPREAD]):
        return 0.0
    colouring, line = state.colouring, state.colouring.lines[member]
    shift_sums(problem, colouring.sums[member], seat, times, colouring.space.sums)
    cost = balance_cost(problem, line.crew_class, colouring.space.sums, flown, colouring.measure_means)
    return float(state.weights[BALANCE_SPREAD] * (cost - line.balance_cost))


@inline
def _removal(problem: Problem, state: TabuState, scan: Scan, source: Line, seat: int) -> float:
    """The weighted change from taking a seat out of its line. Infinite if the neighbourhood keeps it in."""
    overlaps = overlaps_with(problem, state.colouring, source, seat)
    flown = flown_without(problem, state.colouring, source, seat)
    credit, off = source.credit - problem.seats.credit[seat], days_off(problem, source.crew_class, flown)
    _, short, excess = breaches(problem, source, credit, off, flown)
    if not may_leave(scan.neighbourhood, source, overlaps, short, excess):
        return math.inf
    change = _change(problem, source, credit, off, flown, state.weights, scan.means)
    change += _further_change(problem, state, source, NO_NEXT, seat)
    change += _balance_change(problem, state, state.colouring.owner[seat], seat, -1, flown)
    return float(change - state.weights[OVERLAPS] * overlaps)


@inline
def _try_destinations(
    problem: Problem, state: TabuState, scan: Scan, seat: int, removal: float, best: Move
) -> tuple[Move, int, int]:
    """The better of `best` and this seat's moves, the members tried, and how many of them could take it."""
    lines, owner = state.colouring.lines, state.colouring.owner[seat]
    member = random_below(state.random, len(lines))
    tried = admitted = 0
    while tried < len(lines) and best.change >= 0:
        tried += 1
        member = member + 1 if member + 1 < len(lines) else 0
        line = lines[member]
        if member == owner or not is_destination(scan.neighbourhood, lines[owner], line, scan.means):
            continue
        if not may_fly(problem, line.crew_class, seat):
            continue
        admitted += 1
        credit, flown = line.credit + problem.seats.credit[seat], line.flown | problem.seats.days[seat]
        off = days_off(problem, line.crew_class, flown)
        change = removal + _change(problem, line, credit, off, flown, state.weights, scan.means)
        change += _balance_change(problem, state, member, seat, 1, flown)
        # Overlaps and the further rules are the dearest terms to count, so they wait for a move that may win.
        to_beat = best.change + state.weights[FURTHER_RULES] * (line.further_unsound + line.further_lacking)
        if change >= to_beat:
            continue
        change += state.weights[OVERLAPS] * overlaps_with(problem, state.colouring, line, seat)
        if change >= to_beat:
            continue
        change += _further_change(problem, state, line, seat, NO_NEXT)
        if change < best.change:
            until = state.tabu_until[tabu_slot(seat, member, len(lines), len(state.tabu_until))]
            if until <= state.counters[0].iteration or change < scan.aspiration:
                best = Move(seat, member, change)
    state.counters[0].work += tried + lines[owner].length
    return best, tried, admitted


@inline
def choose_move(problem: Problem, state: TabuState, scan: Scan, work_limit: int) -> tuple[Move, float]:
    """A move, of NO_SEAT if none is allowed, and the size of the neighbourhood.

    A scan that ends early, at an improvement or at `work_limit`, takes the size from the part that it saw.
    """
    colouring, members = state.colouring, len(state.colouring.lines)
    best = Move(NO_SEAT, 0, math.inf)
    passed = admitted = 0  # Pairs of a seat and a member.
    first = random_below(state.random, members)
    for step in range(members):
        source = colouring.lines[first + step if first + step < members else first + step - members]
        state.counters[0].work += 1
        if not is_source(scan.neighbourhood, source, scan.means):
            passed += source.length * members
            continue
        seat = source.first_seat
        while seat != NO_NEXT:
            removal, tried, found = _removal(problem, state, scan, source, seat), members, 0
            if removal < math.inf:
                best, tried, found = _try_destinations(problem, state, scan, seat, removal, best)
            passed, admitted = passed + tried, admitted + found
            if best.change < 0 or state.counters[0].work >= work_limit:
                return best, admitted / passed * len(colouring.owner) * members
            seat = colouring.next_seat[seat]
    return best, float(admitted)
