"""Cuts a roster made for other data down to lines that break no rule because of their seats."""

import numpy as np

from fairline_workers.problem.arrays import OPEN, Ints, Problem, is_eligible


def sound_part(problem: Problem, owner: Ints) -> Ints:
    """Each seat stays with its owner if it fits after those before it, and is otherwise opened."""
    seats, classes, of_member = problem.seats, problem.classes, problem.member_class
    credit, worked = classes.fixed_credit[of_member].tolist(), classes.fixed_days[of_member].tolist()
    free_from, too_long = [0] * len(of_member), "1" * (problem.max_run + 1)
    kept = np.full_like(owner, OPEN)
    for seat in np.flatnonzero(owner != OPEN).tolist():
        member = owner.item(seat)
        crew_class = of_member.item(member)
        minutes, days = credit[member] + seats.credit.item(seat), worked[member] | seats.days.item(seat)
        if (
            seat >= free_from[member]
            and is_eligible(problem, crew_class, seat)
            and minutes <= classes.max_credit[crew_class]
            and classes.free_days[crew_class] - (days & problem.horizon).bit_count() >= problem.min_days_off
            and too_long not in f"{days:b}"
        ):
            kept[seat], free_from[member] = member, seats.follower.item(seat)
            credit[member], worked[member] = minutes, days
    return kept
