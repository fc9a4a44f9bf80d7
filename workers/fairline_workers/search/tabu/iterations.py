"""The loop of both phases (algorithm 3.1). Phase II is the one whose spreads have a weight."""

import math

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import random_below
from fairline_workers.problem.arrays import Floats, Problem
from fairline_workers.rules.totals import balance_cost, measure_count, standing
from fairline_workers.search.tabu.lines import give, take
from fairline_workers.search.tabu.moves import NO_SEAT, Move, Scan, choose_move, tabu_slot
from fairline_workers.search.tabu.neighbourhoods import (
    EQUALISING,
    FURTHER_LACKING,
    MENDING,
    THESIS_EQUALISING,
    THESIS_MENDING,
    TOO_LITTLE_CREDIT,
    Means,
    credit_gap,
    days_gap,
)
from fairline_workers.search.tabu.state import (
    BALANCE_SPREAD,
    CREDIT_OUTSIDE,
    CREDIT_SPREAD,
    DAYS_SHORT,
    DAYS_SPREAD,
    EXCESS_DAYS,
    FURTHER_RULES,
    OVERLAPS,
    RULES,
    TERMS,
    Colouring,
    TabuState,
)
from fairline_workers.search.tabu.weights import PERIOD, adjust_weights

_DIVERSIFY_ONE_IN = 4  # How often phase II evens out a roster that breaks a rule, in place of mending it.
_ROUNDING = 1e-9  # Relative. A return to the best roster must not pass for an improvement on it.


@inline
def _is_legal(terms: Floats) -> bool:
    return bool(
        terms[OVERLAPS]
        + terms[CREDIT_OUTSIDE]
        + terms[DAYS_SHORT]
        + terms[EXCESS_DAYS]
        + terms[FURTHER_RULES]
        == 0
    )


@inline
def _change_to_best(weights: Floats, terms: Floats, best_terms: Floats) -> float:
    """The weighted cost must change by less than this to beat the best roster."""
    change = 0.0
    for term in range(TERMS):
        change += weights[term] * (best_terms[term] * (1 - _ROUNDING) - terms[term])
    return change


@inline
def _measure_spreads(colouring: Colouring, mean_credit: float, days: float) -> float:
    """Set F5 and F6, of which every line's part moves with the mean days off, and return that mean."""
    lines, total = colouring.lines, 0
    for member in range(len(lines)):
        total += lines[member].days_off
    means = Means(mean_credit, total / len(lines), days)
    credit_spread = days_spread = 0.0
    for member in range(len(lines)):
        line = lines[member]
        credit, off = credit_gap(line, line.credit, means), days_gap(line, line.days_off, means)
        credit_spread += credit * credit
        days_spread += off * off
    colouring.terms[CREDIT_SPREAD], colouring.terms[DAYS_SPREAD] = credit_spread, days_spread
    return means.days_off


@inline
def _measure_balance(problem: Problem, colouring: Colouring) -> None:
    lines, means = colouring.lines, colouring.measure_means
    for measure in range(measure_count(problem)):
        means[measure] = 0.0
        for member in range(len(lines)):
            line = lines[member]
            means[measure] += standing(
                problem, line.crew_class, measure, colouring.sums[member], line.flown
            ) / len(lines)
    colouring.terms[BALANCE_SPREAD] = 0.0
    for member in range(len(lines) if measure_count(problem) else 0):
        line = lines[member]
        line.balance_cost = balance_cost(problem, line.crew_class, colouring.sums[member], line.flown, means)
        colouring.terms[BALANCE_SPREAD] += line.balance_cost


@kernel
def measure_spreads(problem: Problem, state: TabuState) -> None:
    state.counters[0].mean_days_off = _measure_spreads(
        state.colouring, problem.mean_credit, problem.mean_days
    )
    _measure_balance(problem, state.colouring)


@inline
def _any_lacking(colouring: Colouring) -> bool:
    lacking = 0
    for member in range(len(colouring.lines)):
        lacking += colouring.lines[member].further_lacking
    return lacking > 0


@inline
def _next_move(problem: Problem, state: TabuState, work_limit: int) -> tuple[Move, float]:
    """A move from the first neighbourhood to offer one (3.2.7), and the size of that neighbourhood."""
    counters, terms = state.counters[0], state.colouring.terms
    lowest, offset = 0, counters.neighbourhood
    count = MENDING if terms[FURTHER_RULES] else THESIS_MENDING
    if state.weights[CREDIT_SPREAD] > 0:
        if _is_legal(terms) or random_below(state.random, _DIVERSIFY_ONE_IN) == 0:
            lowest, count = MENDING, EQUALISING if terms[BALANCE_SPREAD] else THESIS_EQUALISING
        offset = random_below(state.random, count)
    means = Means(problem.mean_credit, counters.mean_days_off, problem.mean_days)
    aspiration = _change_to_best(state.weights, terms, state.best_terms)
    for step in range(count):
        neighbourhood = lowest + (offset + step) % count
        if (neighbourhood == TOO_LITTLE_CREDIT and terms[CREDIT_OUTSIDE] == 0) or (
            neighbourhood == FURTHER_LACKING and not _any_lacking(state.colouring)
        ):
            continue  # It has no destination, which a scan would find out once for every seat.
        move, size = choose_move(problem, state, Scan(neighbourhood, means, aspiration), work_limit)
        if move.seat != NO_SEAT:
            # One that cannot improve gives up its turn, or a rule past mending would starve the rest.
            counters.neighbourhood = neighbourhood + (move.change >= 0)
            return move, size
    return Move(NO_SEAT, 0, math.inf), 0.0


@inline
def _review_phase_two(problem: Problem, state: TabuState) -> None:
    """Take stock after an iteration: the spreads, the best legal roster and the weights."""
    counters, colouring = state.counters[0], state.colouring
    measure_spreads(problem, state)
    counters.work += len(colouring.lines)
    for rule in range(RULES):
        state.recently_broken[rule] |= colouring.terms[rule] > 0
    counters.legal_iterations += _is_legal(colouring.terms)
    if counters.iteration % PERIOD == 0:
        adjust_weights(state.weights, state.recently_broken, counters.legal_iterations)
        counters.legal_iterations = 0


@inline
def _keep_if_best(state: TabuState, phase_two: bool) -> None:
    terms = state.colouring.terms
    if (phase_two and not _is_legal(terms)) or _change_to_best(state.weights, terms, state.best_terms) <= 0:
        return
    state.counters[0].best_iteration = state.counters[0].iteration
    for term in range(TERMS):
        state.best_terms[term] = terms[term]
    if phase_two:
        for seat in range(len(state.best_owner)):
            state.best_owner[seat] = state.colouring.owner[seat]


@kernel
def iterate(problem: Problem, state: TabuState, work: int, scan_work: int) -> None:
    """Iterate for about `work`, at most `scan_work` of it on one move. Phase I ends early once legal."""
    counters, colouring = state.counters[0], state.colouring
    phase_two = state.weights[CREDIT_SPREAD] > 0
    work_limit = counters.work + work
    while counters.work < work_limit and (phase_two or not _is_legal(colouring.terms)):
        move, size = _next_move(problem, state, counters.work + scan_work)
        counters.iteration += 1
        if move.seat != NO_SEAT:
            way_back = tabu_slot(
                move.seat, colouring.owner[move.seat], len(colouring.lines), len(state.tabu_until)
            )
            state.tabu_until[way_back] = counters.iteration + int(math.sqrt(size))
            take(problem, colouring, move.seat)
            give(problem, colouring, move.seat, move.member)
        if phase_two:
            _review_phase_two(problem, state)
        _keep_if_best(state, phase_two)
