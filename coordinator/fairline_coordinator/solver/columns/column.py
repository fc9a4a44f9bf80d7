"""A line as the master sees it."""

from typing import NamedTuple

import numpy as np

from fairline_workers.problem.arrays import OPEN, Ints, Problem, seats_by_member
from fairline_workers.problem.tally import tally
from fairline_workers.rules.totals import days_off
from fairline_workers.rules.wishes import has_wishes, line_points


class Column(NamedTuple):
    crew_class: int
    seats: tuple[int, ...]  # In time order.
    credit: int
    days_off: int
    legal: bool = True  # Pricing finds no others, but a roster may hold them.
    points: int = 0  # In the class's unit.


def make_column(problem: Problem, crew_class: int, seats: tuple[int, ...]) -> Column:
    credit, flown = problem.classes.fixed_credit.item(crew_class), 0
    for seat in seats:
        credit += problem.seats.credit.item(seat)
        flown |= problem.seats.days.item(seat)
    points = line_points(problem, crew_class, seats, len(seats), flown) if has_wishes(problem) else 0
    return Column(crew_class, seats, credit, days_off(problem, crew_class, flown), points=points)


def columns_of(problem: Problem, owner: Ints) -> list[Column]:
    """A roster's lines, one for each member."""
    (seats, first), totals = seats_by_member(problem, owner), tally(problem, owner)
    lines = (tuple(line.tolist()) for line in np.split(seats, first[1:-1]))
    figures = (
        totals.credit.tolist(),
        totals.days_off.tolist(),
        (~totals.outside_limits).tolist(),
        totals.points.tolist(),
    )
    return list(map(Column, problem.member_class.tolist(), lines, *figures))


def with_lines(problem: Problem, owner: Ints, members: Ints, columns: list[Column]) -> Ints:
    """A roster in which these members have these lines instead, taking seats from whoever had them."""
    owner = np.where(np.isin(owner, members), OPEN, owner)
    waiting: dict[int, list[int]] = {}
    for member in members.tolist():
        waiting.setdefault(problem.member_class.item(member), []).append(member)
    for column in columns:
        owner[list(column.seats)] = waiting[column.crew_class].pop()
    return owner
