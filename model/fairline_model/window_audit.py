"""The fullest window of a line. Only a window that holds some of this month's pairings counts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter, sub
from typing import NamedTuple

from fairline_model.calendar import HOUR, Calendar
from fairline_model.duty_periods import Span
from fairline_model.timeline import Timeline
from fairline_model.windows import Window


class Stretch(NamedTuple):
    """So much of something, from one minute up to another."""

    amount: int
    start: int
    end: int


def fullest_window(timeline: Timeline, measure: str, window: Window) -> Stretch | None:
    """One of the fullest, or None if the pairings add to no window."""
    if measure == "days":
        stretches = _worked_day_windows(timeline, window.length)
        return min(stretches, key=lambda stretch: (-stretch.amount, stretch.start), default=None)
    if not (flown := timeline.flown_spans(measure)):
        return None
    spans = timeline.spans(measure)
    windows = _candidates(timeline.calendar, window, spans, flown)
    starts, ends = zip(*windows, strict=True)
    amounts = list(map(sub, _minutes_before(spans, ends), _minutes_before(spans, starts)))
    most = max(amounts)
    return Stretch(most, *windows[amounts.index(most)])


def _candidates(calendar: Calendar, window: Window, spans: list[Span], flown: list[Span]) -> list[Span]:
    """Windows that hold some `flown` minutes, in time order. One of the fullest is among them.

    A window loses nothing by sliding until it ends with a span, or is about to let go of a pairing.
    """
    spans = spans[bisect_left(spans, flown[0][0], key=itemgetter(1)) :]
    if window.in_days:
        last_days = sorted({day for span in spans for day in calendar.days_between(*span)})
        del last_days[bisect_right(last_days, calendar.day_of(flown[-1][1]) + window.length) :]
        windows = [(calendar.at(day + 1 - window.length), calendar.at(day + 1)) for day in last_days]
    else:
        length = window.length * HOUR
        openings = [end - length for _, end in spans]
        # With nothing more to take in, a window gains nothing by sliding on.
        openings += [end - 1 for _, end in flown if end - 1 + length < spans[-1][1]]
        windows = [(start, start + length) for start in sorted(openings)]
    landings = [end for _, end in flown]
    return [
        (start, end)
        for start, end in windows
        if start < landings[-1] and flown[bisect_right(landings, start)][0] < end
    ]


def _minutes_before(spans: list[Span], moments: Sequence[int]) -> list[int]:
    """How many minutes of the spans lie before each moment. Both are in time order."""
    counts, passed, remaining = [], 0, iter(spans)
    start, end = next(remaining)
    beyond = (moments[-1], moments[-1] + 1)
    for moment in moments:
        while end <= moment:
            passed += end - start
            start, end = next(remaining, beyond)
        counts.append(passed + moment - start if start < moment else passed)
    return counts


def _worked_day_windows(timeline: Timeline, length: int) -> Iterator[Stretch]:
    worked, added = sorted(timeline.worked_days), sorted(timeline.worked_days - timeline.own_days)
    at = timeline.calendar.at
    for position, last in enumerate(worked if added else ()):
        first = last + 1 - length
        if bisect_left(added, first) < bisect_right(added, last):
            yield Stretch(position + 1 - bisect_left(worked, first), at(first), at(last + 1))
