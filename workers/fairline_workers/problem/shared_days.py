"""The most tasks that can share a calendar day with the one before them on their line.

Each such task frees a day. It is a matching between what ends on the day and what starts on it, and a member
whose own work touches the day stands on both sides.
"""

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.rules.day_patterns import excess_days, may_be_flown_together
from fairline_workers.rules.eligibility import may_fly

_UNMATCHED = -1


def most_shared(problem: Problem, day: int) -> int:
    """A node is a seat, or the complement of a class."""
    seats, classes = problem.seats, problem.classes
    busy = ~problem.member_class[classes.fixed_days[problem.member_class] >> day & 1 > 0]
    ending = np.flatnonzero(seats.last_day == day)
    ending = ending[np.argsort(-seats.follower[ending], kind="stable")]  # The hardest to follow choose first.
    earlier, later = np.append(ending, busy), np.append(np.flatnonzero(seats.first_day == day), busy)
    return _match(problem, earlier, later, np.full((4, len(earlier) + len(later) + 1), _UNMATCHED))


@inline
def _may_follow(problem: Problem, earlier: int, later: int) -> bool:
    if earlier >= 0 and later >= 0:
        days = problem.seats.days[earlier] | problem.seats.days[later]
        return bool(later >= problem.seats.follower[earlier] and may_be_flown_together(problem, days))
    seat, crew_class = max(earlier, later), ~min(earlier, later)
    return (
        seat >= 0
        and may_fly(problem, crew_class, seat)
        and not excess_days(problem, crew_class, problem.seats.days[seat])
    )


@kernel
def _match(problem: Problem, earlier: Ints, later: Ints, space: Ints) -> int:
    """Breadth-first augmenting paths. What a failed search has seen is of no use until one succeeds."""
    partner_of_later, partner_of_earlier, reached_from, queue = space[0], space[1], space[2], space[3]
    size = 0
    for root in range(len(earlier)):
        queue[0], head, tail, free = root, 0, 1, _UNMATCHED
        while head < tail and free == _UNMATCHED:
            node, head = queue[head], head + 1
            for other in range(len(later)):
                if reached_from[other] == _UNMATCHED and _may_follow(problem, earlier[node], later[other]):
                    reached_from[other] = node
                    if partner_of_later[other] == _UNMATCHED:
                        free = other
                        break
                    queue[tail], tail = partner_of_later[other], tail + 1
        if free != _UNMATCHED:
            size += 1
            while free != _UNMATCHED:
                node = reached_from[free]
                partner_of_later[free], partner_of_earlier[node], free = node, free, partner_of_earlier[node]
            for other in range(len(later)):
                reached_from[other] = _UNMATCHED
    return size
