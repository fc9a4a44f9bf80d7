"""The checks of times that all tables share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from operator import itemgetter
from typing import Protocol

from fairline_model.calendar import Calendar
from fairline_model.duty_periods import Span
from fairline_model.validation.faults import YEARS

Problem = tuple[str, str]  # A field, and what is wrong with it.


class Timed(Protocol):
    @property
    def start(self) -> datetime: ...

    @property
    def end(self) -> datetime: ...


def shown(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def from_to(row: Timed) -> str:
    return f"from {shown(row.start)} to {shown(row.end)}"


def overlaps(rows: Iterable[tuple[int, int, int]]) -> Iterator[tuple[int, int]]:
    """The index of each (start, end, index) that starts before an earlier one ends, and that one's."""
    reached, latest = -math.inf, 0
    for start, end, index in sorted(rows, key=itemgetter(0)):
        if start < reached:
            yield index, latest
        if end > reached:
            reached, latest = end, index


class Clock:
    """`zoned` says whether the rules name a time zone."""

    def __init__(self, calendar: Calendar, zoned: bool) -> None:
        self.calendar, self._zoned = calendar, zoned
        self._sound: dict[datetime, int] = {}  # Wall-clock times only, as equality ignores offsets and folds.

    def minute(self, moment: object) -> int | None:
        """None for anything but a sound time."""
        if not isinstance(moment, datetime):
            return None
        if moment.tzinfo or moment.fold:
            return None if self._problem(moment) else self.calendar.minute(moment)
        minute = self._sound.get(moment)
        if minute is None and not self._problem(moment):
            minute = self._sound[moment] = self.calendar.minute(moment)
        return minute

    def span(self, row: Timed) -> Span | None:
        """None if its start or its end has `problems`."""
        start, end = self.minute(row.start), self.minute(row.end)
        return None if start is None or end is None or end <= start else (start, end)

    def problems(self, row: Timed, optional: Sequence[str] = ()) -> list[Problem]:
        """With its start, its end, and those of the `optional` fields that it gives."""
        if not optional and self.span(row):
            return []
        found = []
        for field in ("start", "end", *(name for name in optional if getattr(row, name) is not None)):
            moment = getattr(row, field)
            if not isinstance(moment, datetime):
                found.append((field, f"the {field} must be a date and time, not {moment!r}"))
            elif problem := self._problem(moment):
                found.append((field, f"the {field} {moment.isoformat(' ')} {problem}"))
        if not found and not self.span(row):
            found.append(("end", f"the end {shown(row.end)} is not after the start {shown(row.start)}"))
        return found

    def _problem(self, moment: datetime) -> str | None:
        if moment.year not in YEARS:
            return f"is not in the years {YEARS[0]} to {YEARS[-1]}"
        if moment.second or moment.microsecond:
            return "is not a whole minute"
        if not self._zoned:
            if moment.utcoffset():
                return "has an offset, so the rules need a timezone to say where days begin"
        elif not (
            moment.tzinfo or self.calendar.local(moment) == moment or self.calendar.is_midnight(moment)
        ):
            return "does not exist: the clocks skip it"
        return None
