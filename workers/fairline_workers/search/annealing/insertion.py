"""Finding a line for a seat that nobody has, by pushing out at most one other."""

from typing import NamedTuple

from fairline_workers.jit import inline
from fairline_workers.primitives import excess_days, may_fly, random_below
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.search.annealing.lines import Goal, Lines, append_seat, close_line, line_cost


class OpenSeats(NamedTuple):
    seats: Ints  # The first length[0] are open.
    length: Ints
    allowed: int
    penalty: float  # Squared minutes for each beyond those allowed.


@inline
def _clashes(problem: Problem, seat: int, other: int) -> bool:
    return bool(max(seat, other) < problem.seats.follower[min(seat, other)])


@inline
def try_insertion(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    line: int,
    open_seats: OpenSeats,
    slack: float,
    spare: Ints,
    random: Ints,
) -> None:
    """Give a random open seat to `line`, opening the seats that it clashes with and sometimes one more."""
    slot = random_below(random, open_seats.length[0])
    seat, crew_class, count = open_seats.seats[slot], lines.crew_class[line], lines.length[line]
    if not may_fly(problem, crew_class, seat):
        return
    pick = random_below(random, 2 * count)
    dropped = lines.seats[line, pick] if pick < count else OPEN
    credit = problem.classes.fixed_credit[crew_class] + problem.seats.credit[seat]
    worked = problem.classes.fixed_days[crew_class] | problem.seats.days[seat]
    opened, strays = 0, -int(problem.seats.home[seat] == crew_class)
    for position in range(count):
        other = spare[position] = lines.seats[line, position]
        if other == dropped or _clashes(problem, seat, other):
            opened += 1
            strays += int(problem.seats.home[other] == crew_class)
        else:
            credit += problem.seats.credit[other]
            worked |= problem.seats.days[other]
    change = line_cost(problem, goal, crew_class, credit, worked) - lines.cost[line]
    beyond = open_seats.length[0] - open_seats.allowed
    change += open_seats.penalty * (max(beyond + opened - 1, 0) - max(beyond, 0))
    if change + problem.change_cost * strays >= slack or excess_days(worked, problem.max_run):
        return
    open_seats.length[0] -= 1
    open_seats.seats[slot] = open_seats.seats[open_seats.length[0]]
    lines.length[line] = 0
    for position in range(count):
        other = spare[position]
        if other == dropped or _clashes(problem, seat, other):
            open_seats.seats[open_seats.length[0]] = other
            open_seats.length[0] += 1
        else:
            append_seat(lines, line, min(seat, other))
            seat = max(seat, other)
    append_seat(lines, line, seat)
    close_line(problem, goal, lines, line)
