"""The fullest window of a line. Only a window that holds some of this month's pairings counts."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from fairline_model.calendar import HOUR
from fairline_model.duty_periods import Span
from fairline_model.timeline import Timeline
from fairline_model.windows import Window


class Stretch(NamedTuple):
    """So much of something, from one minute up to another."""

    amount: int
    start: int
    end: int


class _Minutes:
    """Counts the minutes of spans, which are in order and apart, that lie inside a window."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self._spans, self._starts = spans, [start for start, _ in spans]
        self._totals = [0, *accumulate(end - start for start, end in spans)]

    def _before(self, minute: int) -> int:
        begun = bisect_right(self._starts, minute)
        return self._totals[begun] - max(self._spans[begun - 1][1] - minute, 0) if begun else 0

    def inside(self, start: int, end: int) -> int:
        return self._before(end) - self._before(start)


def fullest_window(timeline: Timeline, measure: str, window: Window) -> Stretch | None:
    """The earliest of the fullest, or None if the pairings add to no window."""
    if measure == "days":
        stretches = _worked_day_windows(timeline, window.length)
    else:
        stretches = _minute_windows(timeline, measure, window)
    return min(stretches, key=lambda stretch: (-stretch.amount, stretch.start), default=None)


def _minute_windows(timeline: Timeline, measure: str, window: Window) -> Iterator[Stretch]:
    spans, flown, calendar = timeline.spans(measure), timeline.flown_spans(measure), timeline.calendar
    if not flown:
        return
    windows: Iterable[Span]
    if window.in_days:
        last_days = {day for span in spans for day in calendar.days_between(*span)}
        windows = ((calendar.at(day + 1 - window.length), calendar.at(day + 1)) for day in last_days)
    else:
        # A window loses nothing by sliding until it ends with a span, or is about to let go of a pairing.
        length = window.length * HOUR
        windows = [(end - length, end) for _, end in spans] + [
            (end - 1, end - 1 + length) for _, end in flown
        ]
    counted, of_pairings = _Minutes(spans), _Minutes(flown)
    for start, end in windows:
        if of_pairings.inside(start, end):
            yield Stretch(counted.inside(start, end), start, end)


def _worked_day_windows(timeline: Timeline, length: int) -> Iterator[Stretch]:
    worked, added, at = timeline.worked_days, timeline.worked_days - timeline.own_days, timeline.calendar.at
    for last in worked:
        days = range(last + 1 - length, last + 1)
        if any(day in days for day in added):
            yield Stretch(sum(day in days for day in worked), at(days.start), at(days.stop))
