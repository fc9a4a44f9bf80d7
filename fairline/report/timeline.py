"""The Gantt chart's axis. Each local day is one unit wide, however many hours it has."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import datetime, time
from functools import cache
from typing import NamedTuple

from fairline.report import phrases
from fairline_model.calendar import Calendar
from fairline_model.instance import Instance
from fairline_model.records import Activity, Pairing

_DAY = 24 * 60


class Span(NamedTuple):
    """Elapsed minutes from the start of the horizon."""

    start: int
    end: int


class Column(NamedTuple):
    number: int
    weekday: str
    weekend: bool
    outside: bool
    odd_length: str  # Such as "23 h", where the clocks change.
    date: str


def timelines(instance: Instance) -> dict[str, "Timeline"]:
    """By base."""
    pairings: dict[str, list[Pairing]] = {base: [] for base in instance.bases or [""]}
    for pairing in instance.pairings:
        pairings.setdefault(pairing.base, []).append(pairing)
    calendars = {base: instance.at_base(base).calendar for base in pairings}
    spans = [
        calendar.span(
            pairings[base], [own for own in instance.activities if instance.members[own.crew].base == base]
        )
        for base, calendar in calendars.items()
    ]
    days = range(min(span.start for span in spans), max(span.stop for span in spans))
    shared = {id(calendar): Timeline(calendar, instance.rules.days, days) for calendar in calendars.values()}
    return {base: shared[id(calendar)] for base, calendar in calendars.items()}


def common_columns(axes: Iterable["Timeline"]) -> list[Column]:
    """A day's length is given only where every base agrees on it."""
    return [
        first._replace(odd_length="") if any(other != first for other in others) else first
        for first, *others in zip(*(axis.columns() for axis in set(axes)), strict=True)
    ]


class Timeline:
    """By one calendar. Those of a month's bases show the same `days`, so that their rows line up."""

    def __init__(self, calendar: Calendar, horizon: int, days: range) -> None:
        self.calendar, self.days = calendar, days
        self._horizon = range(horizon)
        self._dates = [calendar.date(day) for day in range(self.days.start, self.days.stop + 1)]
        self._midnights = [calendar.minute(datetime.combine(date, time())) for date in self._dates]
        self._names = [phrases.day(date) for date in self._dates]
        self.clock = cache(self._clock)  # A large month asks for most minutes several times.

    def span(self, task: Pairing | Activity) -> Span:
        return Span(self.calendar.minute(task.start), self.calendar.minute(task.end))

    def whole_days(self, days: range) -> Span:
        first = self.days.start
        return Span(self._midnights[days.start - first], self._midnights[days.stop - first])

    @property
    def shown(self) -> Span:
        return self.whole_days(self.days)

    def position(self, minute: int) -> float:
        """Days from the left edge, held within the chart."""
        index = bisect_right(self._midnights, minute) - 1
        if not 0 <= index < len(self.days):
            return max(index, 0)
        midnight = self._midnights[index]
        return index + (minute - midnight) / (self._midnights[index + 1] - midnight)

    def days_touched(self, span: Span) -> range:
        """Exact within the chart, which holds the horizon."""
        first, last = (bisect_right(self._midnights, minute) for minute in (span.start, span.end - 1))
        return range(self.days.start + first - 1, self.days.start + last)

    def _clock(self, minute: int) -> str:
        """The local date and time, with the offset on the second pass through a repeated hour."""
        index = bisect_right(self._midnights, minute) - 1
        if 0 <= index < len(self.days) and self._length(index) == _DAY:
            hour, rest = divmod(minute - self._midnights[index], 60)
            return f"{self._names[index]} {hour:02}:{rest:02}"
        moment = self.calendar.moment(minute)
        return f"{phrases.day(moment)} {moment:%H:%M}{f' ({moment.tzname()})' if moment.tzinfo else ''}"

    def stretch(self, start: int, end: int) -> str:
        """The second date is left out if it is the first."""
        first, last = self.clock(start), self.clock(end)
        return f"{first} to {last.removeprefix(first[: first.index(':') - 2])}"

    def window(self, start: datetime, end: datetime) -> str:
        return self.stretch(self.calendar.minute(start), self.calendar.minute(end))

    def dates(self, days: range) -> str:
        first = self._name(days.start)
        return first if len(days) == 1 else f"{first} to {self._name(days[-1])}, {len(days)} days"

    def columns(self) -> list[Column]:
        return [
            Column(
                number=date.day,
                weekday=phrases.WEEKDAYS[date.weekday()][:2],
                weekend=date.weekday() >= 5,
                outside=day not in self._horizon,
                odd_length="" if self._length(index) == _DAY else f"{self._length(index) / 60:g} h",
                date=self._names[index],
            )
            for index, (day, date) in enumerate(zip(self.days, self._dates, strict=False))
        ]

    def _length(self, index: int) -> int:
        return self._midnights[index + 1] - self._midnights[index]

    def _name(self, day: int) -> str:
        if day in self.days:
            return self._names[day - self.days.start]
        return phrases.day(self.calendar.date(day))
