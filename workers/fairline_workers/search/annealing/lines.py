"""The lines that an annealing run works on, and what each costs."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.primitives import days_off
from fairline_workers.problem.arrays import Floats, Ints, Problem

PAST_LAST_SEAT = 1 << 40  # Follows the last seat of a line, so that merging two lines needs no bounds check.


class Lines(NamedTuple):
    """Arrays of shape (lines,). A line never has an overlap, an ineligible seat or a run too long."""

    crew_class: Ints
    seats: Ints  # (lines, longest line + 1), in time order.
    length: Ints
    credit: Ints
    worked: Ints
    cost: Floats


class Goal(NamedTuple):
    """What lines aim at, by class, and the price in squared minutes of each step outside a limit."""

    credit: Floats
    days_off: Floats
    minute_penalty: float
    day_penalty: float


def empty_lines(crew_class: Ints, longest: int) -> Lines:
    length, credit, worked = (np.zeros(len(crew_class), np.int64) for _ in range(3))
    seats = np.full((len(crew_class), longest + 1), PAST_LAST_SEAT)
    return Lines(crew_class, seats, length, credit, worked, np.zeros(len(crew_class)))


@inline
def line_cost(problem: Problem, goal: Goal, crew_class: int, credit: int, worked: int) -> float:
    off = days_off(problem, crew_class, worked)
    credit_gap, days_gap = credit - goal.credit[crew_class], off - goal.days_off[crew_class]
    least, most = problem.classes.min_credit[crew_class], problem.classes.max_credit[crew_class]
    penalty = goal.minute_penalty * (max(least - credit, 0) + max(credit - most, 0))
    penalty += goal.day_penalty * max(problem.min_days_off - off, 0)
    return float(credit_gap * credit_gap + problem.day_weight * days_gap * days_gap + penalty)


@inline
def append_seat(lines: Lines, line: int, seat: int) -> None:
    lines.seats[line, lines.length[line]] = seat
    lines.length[line] += 1


@inline
def close_line(problem: Problem, goal: Goal, lines: Lines, line: int) -> None:
    """Total a line whose seats have just been appended."""
    crew_class = lines.crew_class[line]
    credit, worked = problem.classes.fixed_credit[crew_class], problem.classes.fixed_days[crew_class]
    for position in range(lines.length[line]):
        credit += problem.seats.credit[lines.seats[line, position]]
        worked |= problem.seats.days[lines.seats[line, position]]
    lines.seats[line, lines.length[line]] = PAST_LAST_SEAT
    lines.credit[line], lines.worked[line] = credit, worked
    lines.cost[line] = line_cost(problem, goal, crew_class, credit, worked)
