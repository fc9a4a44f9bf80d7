"""The resource-constrained shortest path (thesis, 4.2.4), depth first under the completion bounds.

The number of days off is chosen first, and the cost of credit is added at the end of a line, so neither has
to grow along the path. A label is dropped only if its bound reaches the limit or another dominates it.

The further rules are asked only about a whole line that is worth having. Dominance knows nothing of them,
so a label dominates others only if they refused none of its lines.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.pricing.completion import (
    LANES,
    Completion,
    Rest,
    days_gained,
    rest_from_axis,
    rest_from_seat,
    row_before,
    usable,
)
from fairline_workers.pricing.labels import Memory, Path, dominated, forget, forget_path
from fairline_workers.pricing.network import (
    NO_SEAT,
    Network,
    Subproblem,
    intercept,
    parabola_at,
    period_cost,
    worth_of,
)
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem
from fairline_workers.rules.day_patterns import excess_days, gaps, pattern_state
from fairline_workers.rules.line import Workspace, further_faults, has_further_rules, is_dead_end
from fairline_workers.rules.totals import add_up, days_off, room_cost
from fairline_workers.rules.wishes import line_points

TIE = 1e-6  # Values this close count as equal, or rounding would make the search visit every tied line.
_WHOLE_TIE = 1e-3  # The most that rounding moves a bound on whole values.
_FIRST_REACH = 1 / 128  # Of the way from the lowest bound to the cutoff.
_STEPS_PER_REFUSAL = 50  # About the work of asking the further rules.
_TRY_SUCCESSOR = -1  # A cursor that has not reached the time axis yet.


class Search(NamedTuple):
    """Working space, and the lines found."""

    path: Path
    memory: Memory
    space: Workspace
    intercepts: Floats  # (LANES,)
    weakest: Floats  # (LANES,): what each slope gives where the bound on a whole line is lowest.
    taken: Flags  # (seats,): in a line already found.
    found: Ints  # (columns, longest line + 1): seats, then NO_SEAT.
    found_count: Ints  # (1,)
    steps_left: Ints  # (1,)
    telling_lane: Ints  # (1,): the one that last ruled a label out.


@inline
def _lane_bound(
    tables: Completion, search: Search, rest: Rest, lane: int, credit: int, surplus: float
) -> float:
    """By one slope, the least that the cost of credit and the rest of the path can add to a label."""
    slope = tables.slopes[lane]
    path = rest.lanes[lane] + (rest.credit * slope - rest.dual)
    return float(
        path + search.intercepts[lane] + slope * credit + tables.tilts[lane] * (surplus + rest.worth)
    )


@inline
def _fits(tables: Completion, search: Search, rest: Rest, credit: int, surplus: float, room: float) -> bool:
    """Whether no slope rules the label out. The last one to do so usually does, so it goes first."""
    first = search.telling_lane[0]
    for turn in range(LANES):
        lane = (first + turn) & (LANES - 1)
        if _lane_bound(tables, search, rest, lane, credit, surplus) >= room:
            search.telling_lane[0] = lane
            return False
    return True


@inline
def _start(problem: Problem, network: Network, wanted: Subproblem, path: Path, off: int) -> bool:
    """Make the label at depth 0 for lines with `off` days off. False if there can be none."""
    classes, crew_class = problem.classes, wanted.crew_class
    path.value[0] = wanted.constant + parabola_at(wanted.days_off, off)
    path.credit[0], path.flown[0] = classes.fixed_credit[crew_class], 0
    path.days_left[0] = days_off(problem, crew_class, 0) - off
    path.surplus[0] = -wanted.worth * wanted.usual_points if len(network.worths) else 0.0
    for period in range(len(network.periods) if len(network.worths) else 0):
        path.surplus[0] += network.period_costs[period]
    path.degree_left[0], path.cursor[0] = network.max_degree, 0
    return bool(path.days_left[0] >= 0 and path.credit[0] <= wanted.credit.most)


@inline
def _next_seat(
    problem: Problem, network: Network, tables: Completion, search: Search, depth: int, limit: float
) -> tuple[int, int, int]:
    """The next seat worth adding to this label, with the days and degree then left. NO_SEAT when done."""
    path = search.path
    last, credit, room = path.seat[depth], path.credit[depth], limit - path.value[depth]
    days, degree = path.days_left[depth], path.degree_left[depth]
    last_flown, surplus = problem.seats.last_day[last] if depth else -1, path.surplus[depth]
    if path.cursor[depth] == _TRY_SUCCESSOR:
        path.cursor[depth], seat = problem.seats.follower[last], network.successor[last]
        if usable(tables, seat) and not search.taken[seat]:
            left = days - days_gained(problem, tables, seat, last)
            cost = period_cost(network, problem.seats.days[seat], last_flown)
            if left >= 0 and _fits(
                tables,
                search,
                rest_from_seat(problem, network, tables, seat, degree, left),
                credit,
                surplus - cost,
                room - cost,
            ):
                return seat, left, degree
    degree -= network.exit[last] if depth else 0
    seat, scanned = tables.next_entry[path.cursor[depth]], 0
    while degree >= 0 and seat < len(network.duals):
        search.steps_left[0] -= 1
        if scanned % 8 == 0:
            row = row_before(problem, tables, seat, last_flown)
            if not _fits(tables, search, rest_from_axis(tables, row, degree, days), credit, surplus, room):
                break
        left, spare = (
            days - count_days(tables.new_days[seat] & ~path.flown[depth]),
            degree - network.entry[seat],
        )
        possible = left >= 0 and spare >= 0 and not search.taken[seat]
        cost = period_cost(network, problem.seats.days[seat], last_flown)
        if possible and _fits(
            tables,
            search,
            rest_from_seat(problem, network, tables, seat, spare, left),
            credit,
            surplus - cost,
            room - cost,
        ):
            path.cursor[depth] = seat + 1
            return seat, left, spare
        seat, scanned = tables.next_entry[seat + 1], scanned + 1
    return NO_SEAT, 0, 0


@inline
def _extend(
    problem: Problem, network: Network, path: Path, depth: int, seat: int, days: int, degree: int
) -> None:
    path.seat[depth + 1], path.days_left[depth + 1], path.degree_left[depth + 1] = seat, days, degree
    last_flown = problem.seats.last_day[path.seat[depth]] if depth else -1
    periods = period_cost(network, problem.seats.days[seat], last_flown)
    path.value[depth + 1] = path.value[depth] - network.duals[seat] + periods
    path.surplus[depth + 1] = (
        path.surplus[depth] + worth_of(network, seat) - periods if len(network.worths) else 0.0
    )
    path.credit[depth + 1] = path.credit[depth] + problem.seats.credit[seat]
    path.flown[depth + 1] = path.flown[depth] | problem.seats.days[seat]
    path.cursor[depth + 1] = _TRY_SUCCESSOR


@inline
def _final_value(network: Network, wanted: Subproblem, path: Path, depth: int) -> float:
    """The label's value as a whole line, or infinity if it is not one."""
    may_leave = depth == 0 or network.exit[path.seat[depth]] <= path.degree_left[depth]
    if path.days_left[depth] or path.credit[depth] < wanted.credit.least or not may_leave:
        return np.inf
    return float(path.value[depth] + parabola_at(wanted.credit, path.credit[depth]))


@inline
def _last_cost(problem: Problem, network: Network, wanted: Subproblem, search: Search, depth: int) -> float:
    """The part of a line's cost that is known only at its end. It is never below 0."""
    seats, flown, sums = search.path.seat[1:], search.path.flown[depth], search.space.sums
    add_up(problem, seats, depth, sums)
    gap = line_points(problem, wanted.crew_class, seats, depth, flown) - wanted.usual_points
    return wanted.curvature * gap * gap + room_cost(
        problem, wanted.crew_class, sums, flown, network.room_prices
    )


@inline
def _refused(problem: Problem, crew_class: int, search: Search, depth: int) -> bool:
    if not has_further_rules(problem):
        return False
    path = search.path
    unsound, lacking = further_faults(
        problem, crew_class, path.seat[1:], depth, path.flown[depth], search.space
    )
    return unsound + lacking > 0


@inline
def _back_from_refusal(problem: Problem, crew_class: int, search: Search, depth: int) -> int:
    """The deepest label of the path that may yet lead to a line."""
    forget_path(search.memory, search.path, depth)
    search.steps_left[0] -= _STEPS_PER_REFUSAL
    while depth and is_dead_end(
        problem, crew_class, search.path.seat[1:], depth, search.path.flown[depth], search.space
    ):
        depth -= 1
    return depth


@inline
def _record(search: Search, column: int, depth: int) -> None:
    for position in range(depth):
        search.found[column, position] = search.path.seat[position + 1]
    search.found[column, depth] = NO_SEAT
    search.found_count[0] = column + 1


@inline
def _take_last_found(search: Search) -> None:
    for seat in search.found[search.found_count[0] - 1]:
        if seat == NO_SEAT:
            break
        search.taken[seat] = True


@inline
def _explore(
    problem: Problem,
    network: Network,
    tables: Completion,
    wanted: Subproblem,
    search: Search,
    limit: float,
    bucket: int,
    best_only: bool,
) -> float:
    """Look for lines below `limit` from the label at depth 0, and return the limit as it then stands.

    With `best_only` each line found replaces the last and lowers the limit. Otherwise it is kept, and its
    seats are closed to later lines: disjoint columns move the master much further than near copies do.
    """
    path, crew_class, depth = search.path, wanted.crew_class, 0
    tie = 1 - _WHOLE_TIE if wanted.whole_values else TIE
    while depth >= 0 and search.steps_left[0] > 0:
        seat, days, degree = _next_seat(problem, network, tables, search, depth, limit - tie)
        search.steps_left[0] -= 1
        if seat == NO_SEAT:
            depth -= 1
            continue
        _extend(problem, network, path, depth, seat, days, degree)
        flown, last_day = path.flown[depth + 1], problem.seats.last_day[seat]
        if path.credit[depth + 1] > wanted.credit.most or excess_days(problem, crew_class, flown):
            continue
        if gaps(problem, crew_class, flown, last_day):
            continue
        if dominated(
            search.memory, path, depth + 1, pattern_state(problem, crew_class, flown, last_day), bucket
        ):
            continue
        depth += 1
        value = _final_value(network, wanted, path, depth)
        if value >= limit - tie:
            continue
        if wanted.curvature or len(network.room_prices):
            if len(network.room_prices) or not len(network.worths):  # Dominance cannot tell what this adds.
                forget_path(search.memory, path, depth)
            value += _last_cost(problem, network, wanted, search, depth)
            if value >= limit - tie:
                continue
        if _refused(problem, crew_class, search, depth):
            depth = _back_from_refusal(problem, crew_class, search, depth)
        else:
            _record(search, 0 if best_only else search.found_count[0], depth)
            if best_only:
                limit = value
            else:
                _take_last_found(search)
                depth = 0 if search.found_count[0] < wanted.columns else -1
    return limit


@inline
def _lowest_bound(
    problem: Problem, network: Network, tables: Completion, wanted: Subproblem, search: Search
) -> tuple[float, float]:
    """A bound on every line, and the value of the empty line."""
    path, lowest, empty = search.path, np.inf, np.inf
    for lane in range(LANES):
        search.intercepts[lane] = intercept(wanted.credit, tables.slopes[lane])
        if wanted.curvature:
            search.intercepts[lane] -= (tables.tilts[lane] * wanted.worth) ** 2 / (4 * wanted.curvature)
    for off in range(wanted.days_off.least, wanted.days_off.most + 1):
        if wanted.credit.least <= wanted.credit.most and _start(problem, network, wanted, path, off):
            rest = rest_from_axis(tables, tables.waiting_row[0, 0], network.max_degree, path.days_left[0])
            bound = -np.inf
            for lane in range(LANES):
                bound = max(bound, _lane_bound(tables, search, rest, lane, path.credit[0], path.surplus[0]))
            if path.value[0] + bound < lowest:
                lowest = path.value[0] + bound
                for lane in range(LANES):
                    search.weakest[lane] = _lane_bound(
                        tables, search, rest, lane, path.credit[0], path.surplus[0]
                    )
            empty = min(
                empty,
                _final_value(network, wanted, path, 0) + _last_cost(problem, network, wanted, search, 0),
            )
    return lowest, empty


@kernel
def find_lines(
    problem: Problem,
    network: Network,
    tables: Completion,
    wanted: Subproblem,
    search: Search,
    bucket: int,
    steps: int,
    best_only: bool,
) -> tuple[float, bool]:
    """Add lines to `search.found`, under a limit that doubles its way from the lowest bound to the cutoff.

    Returns a bound on the value of every line (at most the cutoff), and whether the steps sufficed. The
    bound rises above the sweep's own only with `best_only`, which must come with a `bucket` of one minute.
    """
    lowest, empty = _lowest_bound(problem, network, tables, wanted, search)
    lowest = np.ceil(lowest - _WHOLE_TIE) if wanted.whole_values else lowest
    cutoff, proven = wanted.cutoff, min(lowest, wanted.cutoff)
    if (
        empty < cutoff - TIE
        and search.found_count[0] == 0
        and not _refused(problem, wanted.crew_class, search, 0)
    ):
        _record(search, 0, 0)
        cutoff = empty if best_only else cutoff
    search.steps_left[0] = steps
    reach, limit = 1 / max(cutoff - lowest, 1.0) if wanted.whole_values else _FIRST_REACH, lowest
    while limit < cutoff - TIE and (best_only or search.found_count[0] < wanted.columns):
        looser = min(cutoff, cutoff - (1 - reach) * (cutoff - lowest))
        limit = min(cutoff, max(np.ceil(looser), limit + 1)) if wanted.whole_values else looser
        reach *= 2
        forget(search.memory)
        if not best_only:  # A limit too tight to meet must not use up the steps of the looser ones.
            search.steps_left[0] = steps
        for off in range(wanted.days_off.least, wanted.days_off.most + 1):
            if (best_only or search.found_count[0] < wanted.columns) and _start(
                problem, network, wanted, search.path, off
            ):
                lowered = _explore(problem, network, tables, wanted, search, limit, bucket, best_only)
                if lowered < limit:
                    limit = cutoff = lowered
        if best_only and search.steps_left[0] <= 0:
            return proven, False
        proven = limit if best_only else proven
    if best_only and search.found_count[0]:
        _take_last_found(search)
    return proven, True
