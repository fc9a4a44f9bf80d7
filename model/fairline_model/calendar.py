"""Times as elapsed minutes and local days, both counted from the start of the horizon."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from fairline_model.records import Activity, Pairing, Rules
from fairline_model.time_zones import time_zone

HOUR, DAY = 60, 1440
_MINUTE = timedelta(minutes=1)


class _Reading(NamedTuple):
    local: datetime
    minute: int
    day: int
    day_before: int  # The day of the minute before.


class Calendar:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._zone: tzinfo = time_zone(rules.timezone) if rules.timezone else UTC
        self._origin = self._instant(datetime.combine(rules.start, time()))
        self._naive_origin = self._origin.replace(tzinfo=None)
        self._clock_minutes: dict[tuple[int, int], int] = {}
        self._minutes: dict[datetime, int] = {}
        self._readings: dict[tuple[datetime, int], _Reading] = {}

    def _instant(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self._zone)).astimezone(UTC)

    def _read(self, moment: datetime) -> _Reading:
        """Remembered, because a solve asks about each time of the month a dozen times."""
        key = (moment, moment.fold)  # Equality alone ignores the fold.
        if (reading := self._readings.get(key)) is None:
            instant = self._instant(moment)
            local = instant.astimezone(self._zone).replace(tzinfo=None)
            before = (instant - _MINUTE).astimezone(self._zone)
            day, day_before = (each.toordinal() - self._rules.start.toordinal() for each in (local, before))
            reading = self._readings[key] = _Reading(
                local, (instant - self._origin) // _MINUTE, day, day_before
            )
        return reading

    def local(self, moment: datetime) -> datetime:
        """What the wall clock shows at that moment."""
        return self._read(moment).local

    def minute(self, moment: datetime) -> int:
        if moment.fold:
            return self._read(moment).minute
        if (minute := self._minutes.get(moment)) is None:  # Legs and history need no more than this.
            if moment.tzinfo:
                elapsed = moment - self._origin
            else:  # Several times quicker than attaching the zone.
                elapsed = moment - self._naive_origin - (self._zone.utcoffset(moment) or timedelta())
            minute = self._minutes[moment] = elapsed // _MINUTE
        return minute

    def moment(self, minute: int) -> datetime:
        """The wall-clock time of that minute, with an offset on the second pass through a repeated hour."""
        local = (self._origin + minute * _MINUTE).astimezone(self._zone)
        offset = timezone(local.utcoffset() or timedelta()) if local.fold else None
        return local.replace(tzinfo=offset, fold=0)

    def day(self, moment: datetime) -> int:
        return self._read(moment).day

    def date(self, day: int) -> date:
        return self._rules.start + timedelta(days=day)

    def at(self, day: int, hour: int = 0) -> int:
        """The minute at which the clocks first show that hour of that day, or else pass it."""
        if (minute := self._clock_minutes.get((day, hour))) is None:
            minute = self._clock_minutes[day, hour] = self.minute(
                datetime.combine(self.date(day), time(hour))
            )
        return minute

    def day_of(self, minute: int) -> int:
        day = minute // DAY  # Off by one at most, where the clocks have changed.
        return day - (minute < self.at(day)) + (minute >= self.at(day + 1))

    def days_between(self, start: int, end: int) -> range:
        """The days touched from one minute up to another."""
        return range(self.day_of(start), self.day_of(end - 1) + 1)

    def is_midnight(self, moment: datetime) -> bool:
        """Whether a day begins then. Where the clocks skip 00:00, the day begins at 01:00."""
        return self.day(moment) != self._read(moment).day_before

    def days_touched(self, task: Pairing | Activity) -> range:
        return range(self._read(task.start).day, self._read(task.end).day_before + 1)

    def span(self, pairings: Iterable[Pairing], activities: Iterable[Activity]) -> range:
        """The days that bear on a roster: the horizon, all pairings, and work that can join their runs."""
        flown = [range(self._rules.days), *map(self.days_touched, pairings)]
        first, stop = min(days.start for days in flown), max(days.stop for days in flown)
        reach = max(self._rules.max_consecutive_days, self._rules.min_days_off_together)
        near = [first, stop - 1]
        for days in (self.days_touched(activity) for activity in activities if activity.is_work):
            near += range(max(days.start, first - reach), min(days.stop, stop + reach))
        return range(min(near), max(near) + 1)
