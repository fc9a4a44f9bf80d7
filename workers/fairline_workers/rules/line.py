"""What the searches ask about a whole line, answered by every kind of rule.

A line is *sound* if no rule is broken because of its seats. It may still lack something, such as credit.
The rules beyond credit, days off and runs are *further* rules, which most lines are asked about only last.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, shared
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.rules.day_patterns import excess_days, gaps, gaps_of_seats, has_gap_rules
from fairline_workers.rules.timelines import empty_track, timeline_excess
from fairline_workers.rules.totals import (
    DAY_IN_MINUTES,
    add_up,
    credit_outside,
    days_off,
    days_off_short,
    measure_count,
    measures_outside,
    over_for_good,
)


class Workspace(NamedTuple):
    """Each task has its own, as threads share the problem."""

    seats: Ints  # For the caller to lay out a line in.
    sums: Ints
    track: Ints


def workspace(problem: Problem, most_seats: int) -> Workspace:
    sums = np.zeros(len(problem.measures.day_mask), np.int64)
    return Workspace(np.zeros(most_seats + 1, np.int64), sums, empty_track(problem.timelines, most_seats))


@shared
def has_timelines(problem: Problem) -> bool:
    return len(problem.timelines.checks) > 0


@shared
def has_further_rules(problem: Problem) -> bool:
    return has_timelines(problem) or has_gap_rules(problem) or measure_count(problem) > 0


@inline
def breaks_timeline(problem: Problem, crew_class: int, seats: Ints, count: int, space: Workspace) -> bool:
    """If so, every line that holds these seats does."""
    return timeline_excess(problem.timelines, crew_class, seats, count, space.track) > 0


@inline
def credit_and_days(problem: Problem, crew_class: int, seats: Ints, count: int) -> tuple[int, int]:
    """The line's credit, and the mask of the days that its seats touch."""
    credit, flown = problem.classes.fixed_credit[crew_class], 0
    for position in range(count):
        credit += problem.seats.credit[seats[position]]
        flown |= problem.seats.days[seats[position]]
    return credit, flown


@inline
def is_dead_end(
    problem: Problem, crew_class: int, seats: Ints, count: int, flown: int, space: Workspace
) -> bool:
    """Whether the further rules refuse every line that holds these seats."""
    add_up(problem, seats, count, space.sums)
    return over_for_good(problem, crew_class, space.sums, flown) or breaks_timeline(
        problem, crew_class, seats, count, space
    )


@inline
def further_faults(
    problem: Problem, crew_class: int, seats: Ints, count: int, flown: int, space: Workspace
) -> tuple[int, int]:
    """How unsound the further rules find the first `count` seats, and how much they lack, as minutes."""
    add_up(problem, seats, count, space.sums)
    unsound, lacking = measures_outside(problem, crew_class, space.sums, flown)
    of_seats = gaps_of_seats(problem, crew_class, flown)
    unsound += DAY_IN_MINUTES * of_seats + timeline_excess(
        problem.timelines, crew_class, seats, count, space.track
    )
    return unsound, lacking + DAY_IN_MINUTES * (gaps(problem, crew_class, flown) - of_seats)


@inline
def line_faults(
    problem: Problem, crew_class: int, seats: Ints, count: int, space: Workspace
) -> tuple[int, int]:
    """The same under every rule, for seats that are eligible, in order, and do not clash."""
    credit, flown = credit_and_days(problem, crew_class, seats, count)
    over, under = credit_outside(problem, crew_class, credit)
    days = days_off_short(problem, crew_class, days_off(problem, crew_class, flown))
    days += excess_days(problem, crew_class, flown)
    unsound, lacking = further_faults(problem, crew_class, seats, count, flown, space)
    return unsound + over + DAY_IN_MINUTES * days, lacking + under
