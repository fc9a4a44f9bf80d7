"""Succession: which seat may follow which. It serves rest, also where that depends on the earlier pairing."""

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.problem.group import Group, ints


def rested_at(group: Group) -> Ints:
    """By seat: the minute at which its rest is over."""
    return group.end + ints(task.rest.minutes for task in group.tasks)


def followers(group: Group, rested: Ints) -> Ints:
    return np.searchsorted(group.start, rested).astype(np.int64)


@inline
def clash(problem: Problem, seat: int, other: int) -> bool:
    """Whether two seats overlap, rest included."""
    return bool(max(seat, other) < problem.seats.follower[min(seat, other)])
