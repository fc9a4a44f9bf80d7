"""Seat values: squared minutes that a line earns for a seat. They serve the price of changing a roster."""

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import OPEN, Flags, Floats, Ints, Problem


@inline
def has_seat_values(problem: Problem) -> bool:
    return problem.change_cost > 0


@inline
def seat_value(problem: Problem, crew_class: int, seat: int) -> float:
    return problem.change_cost if problem.seats.home[seat] == crew_class else 0.0


def class_values(problem: Problem, crew_class: int) -> Floats:
    """`seat_value` for every seat."""
    values: Floats = problem.change_cost * (problem.seats.home == crew_class)
    return values


def away_from_home(problem: Problem, owner: Ints) -> Flags:
    home = problem.seats.home
    away: Flags = (home != OPEN) & (home != np.append(problem.member_class, OPEN)[owner])
    return away
