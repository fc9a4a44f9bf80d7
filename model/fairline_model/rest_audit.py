"""The regulators' rests that recur: each function gives the line's worst stretch, or None if it has none."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from operator import sub

from fairline_model.calendar import Calendar
from fairline_model.regulations import (
    DOUBLE_DAYS_HORIZON,
    LOCAL_NIGHT,
    NIGHT_BEGINS,
    NIGHT_ENDS,
    RECOVERY,
    RECOVERY_NIGHTS,
    WEEKLY_REST_WITHIN,
)
from fairline_model.timeline import Timeline
from fairline_model.window_audit import Stretch


def shortest_weekly_rest(timeline: Timeline) -> Stretch | None:
    """The longest time free of duty in the week before a report to fly, for the report where it is least."""
    reports = [period.start for period in timeline.flown_periods if period.flights]
    duties = timeline.spans("duty") if reports else []
    starts, ends = [start for start, _ in duties], [end for _, end in duties]

    def week_before(report: int) -> Stretch:
        opening = report - WEEKLY_REST_WITHIN
        inside = slice(bisect_right(ends, opening), bisect_left(starts, report))
        free_from, free_until = [opening, *ends[inside]], [*starts[inside], report]
        return Stretch(max(0, *map(sub, free_until, free_from)), opening, report)

    return min(map(week_before, reports), default=None)


def _is_recovery(calendar: Calendar, start: int, end: int) -> bool:
    if end - start < RECOVERY:
        return False
    first = calendar.day_of(start)
    nights = sum(
        min(end, calendar.at(day, NIGHT_ENDS)) - max(start, calendar.at(day - 1, NIGHT_BEGINS)) >= LOCAL_NIGHT
        for day in range(first, first + RECOVERY_NIGHTS + 2)  # If any nights will do, the first ones do.
    )
    return nights >= RECOVERY_NIGHTS


def _between_recoveries(timeline: Timeline) -> Iterator[tuple[int, int]]:
    duties = timeline.spans("duty")
    began = duties[0][0]
    for (_, release), (report, _) in pairwise(duties):
        if _is_recovery(timeline.calendar, release, report):
            yield began, release
            began = report
    yield began, duties[-1][1]


def longest_without_recovery(timeline: Timeline) -> Stretch | None:
    """From the end of one recovery rest to the start of the next, with a pairing between them."""
    stretches = (
        Stretch(end - start, start, end)
        for start, end in (_between_recoveries(timeline) if timeline.pairings else ())
        if any(start <= period.start < end for period in timeline.flown_periods)
    )
    return max(stretches, key=lambda stretch: stretch.amount, default=None)


def count_double_days(timeline: Timeline) -> int:
    """How often the horizon has two days in a row free of duty. No day counts twice."""
    calendar, days = timeline.calendar, timeline.instance.rules.days
    on_duty = {day for span in timeline.spans("duty") for day in calendar.days_between(*span)}
    edges = sorted({-1, days, *(day for day in on_duty if 0 <= day < days)})
    return sum((after - before - 1) // 2 for before, after in pairwise(edges))


def double_days_free(timeline: Timeline) -> Stretch | None:
    days = timeline.instance.rules.days
    if days < DOUBLE_DAYS_HORIZON or not timeline.pairings:
        return None
    return Stretch(count_double_days(timeline), 0, timeline.calendar.at(days))
