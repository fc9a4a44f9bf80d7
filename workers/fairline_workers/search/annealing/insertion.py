"""Finding a line for a seat that nobody has, by pushing out at most one other."""

from typing import NamedTuple

from fairline_workers.jit import inline
from fairline_workers.primitives import random_below
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.rules.day_patterns import excess_days
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import Workspace, breaks_timeline, credit_and_days
from fairline_workers.rules.seat_values import seat_value
from fairline_workers.rules.succession import clash
from fairline_workers.rules.totals import add_up
from fairline_workers.search.annealing.lines import (
    Goal,
    Lines,
    append_seat,
    close_line,
    line_cost,
    measures_cost,
)


class OpenSeats(NamedTuple):
    seats: Ints  # The first length[0] are open.
    length: Ints
    allowed: int
    penalty: float  # Squared minutes for each beyond those allowed.


@inline
def try_insertion(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    line: int,
    open_seats: OpenSeats,
    slack: float,
    space: Workspace,
    random: Ints,
) -> None:
    """Give a random open seat to `line`, opening the seats that it clashes with and sometimes one more."""
    slot = random_below(random, open_seats.length[0])
    seat, crew_class, count = open_seats.seats[slot], lines.crew_class[line], lines.length[line]
    if not may_fly(problem, crew_class, seat):
        return
    pick = random_below(random, 2 * count)
    dropped = lines.seats[line, pick] if pick < count else OPEN
    kept, latest, loss = 0, seat, -seat_value(problem, crew_class, seat)
    for other in lines.seats[line, :count]:
        if other == dropped or clash(problem, seat, other):
            loss += seat_value(problem, crew_class, other)
        else:
            space.seats[kept], latest = min(latest, other), max(latest, other)
            kept += 1
    space.seats[kept] = latest
    credit, flown = credit_and_days(problem, crew_class, space.seats, kept + 1)
    add_up(problem, space.seats, kept + 1, space.sums)
    cost = line_cost(problem, goal, crew_class, credit, flown)
    change = cost + measures_cost(problem, goal, crew_class, space.sums, flown) - lines.cost[line]
    beyond = open_seats.length[0] - open_seats.allowed
    change += open_seats.penalty * (max(beyond + count - kept - 1, 0) - max(beyond, 0))
    if change + loss >= slack or excess_days(problem, crew_class, flown):
        return
    if breaks_timeline(problem, crew_class, space.seats, kept + 1, space):
        return
    open_seats.length[0] -= 1
    open_seats.seats[slot] = open_seats.seats[open_seats.length[0]]
    for other in lines.seats[line, :count]:
        if other == dropped or clash(problem, seat, other):
            open_seats.seats[open_seats.length[0]] = other
            open_seats.length[0] += 1
    lines.length[line] = 0
    for other in space.seats[: kept + 1]:
        append_seat(lines, line, other)
    close_line(problem, goal, lines, line)
