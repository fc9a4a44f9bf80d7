"""How many days a crew works in all. Two pairings that share a calendar day count it once."""

import numpy as np

from fairline_workers.problem.arrays import Problem
from fairline_workers.problem.shared_days import most_shared


def worked_days_range(problem: Problem, days: int) -> range:
    """Holds the total, over the days of that mask, of every complete legal roster."""
    seats, classes, crew = problem.seats, problem.classes, len(problem.member_class)
    most = fewest = 0
    for day in (1 << bit for bit in range(days.bit_length()) if days >> bit & 1):
        touching = np.flatnonzero(seats.days & day)
        busy = int(classes.size[classes.fixed_days & day > 0].sum())
        released = np.searchsorted(np.sort(seats.follower[touching]), touching, side="right")
        at_once = int((np.arange(1, len(touching) + 1) - released).max(initial=0))
        most += min(len(touching) + busy, crew)
        fewest += max(at_once, busy, len(touching) + busy - most_shared(problem, day.bit_length() - 1))
    return range(fewest, most + 1)


def total_days_off_range(problem: Problem) -> range:
    classes, worked = problem.classes, worked_days_range(problem, problem.horizon)
    free = int(classes.free_days @ classes.size)
    return range(
        max(free - (worked.stop - 1), int(classes.min_days_off @ classes.size)), free - worked.start + 1
    )
