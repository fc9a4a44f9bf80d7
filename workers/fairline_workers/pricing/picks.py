"""A member's best line among the seats that others can spare."""

from dataclasses import dataclass

import numpy as np

from fairline_workers.pricing.finder import LineFinder
from fairline_workers.pricing.richest import LINES_A_GUESS, Points, richer_line
from fairline_workers.problem.arrays import Flags, Problem, longest_line


@dataclass(frozen=True)
class PickTask:
    """Gives a line with at least so many `points`, or None. A tie goes against the `shunned` seats."""

    crew_class: int
    points: int
    closed: Flags
    shunned: Flags
    steps: int

    def run(self, problem: Problem) -> tuple[int, ...] | None:
        problem, wishes = problem._replace(change_cost=0.0), problem.wishes
        scale = longest_line(problem) + 1 if (self.shunned & ~self.closed).any() else 1
        own = wishes.class_periods[self.crew_class] != 0
        points = Points(
            scale * wishes.class_seat_points[self.crew_class].astype(np.int64) - self.shunned,
            wishes.class_periods[self.crew_class, own],
            scale * wishes.class_period_points[self.crew_class, own].astype(np.int64),
        )
        finder, least = LineFinder(problem, LINES_A_GUESS), scale * (self.points - 1) + 1
        found = richer_line(problem, finder, self.crew_class, points, least, ~self.closed, self.steps)
        return found.line if found else None
