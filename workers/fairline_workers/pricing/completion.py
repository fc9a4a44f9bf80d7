"""Lower bounds on the rest of a line, from one backward sweep over the seats.

The cost of credit is convex, so any straight line under it is a lower bound, and with a straight line the
best rest of a line is a plain shortest path. The sweep finds it for LANES slopes at once, for each number of
days still to work and each degree still to spend. It ignores day patterns and further rules, which
only lowers the bound.

Before a seat, it matters how lately the line has flown: on the seat's own first day, or in a period that is
still under way. Each such *recency* has its own row.

A row of a table is (degrees, days, LANES), flattened so that the loops over it vectorise. Memory is the
bottleneck, so a row is stored only if it cannot be had from another.
"""

from typing import NamedTuple

import numpy as np

from fairline_model.validation import MAX_SPAN_DAYS
from fairline_workers.jit import inline, kernel
from fairline_workers.pricing.network import NO_SEAT, Network, period_cost, worth_of
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem, Seats
from fairline_workers.rules.eligibility import may_fly

LANES = 16  # A power of two.
UNSWEPT = -2
_UNUSABLE = -1
_EACH_DAY = 1 << np.arange(MAX_SPAN_DAYS)


class Completion(NamedTuple):
    slopes: Floats  # (days * LANES,): the slopes, repeated for each number of days.
    tilts: Floats  # The same for the straight lines under a curved cost of points, in times their worth.
    after: Floats  # (seats + 1, row): paths that begin with a seat, by the days worked after it.
    after_row: Ints  # (seats,): its own if it has or is a successor. The others take turns in the last.
    waiting: Floats  # (recencies * seats + 2, row): paths that begin on the time axis.
    waiting_row: Ints  # (seats + 1, recencies): before this seat.
    marks: Ints  # By day: mask of that day and the first of each period under way. Each begins a recency.
    next_entry: Ints  # (seats + 1,): the first seat from here on that a line may enter.
    new_days: Ints  # (seats,): mask of the days off that the seat costs the class swept last, or _UNUSABLE.
    may_share: Flags  # (seats,): whether any seat that ends on its first day can come before it.


class Rest(NamedTuple):
    """The best rest of a line by slope: a table's lanes, after a seat with this credit, dual and worth."""

    lanes: Floats
    credit: float
    dual: float
    worth: float


def may_share_day(seats: Seats) -> Flags:
    count = len(seats.credit)
    first_follower = np.full(seats.last_day.max(initial=0) + 1, count)
    np.minimum.at(first_follower, seats.last_day, seats.follower)
    shares: Flags = first_follower[seats.first_day] <= np.arange(count)
    return shares


def empty_completion(
    slopes: Floats, all_seats: Seats, network: Network, days: int, recencies: int, memory: Floats
) -> Completion:
    """Tables inside `memory`, which must hold `completion_size` numbers."""
    seats, degrees = len(all_seats.credit), network.max_degree + 1
    row, after_row = degrees * days * LANES, np.full(seats, seats)
    leading = np.flatnonzero(network.successor != NO_SEAT)
    for linked in (leading, network.successor[leading]):
        after_row[linked] = linked
    tables = memory[: completion_size(seats, days, degrees, recencies)].reshape(-1, row)
    waiting = tables[seats + 1 :]
    last_row = recencies * seats
    waiting[last_row] = np.inf
    waiting[last_row].reshape(degrees, days, LANES)[:, 0] = 0.0
    waiting_row = np.full((seats + 1, recencies), last_row)
    return Completion(
        np.tile(slopes, days),
        np.zeros(days * LANES),
        tables[: seats + 1],
        after_row,
        waiting,
        waiting_row,
        recency_marks(network.periods),
        np.full(seats + 1, seats),
        np.full(seats, UNSWEPT),
        may_share_day(all_seats),
    )


def completion_size(seats: int, days: int, degrees: int, recencies: int) -> int:
    return ((1 + recencies) * seats + 3) * degrees * days * LANES


def recency_marks(periods: Ints) -> Ints:
    under_way = _EACH_DAY[:, None] & periods != 0
    marks: Ints = _EACH_DAY | np.bitwise_or.reduce(under_way * (periods & -periods), axis=1)
    return marks


def count_recencies(periods: Ints) -> int:
    return 1 + int(np.bitwise_count(recency_marks(periods)).max())


@inline
def days_gained(problem: Problem, tables: Completion, seat: int, previous: int) -> int:
    return count_days(tables.new_days[seat] & ~problem.seats.days[previous])


@inline
def row_before(problem: Problem, tables: Completion, seat: int, last_flown: int) -> int:
    """In `waiting`, for a line whose last seat ended on that day, or -1."""
    if seat == len(problem.seats.credit):
        return int(tables.waiting_row[seat, 0])
    recency = count_days(tables.marks[problem.seats.first_day[seat]] & ~(-1 << (last_flown + 1)))
    return int(tables.waiting_row[seat, recency])


@inline
def usable(tables: Completion, seat: int) -> bool:
    return bool(seat != NO_SEAT and tables.new_days[seat] != _UNUSABLE)


@inline
def rest_from_axis(tables: Completion, row: int, degree: int, days: int) -> Rest:
    return Rest(tables.waiting[row, degree * len(tables.slopes) + days * LANES :], 0.0, 0.0, 0.0)


@inline
def rest_from_seat(
    problem: Problem, network: Network, tables: Completion, seat: int, degree: int, days: int
) -> Rest:
    if tables.after_row[seat] == seat:
        return Rest(tables.after[seat, degree * len(tables.slopes) + days * LANES :], 0.0, 0.0, 0.0)
    spare = degree - network.exit[seat]
    onward = rest_from_axis(tables, _onward_row(problem, tables, seat), max(spare, 0), days)
    dual = network.duals[seat] if spare >= 0 else -np.inf  # A seat that cannot be left is infinitely dear.
    return Rest(onward.lanes, float(problem.seats.credit[seat]), dual, worth_of(network, seat))


@inline
def _onward_row(problem: Problem, tables: Completion, seat: int) -> int:
    return row_before(problem, tables, problem.seats.follower[seat], problem.seats.last_day[seat])


@inline
def _fill_after(problem: Problem, network: Network, tables: Completion, seat: int) -> None:
    width, successor = len(tables.slopes), network.successor[seat]
    onward = tables.waiting[_onward_row(problem, tables, seat)]
    credit, dual = float(problem.seats.credit[seat]), network.duals[seat]
    worth = worth_of(network, seat)
    for degree in range(network.max_degree + 1):
        into = tables.after[tables.after_row[seat], degree * width : (degree + 1) * width]
        if degree >= network.exit[seat]:
            rest = onward[(degree - network.exit[seat]) * width :]
            for cell in range(width):
                into[cell] = rest[cell] + (credit * tables.slopes[cell] - dual + worth * tables.tilts[cell])
        else:
            for cell in range(width):
                into[cell] = np.inf
        if usable(tables, successor):
            into = into[days_gained(problem, tables, successor, seat) * LANES :]
            rest = tables.after[successor, degree * width :]
            cost = period_cost(network, problem.seats.days[successor], problem.seats.last_day[seat])
            for cell in range(len(into)):
                own = credit * tables.slopes[cell] - (dual - cost) + (worth - cost) * tables.tilts[cell]
                into[cell] = _least(into[cell], rest[cell] + own)


@inline
def _least(first: float, second: float) -> float:
    """Unlike min(), which looks out for NaN, this is one vector instruction."""
    return first if first < second else second


@inline
def _improves(
    network: Network, tables: Completion, seat: int, later_row: int, gained: int, cost: float
) -> bool:
    """Whether taking the seat ever beats waiting for a later one. Most seats never do."""
    width, better = len(tables.slopes), 0
    for degree in range(network.entry[seat], network.max_degree + 1):
        later = tables.waiting[later_row, degree * width + gained * LANES : (degree + 1) * width]
        taken = tables.after[tables.after_row[seat], (degree - network.entry[seat]) * width :]
        if cost:
            for cell in range(len(later)):
                better += taken[cell] + cost * (1 - tables.tilts[cell]) < later[cell]
        else:
            for cell in range(len(later)):
                better += taken[cell] < later[cell]
    return better > 0


@inline
def _fill_waiting(
    network: Network, tables: Completion, seat: int, row: int, later_row: int, gained: int, cost: float
) -> None:
    width = len(tables.slopes)
    for degree in range(network.max_degree + 1):
        into = tables.waiting[row, degree * width : (degree + 1) * width]
        later = tables.waiting[later_row, degree * width :]
        skipped = min(gained * LANES, width) if degree >= network.entry[seat] else width
        for cell in range(skipped):
            into[cell] = later[cell]
        into, later = into[skipped:], later[skipped:]
        taken = tables.after[tables.after_row[seat], max(degree - network.entry[seat], 0) * width :]
        for cell in range(len(into)):
            into[cell] = _least(later[cell], taken[cell] + cost * (1 - tables.tilts[cell]))


@inline
def _note_class(problem: Problem, network: Network, tables: Completion, crew_class: int) -> int:
    """Set `new_days`, and return the last seat at which this class differs from the one swept before."""
    counted, last_change = problem.horizon & ~problem.classes.fixed_days[crew_class], -1
    for seat in range(len(tables.new_days)):
        allowed = network.available[seat] and may_fly(problem, crew_class, seat)
        new_days = problem.seats.days[seat] & counted if allowed else _UNUSABLE
        if new_days != tables.new_days[seat]:
            tables.new_days[seat], last_change = new_days, seat
    return last_change


@kernel
def sweep(problem: Problem, network: Network, tables: Completion, crew_class: int) -> None:
    """Bring the tables to this class. Rows after its last own activity are kept from the class before."""
    first_day = problem.seats.first_day
    for seat in range(_note_class(problem, network, tables, crew_class), -1, -1):
        enters = usable(tables, seat) and network.entry[seat] <= network.max_degree
        if usable(tables, seat):
            _fill_after(problem, network, tables, seat)
        tables.next_entry[seat] = seat if enters else tables.next_entry[seat + 1]
        later_marks, last_flown = tables.marks[first_day[seat]], -1
        for recency in range(count_days(later_marks) + tables.may_share[seat]):
            row = later_row = row_before(problem, tables, seat + 1, last_flown)
            gained = count_days(tables.new_days[seat] & (-1 << (last_flown + 1)))
            cost = period_cost(network, problem.seats.days[seat], last_flown)
            if enters and _improves(network, tables, seat, later_row, gained, cost):
                row = tables.waiting_row.shape[1] * seat + recency
                _fill_waiting(network, tables, seat, row, later_row, gained, cost)
            tables.waiting_row[seat, recency] = row
            last_flown = count_days((later_marks & -later_marks) - 1)
            later_marks &= later_marks - 1
