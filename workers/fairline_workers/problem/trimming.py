"""Cuts a roster made for other data down to sound lines."""

import numpy as np

from fairline_workers.jit import kernel
from fairline_workers.problem.arrays import OPEN, Ints, Problem, longest_line, seats_by_member
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import Workspace, line_faults, workspace


def sound_part(problem: Problem, owner: Ints) -> Ints:
    """In a line that is not sound, a seat stays only if it fits after those before it."""
    kept = np.full_like(owner, OPEN)
    _keep_sound(problem, *seats_by_member(problem, owner), workspace(problem, longest_line(problem)), kept)
    return kept


@kernel
def _keep_sound(problem: Problem, seats: Ints, first: Ints, space: Workspace, kept: Ints) -> None:
    for member in range(len(problem.member_class)):
        crew_class, own, count = problem.member_class[member], seats[first[member] : first[member + 1]], 0
        # The whole line is tried first, as a later seat can mend what an earlier one breaks.
        for seat_by_seat in range(2):
            count, free_from, unsound = 0, 0, False
            for seat in own:
                if seat >= free_from and may_fly(problem, crew_class, seat):
                    space.seats[count] = seat
                    unsound = line_faults(problem, crew_class, space.seats, count + 1, space)[0] > 0
                    if not (seat_by_seat and unsound):
                        count, free_from = count + 1, problem.seats.follower[seat]
            if not unsound:
                break
        for seat in space.seats[:count]:
            kept[seat] = member
