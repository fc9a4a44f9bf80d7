"""Day patterns: tests on the mask of worked days. They serve the longest run and the shortest break.

`flown` is the mask of the days that a line's seats touch.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple

from fairline_model.validation import MAX_SPAN_DAYS
from fairline_workers.jit import inline, shared
from fairline_workers.primitives import count_days
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.problem.group import Group, ints


class DayPatterns(NamedTuple):
    longest_run: int
    shortest_break: int
    forgiven: int  # Mask of the days on which a run of somebody's own work begins to be too long.
    class_pinned: Ints  # Mask of the days of pins, where the shortest break makes them matter.


def compile_day_patterns(group: Group) -> DayPatterns:
    rules = group.instance.rules
    breaks_matter = rules.min_days_off_together > 1
    longest_run = min(rules.max_consecutive_days, MAX_SPAN_DAYS)
    own_days = {group.days_of(group.own_work(member)) for member in group.members}
    return DayPatterns(
        longest_run=longest_run,
        shortest_break=min(rules.min_days_off_together, MAX_SPAN_DAYS - 1),
        forgiven=reduce(or_, (_days_beyond(days, longest_run) for days in own_days), 0),
        class_pinned=ints(group.days_of(group.pins[each.id]) * breaks_matter for each in group.members),
    )


@shared
def _days_beyond(worked: int, longest_run: int) -> int:
    """A mask with one bit for each day by which a run is too long."""
    length = 1
    while length <= longest_run:
        step = min(length, longest_run + 1 - length)
        worked &= worked >> step
        length += step
    return worked


@inline
def excess_days(problem: Problem, crew_class: int, flown: int) -> int:
    """Days by which the seats break a pattern that no further seat could mend."""
    fixed, longest_run = problem.classes.fixed_days[crew_class], problem.patterns.longest_run
    beyond = _days_beyond(fixed | flown, longest_run)
    return count_days(beyond & ~_days_beyond(fixed, longest_run)) if beyond else 0


@shared
def may_be_flown_together(problem: Problem, flown: int) -> bool:
    """False only if nobody may fly those days. A run that is too long is forgiven only where it is fixed."""
    beyond = _days_beyond(flown, problem.patterns.longest_run)
    return beyond & ~problem.patterns.forgiven == 0


@inline
def _short_breaks(worked: int, borders: int, shortest_break: int) -> int:
    """Only a break next to a day of `borders` counts."""
    count, still_off = 0, worked & ~(worked >> 1)  # A bit for the last day before each break.
    for back_at_work in range(2, shortest_break + 1):
        count += count_days(still_off & (worked >> back_at_work) & (borders | borders >> back_at_work))
        still_off &= ~(worked >> back_at_work)
    return count


@shared
def has_gap_rules(problem: Problem) -> bool:
    return problem.patterns.shortest_break > 1


@inline
def gaps_of_seats(problem: Problem, crew_class: int, flown: int) -> int:
    """Faults that the seats make, but that another seat could mend by filling a gap."""
    worked = problem.classes.fixed_days[crew_class] | flown
    return _short_breaks(worked, flown, problem.patterns.shortest_break)


@inline
def gaps(problem: Problem, crew_class: int, flown: int, until: int = MAX_SPAN_DAYS - 1) -> int:
    """Those and the ones that pins make, as far as the day `until`."""
    worked = (problem.classes.fixed_days[crew_class] | flown) & ~(-2 << until)
    borders = flown | problem.patterns.class_pinned[crew_class]
    return _short_breaks(worked, borders, problem.patterns.shortest_break)


@inline
def pattern_state(problem: Problem, crew_class: int, flown: int, last_day: int) -> int:
    """All that the patterns remember of a line that is flown up to `last_day`: its run. Below 64."""
    worked, run = problem.classes.fixed_days[crew_class] | flown, 0
    while run <= last_day and (worked >> (last_day - run)) & 1:
        run += 1
    return run
