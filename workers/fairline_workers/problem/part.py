"""Some of a base's members and seats as a problem of their own, with the base's targets."""

import numpy as np

from fairline_workers.problem.arrays import OPEN, Classes, Ints, Problem, Seats, eligible_seats


def part_of(problem: Problem, members: Ints, seats: Ints) -> Problem:
    """Both are ascending, and are numbered afresh in that order."""
    kept, member_class, size = np.unique(
        problem.member_class[members], return_inverse=True, return_counts=True
    )
    renumbered = np.full(len(problem.classes.size) + 1, OPEN)  # The extra entry answers for OPEN.
    renumbered[kept] = np.arange(len(kept))
    eligible = [
        np.packbits(eligible_seats(problem, each)[seats], bitorder="little") for each in kept.tolist()
    ]
    chosen = Seats._make(np.asarray(array)[seats] for array in problem.seats)
    classes = Classes._make(np.asarray(array)[kept] for array in problem.classes)
    return problem._replace(
        seats=chosen._replace(follower=np.searchsorted(seats, chosen.follower), home=renumbered[chosen.home]),
        classes=classes._replace(size=size, eligible=np.array(eligible)),
        member_class=member_class,
    )
