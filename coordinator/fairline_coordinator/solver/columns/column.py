"""A line as the master sees it."""

from typing import NamedTuple

import numpy as np

from fairline_workers.problem.arrays import OPEN, Ints, Problem


class Column(NamedTuple):
    crew_class: int
    seats: tuple[int, ...]  # In time order.
    credit: int
    days_off: int


def make_column(problem: Problem, crew_class: int, seats: tuple[int, ...]) -> Column:
    classes = problem.classes
    credit, worked = classes.fixed_credit.item(crew_class), classes.fixed_days.item(crew_class)
    for seat in seats:
        credit += problem.seats.credit.item(seat)
        worked |= problem.seats.days.item(seat)
    days_off = classes.free_days.item(crew_class) - (worked & problem.horizon).bit_count()
    return Column(crew_class, seats, credit, days_off)


def columns_of(problem: Problem, owner: Ints) -> list[Column]:
    """A roster's lines, one for each member."""
    lines: list[list[int]] = [[] for _ in problem.member_class]
    for seat, member in enumerate(owner.tolist()):
        if member != OPEN:
            lines[member].append(seat)
    classes = problem.member_class.tolist()
    return [
        make_column(problem, crew_class, tuple(line)) for crew_class, line in zip(classes, lines, strict=True)
    ]


def with_lines(problem: Problem, owner: Ints, members: Ints, columns: list[Column]) -> Ints:
    """A roster in which these members have these lines instead, taking seats from whoever had them."""
    owner = np.where(np.isin(owner, members), OPEN, owner)
    waiting: dict[int, list[int]] = {}
    for member in members.tolist():
        waiting.setdefault(problem.member_class.item(member), []).append(member)
    for column in columns:
        owner[list(column.seats)] = waiting[column.crew_class].pop()
    return owner
