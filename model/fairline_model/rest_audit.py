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
from fairline_model.stopping import watched
from fairline_model.timeline import Timeline
from fairline_model.window_audit import Stretch


def shortest_weekly_rest(timeline: Timeline) -> Stretch | None:
    """The longest time free of duty in the week before a report to fly, for the report where it is least."""
    if not (reports := {period.start for period in timeline.flown_periods if period.flights}):
        return None
    starts, ends = zip(*timeline.spans("duty"), strict=True)
    rests = list(map(sub, starts[1:], ends))  # After each duty but the last.

    def week_before(report: int) -> tuple[int, int, int]:
        opening = report - WEEKLY_REST_WITHIN
        first, last = bisect_right(ends, opening), bisect_left(starts, report) - 1
        if last < first:
            return WEEKLY_REST_WITHIN, opening, report
        return max(0, starts[first] - opening, *rests[first:last], report - ends[last]), opening, report

    return Stretch(*min(map(week_before, watched(reports))))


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
    for (_, release), (report, _) in watched(pairwise(duties)):
        if _is_recovery(timeline.calendar, release, report):
            yield began, release
            began = report
    yield began, duties[-1][1]


def longest_without_recovery(timeline: Timeline) -> Stretch | None:
    """From the end of one recovery rest to the start of the next, with a pairing between them."""
    reports = sorted([period.start for period in timeline.flown_periods])
    stretches = (
        Stretch(end - start, start, end)
        for start, end in (_between_recoveries(timeline) if timeline.pairings else ())
        if bisect_left(reports, start) < bisect_left(reports, end)
    )
    return max(stretches, key=lambda stretch: stretch.amount, default=None)


def count_double_days(timeline: Timeline) -> int:
    """How often the horizon has two days in a row free of duty. No day counts twice."""
    calendar, days = timeline.calendar, timeline.instance.rules.days
    opening, close = calendar.at(0), calendar.at(days)
    inside = [(start, end) for start, end in timeline.spans("duty") if opening < end and start < close]
    on_duty = {day for span in inside for day in calendar.days_between(*span)}
    edges = sorted({-1, days, *(day for day in on_duty if 0 <= day < days)})
    return sum((after - before - 1) // 2 for before, after in pairwise(edges))


def double_days_free(timeline: Timeline) -> Stretch | None:
    days = timeline.instance.rules.days
    if days < DOUBLE_DAYS_HORIZON or not timeline.pairings:
        return None
    return Stretch(count_double_days(timeline), 0, timeline.calendar.at(days))
