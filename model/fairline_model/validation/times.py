"""The checks of times that all tables share."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Protocol, TypeVar

from fairline_model.calendar import Calendar
from fairline_model.validation.faults import YEARS

Problem = tuple[str, str]  # A field, and what is wrong with it.


class Timed(Protocol):
    @property
    def start(self) -> datetime: ...

    @property
    def end(self) -> datetime: ...


Row = TypeVar("Row", bound=Timed)


def shown(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}"


def from_to(row: Timed) -> str:
    return f"from {shown(row.start)} to {shown(row.end)}"


class Clock:
    """`zoned` says whether the rules name a time zone."""

    def __init__(self, calendar: Calendar, zoned: bool) -> None:
        self.calendar, self.minute, self._zoned = calendar, calendar.minute, zoned

    def problems(self, row: Timed, optional: Iterable[str] = ()) -> list[Problem]:
        """With its start, its end, and those of the `optional` fields that it gives."""
        found = []
        for field in ("start", "end", *(name for name in optional if getattr(row, name) is not None)):
            moment = getattr(row, field)
            if not isinstance(moment, datetime):
                found.append((field, f"the {field} must be a date and time, not {moment!r}"))
            elif problem := self._problem(moment):
                found.append((field, f"the {field} {moment.isoformat(' ')} {problem}"))
        if not found and self.minute(row.end) <= self.minute(row.start):
            found.append(("end", f"the end {shown(row.end)} is not after the start {shown(row.start)}"))
        return found

    def overlaps(self, rows: dict[int, Row]) -> Iterator[tuple[int, Row]]:
        """The index of each row that starts before an earlier one ends, with that one."""
        latest: Row | None = None
        for index, row in sorted(rows.items(), key=lambda item: self.minute(item[1].start)):
            if latest and self.minute(row.start) < self.minute(latest.end):
                yield index, latest
            if not latest or self.minute(row.end) > self.minute(latest.end):
                latest = row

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
