"""Which subproblems to solve in an iteration (thesis, 4.2.4)."""

from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.columns.master import Master, Solution
from fairline_workers.pricing.network import Subproblem

_LEVELS_ALWAYS_PRICED = 2
_SHARE_OF_THE_REST = 1 / 3


class Turn(NamedTuple):
    """The `rest` are solved only if the `first` give no column."""

    first: list[Subproblem]
    rest: list[Subproblem]


def choose_subproblems(master: Master, solution: Solution, columns: int, random: np.random.Generator) -> Turn:
    """The anonymous class, which is the largest, then the tightest levels, then some others at random.

    Each asks for `columns` lines, and its tightest level for one more for each further member of the class.
    """
    always: list[Subproblem] = []
    others: list[Subproblem] = []
    points = [0.0] * len(master.demand)
    for column, amount in solution.amounts.items():
        points[column.crew_class] += amount * column.points
    classes = np.flatnonzero(master.demand)
    for position, crew_class in enumerate(
        classes[np.argsort(-master.demand[classes], kind="stable")].tolist()
    ):
        cutoff, members = solution.class_duals.item(crew_class), master.demand.item(crew_class)
        for number, level in enumerate(master.terms.costs.levels[crew_class]):
            count = columns + (0 if number else members - 1)
            wanted = master.terms.costs.subproblem(
                crew_class, level, cutoff, count, points[crew_class] / members
            )
            (always if position == 0 or number < _LEVELS_ALWAYS_PRICED else others).append(wanted)
    shuffled = [others[index] for index in random.permutation(len(others))]
    chosen = int(_SHARE_OF_THE_REST * len(others))
    return Turn(always + shuffled[:chosen], shuffled[chosen:])
