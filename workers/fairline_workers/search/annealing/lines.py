"""The lines that an annealing run works on, and what each costs."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Floats, Ints, Problem
from fairline_workers.rules.day_patterns import gaps, has_gap_rules
from fairline_workers.rules.line import credit_and_days
from fairline_workers.rules.totals import (
    add_up,
    balance_cost,
    credit_outside,
    days_off,
    days_off_short,
    measures_outside,
)

PAST_LAST_SEAT = 1 << 40  # Follows the last seat of a line, so that merging two lines needs no bounds check.


class Lines(NamedTuple):
    """Arrays of shape (lines,). A line keeps runs and timelines, and pays for breaking any other rule."""

    crew_class: Ints
    seats: Ints  # (lines, longest line + 1), in time order.
    length: Ints
    credit: Ints
    flown: Ints  # Mask of the days that its seats touch.
    sums: Ints  # (lines, measures)
    cost: Floats


class Goal(NamedTuple):
    """What lines aim at, by class, and the price in squared minutes of each step outside a limit."""

    credit: Floats
    days_off: Floats
    measure_means: Floats
    minute_penalty: float
    day_penalty: float


def empty_lines(problem: Problem, members: Ints, longest: int) -> Lines:
    count = len(members)
    length, credit, flown = (np.zeros(count, np.int64) for _ in range(3))
    seats = np.full((count, longest + 1), PAST_LAST_SEAT)
    sums = np.zeros((count, len(problem.measures.day_mask)), np.int64)
    return Lines(problem.member_class[members], seats, length, credit, flown, sums, np.zeros(count))


@inline
def credit_cost(problem: Problem, goal: Goal, crew_class: int, credit: int) -> float:
    over, under = credit_outside(problem, crew_class, credit)
    gap = credit - goal.credit[crew_class]
    return float(gap * gap + goal.minute_penalty * (over + under))


@inline
def line_cost(problem: Problem, goal: Goal, crew_class: int, credit: int, flown: int) -> float:
    """What credit and the days cost. A line also has a `measures_cost`, and neither is ever below 0."""
    off = days_off(problem, crew_class, flown)
    gap, amiss = off - goal.days_off[crew_class], days_off_short(problem, crew_class, off)
    if has_gap_rules(problem):
        amiss += gaps(problem, crew_class, flown)
    return float(
        credit_cost(problem, goal, crew_class, credit)
        + problem.day_weight * gap * gap
        + goal.day_penalty * amiss
    )


@inline
def measures_cost(problem: Problem, goal: Goal, crew_class: int, sums: Ints, flown: int) -> float:
    over, under = measures_outside(problem, crew_class, sums, flown)
    return float(
        goal.minute_penalty * (over + under)
        + balance_cost(problem, crew_class, sums, flown, goal.measure_means)
    )


@inline
def append_seat(lines: Lines, line: int, seat: int) -> None:
    lines.seats[line, lines.length[line]] = seat
    lines.length[line] += 1


@inline
def close_line(problem: Problem, goal: Goal, lines: Lines, line: int) -> None:
    """Total a line whose seats have just been appended."""
    crew_class, seats, count = lines.crew_class[line], lines.seats[line], lines.length[line]
    credit, flown = credit_and_days(problem, crew_class, seats, count)
    add_up(problem, seats, count, lines.sums[line])
    seats[count], lines.credit[line], lines.flown[line] = PAST_LAST_SEAT, credit, flown
    lines.cost[line] = line_cost(problem, goal, crew_class, credit, flown)
    lines.cost[line] += measures_cost(problem, goal, crew_class, lines.sums[line], flown)
