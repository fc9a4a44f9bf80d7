"""The whole crew's relaxation over mixes, which is quick and tight where there are few shapes of pairing.

The master has a row for each shape, one for each class, and one for the total of days off.
"""

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.shapes import Shapes
from fairline_coordinator.solver.columns.linear_program import LinearProgram
from fairline_model.progress import Stage
from fairline_workers.pricing.attainable import Bits
from fairline_workers.pricing.mixes import MixTask
from fairline_workers.problem.arrays import (
    Floats,
    Ints,
    credit_targets,
    days_off_targets,
    most_days_off,
)

_Mix = tuple[int, ...]  # A class, its days off, and then the count of each shape.
_SLIGHT = 1e-4  # Of a line's mean cost.


class MixRelaxation:
    """It starts from the lines of the best roster, and keeps its columns from one total to the next."""

    def __init__(self, search: BaseSearch, shapes: Shapes, attainable: Bits) -> None:
        self._search, self._shapes, self._attainable = search, shapes, attainable
        problem, best = search.problem, search.best
        counts = np.zeros((len(problem.member_class), len(shapes.seats)), np.int64)
        np.add.at(counts, (best.owner, shapes.of_seat), 1)
        lines = np.column_stack([problem.member_class, best.days_off, counts])
        self._mixes: dict[_Mix, None] = dict.fromkeys(map(tuple, lines.tolist()))
        self._days_off = most_days_off(problem)[:, None] - np.arange(attainable.shape[1])

    def solve(self, mean_days_off: float) -> tuple[Floats, float]:
        """For the best duals: each class's least value by the days that it works, and what all seats earn."""
        search, shapes, problem = self._search, self._shapes, self._search.problem
        size, targets = problem.classes.size, days_off_targets(problem, mean_days_off)
        sides = np.concatenate([shapes.seats, size, [round(mean_days_off * size.sum())]]).astype(np.float64)
        line_cost, count = search.best.inequity**2 + 1, len(shapes.seats)
        program = LinearProgram()
        program.add_rows(sides, sides, [()] * len(sides))
        unmet = np.vstack([np.eye(len(sides)), -np.eye(len(sides))])
        program.add_dense_columns(
            np.full(len(unmet), 10 * (size.sum() * line_cost + problem.day_weight)), unmet
        )
        new, best = list(self._mixes), (-np.inf, np.zeros(self._days_off.shape), 0.0)
        for _ in range(search.parameters.auto.mix_rounds):
            self._add(program, np.array(new), targets)
            solution = program.solve(search.time_left)
            duals = solution.duals
            (priced,) = search.team.run([MixTask(shapes.stints, self._attainable, duals[:count].copy())])
            days_cost = problem.day_weight * (self._days_off - targets[:, None]) ** 2
            reduced = priced.value + days_cost - duals[-1] * self._days_off - duals[count:-1, None]
            if (proven := solution.value + size @ reduced.min(axis=1)) > best[0]:
                best = (proven, priced.value, float(duals[:count] @ shapes.seats))
            found = [
                (each, self._days_off.item(each, days), *priced.shapes[each, days].tolist())
                for each, days in enumerate(reduced.argmin(axis=1).tolist())
                if reduced[each, days] < -_SLIGHT * line_cost
            ]
            search.report(Stage.BOUNDING)
            new = [mix for mix in found if mix not in self._mixes]
            if not new or best[0] >= min(solution.value * 0.998, size.sum() * line_cost):
                break
            self._mixes.update(dict.fromkeys(new))
        return best[1:]

    def _add(self, program: LinearProgram, mixes: Ints, days_targets: Floats) -> None:
        problem, (classes, days_off, counts) = self._search.problem, (mixes[:, 0], mixes[:, 1], mixes[:, 2:])
        credit = problem.classes.fixed_credit[classes] + counts @ self._shapes.credit
        costs = (credit - credit_targets(problem)[classes]) ** 2
        costs += problem.day_weight * (days_off - days_targets[classes]) ** 2
        of_class = classes[:, None] == np.arange(len(problem.classes.size))
        program.add_dense_columns(costs, np.column_stack([counts, of_class, days_off]))
