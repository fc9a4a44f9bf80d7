"""The volume algorithm (Barahona and Anbil, 2000) on a master with a row for each seat, and one for a load.

It climbs the Lagrangian along a running mean of subgradients, and the same mean of the chosen columns
estimates the primal solution. Its duals move little at a time, where a simplex's would leap.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.problem.arrays import Floats, Ints

_MEMORY = 0.05  # The most weight that a new subgradient gets in the mean.
_PATIENCE = 12  # Steps without a gain after which they are shortened.
_LONGER, _SHORTER, _SHORTEST, _LONGEST = 1.15, 0.66, 1e-4, 2.0


class Columns(NamedTuple):
    """Arrays of shape (columns,), in any order."""

    crew_class: Ints
    cost: Floats
    load: Floats
    first: Ints  # (columns + 1,): where each one's seats begin.
    seats: Ints


class Climb(NamedTuple):
    """Arrays with a row for each seat and a last one for the load, and some working space."""

    duals: Floats
    wanted: Floats  # 1 for a seat that needs a line and 0 for any other, then the most load.
    lowest: Floats  # The box that the duals stay in.
    highest: Floats
    direction: Floats
    step: Floats  # (1,) as a share of the way to the target.
    trial: Floats
    slope: Floats
    least: Floats  # By class.
    chosen: Ints


def new_climb(duals: Floats, classes: int) -> Climb:
    lowest, highest, direction, trial, slope = np.zeros((5, len(duals)))
    return Climb(
        duals,
        np.ones(len(duals)),
        lowest,
        highest,
        direction,
        np.full(1, 0.1),
        trial,
        slope,
        np.zeros(classes),
        np.zeros(classes, np.int64),
    )


@inline
def _evaluate(columns: Columns, demand: Ints, climb: Climb) -> float:
    """The Lagrangian at the trial duals. It fills `slope` with a subgradient."""
    duals, seats = climb.trial, len(climb.trial) - 1
    for crew_class in range(len(demand)):
        climb.least[crew_class] = np.inf
    for column in range(len(columns.cost)):
        reduced = columns.cost[column] + duals[seats] * columns.load[column]
        for entry in range(columns.first[column], columns.first[column + 1]):
            reduced -= duals[columns.seats[entry]]
        if reduced < climb.least[columns.crew_class[column]]:
            climb.least[columns.crew_class[column]], climb.chosen[columns.crew_class[column]] = (
                reduced,
                column,
            )
    value, climb.slope[seats] = -duals[seats] * climb.wanted[seats], -climb.wanted[seats]
    for seat in range(seats):
        value, climb.slope[seat] = value + duals[seat] * climb.wanted[seat], climb.wanted[seat]
    for crew_class in range(len(demand)):
        column = climb.chosen[crew_class]
        value += demand[crew_class] * climb.least[crew_class]
        climb.slope[seats] += demand[crew_class] * columns.load[column]
        for entry in range(columns.first[column], columns.first[column + 1]):
            climb.slope[columns.seats[entry]] -= demand[crew_class]
    return float(value)


@kernel
def climb_lagrangian(
    columns: Columns,
    demand: Ints,
    climb: Climb,
    target: float,
    load_scale: float,
    steps: int,
    amounts: Floats,
) -> float:
    """Every class has a column, and `target` is at least the optimum. Returns the value at the best duals."""
    rows, idle = len(climb.duals), 0
    for row in range(rows):
        climb.trial[row] = climb.duals[row]
    best, fading = _evaluate(columns, demand, climb), 1.0
    for step in range(steps):
        weight = max(_MEMORY if step < steps // 2 else _MEMORY / 3, 1 / (step + 1))
        fading *= 1 - weight if step else 1.0
        for crew_class in range(len(demand)):
            amounts[climb.chosen[crew_class]] += demand[crew_class] * weight / fading
        norm = 1e-9
        for row in range(rows):
            climb.direction[row] += weight * (climb.slope[row] - climb.direction[row])
            room = (
                climb.highest[row] - climb.duals[row]
                if climb.direction[row] > 0
                else climb.duals[row] - climb.lowest[row]
            )
            norm += climb.direction[row] ** 2 * (load_scale if row == rows - 1 else 1.0) * (room > 0)
        length = climb.step[0] * max(target - best, 0.0) / max(norm, 0.01 * len(demand))
        for row in range(rows):
            move = length * climb.direction[row] * (load_scale if row == rows - 1 else 1.0)
            climb.trial[row] = min(max(climb.duals[row] + move, climb.lowest[row]), climb.highest[row])
        value, idle = _evaluate(columns, demand, climb), idle + 1
        if value > best:
            best, idle, agreement = value, 0, 0.0
            for row in range(rows):
                climb.duals[row], agreement = (
                    climb.trial[row],
                    agreement + climb.slope[row] * climb.direction[row],
                )
            climb.step[0] = min(climb.step[0] * (_LONGER if agreement >= 0 else 1.0), _LONGEST)
        elif idle % _PATIENCE == 0:
            climb.step[0] = max(climb.step[0] * _SHORTER, _SHORTEST)
    for column in range(len(amounts)):
        amounts[column] *= fading
    return best
