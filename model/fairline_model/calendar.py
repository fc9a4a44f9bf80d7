"""Times as elapsed minutes and local days, both counted from the start of the horizon."""

from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import TypeVar

from fairline_model.records import Activity, Pairing, Rules
from fairline_model.time_zones import time_zone

HOUR, DAY = 60, 1440
_MINUTE, _NO_OFFSET = timedelta(minutes=1), timedelta()

Answer = TypeVar("Answer")


class _Remembered(dict[datetime, Answer]):
    """A solve asks about each time of the month a dozen times, and a look-up here runs no Python."""

    def __init__(self, work_out: Callable[[datetime], Answer], zone: tzinfo | None) -> None:
        self._work_out, self._zone = work_out, zone

    def __missing__(self, moment: datetime) -> Answer:
        answer, zone = self._work_out(moment), moment.tzinfo or self._zone
        # Equality ignores the fold, so a time that the clocks repeat or skip cannot be a key.
        if zone is None or zone.utcoffset(moment) == zone.utcoffset(moment.replace(fold=1 - moment.fold)):
            self[moment] = answer
        return answer


class Calendar:
    """`minute` and `day` give those of a moment, and `local` what the wall clock shows then."""

    def __init__(self, rules: Rules) -> None:
        self._rules, self._first_day = rules, rules.start.toordinal()
        zone = time_zone(rules.timezone) if rules.timezone else None
        self._zone: tzinfo = zone or UTC
        self._origin = datetime.combine(rules.start, time(), self._zone).astimezone(UTC)
        self._naive_origin = self._origin.replace(tzinfo=None)
        self._clock_minutes: dict[tuple[int, int], int] = {}
        self.minute: Callable[[datetime], int] = _Remembered(self._minute, zone).__getitem__
        self.local: Callable[[datetime], datetime] = _Remembered(self._local, zone).__getitem__
        self.day: Callable[[datetime], int] = _Remembered(self._day, zone).__getitem__
        self._day_before: Callable[[datetime], int] = _Remembered(
            self._day_of_minute_before, zone
        ).__getitem__

    def __reduce__(self) -> tuple[object, ...]:
        """Without all that it remembers."""
        return Calendar, (self._rules,)

    def _minute(self, moment: datetime) -> int:
        if moment.tzinfo:
            return (moment - self._origin) // _MINUTE
        # Several times quicker than attaching the zone.
        return (moment - self._naive_origin - (self._zone.utcoffset(moment) or _NO_OFFSET)) // _MINUTE

    def _shown(self, moment: datetime, earlier: timedelta) -> datetime:
        """The wall-clock time so long before the moment."""
        if self._zone is UTC and not moment.tzinfo:
            return moment - earlier
        instant = (moment if moment.tzinfo else moment.replace(tzinfo=self._zone)).astimezone(UTC)
        return (instant - earlier).astimezone(self._zone).replace(tzinfo=None)

    def _local(self, moment: datetime) -> datetime:
        return self._shown(moment, _NO_OFFSET)

    def _day(self, moment: datetime) -> int:
        return self.local(moment).toordinal() - self._first_day

    def _day_of_minute_before(self, moment: datetime) -> int:
        return self._shown(moment, _MINUTE).toordinal() - self._first_day

    def moment(self, minute: int) -> datetime:
        """The wall-clock time of that minute, with an offset on the second pass through a repeated hour."""
        if self._zone is UTC:
            return self._naive_origin + minute * _MINUTE
        local = (self._origin + minute * _MINUTE).astimezone(self._zone)
        offset = timezone(local.utcoffset() or timedelta()) if local.fold else None
        return local.replace(tzinfo=offset, fold=0)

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
        return self.day(moment) != self._day_before(moment)

    def days_touched(self, task: Pairing | Activity) -> range:
        return range(self.day(task.start), self._day_before(task.end) + 1)

    def span(self, pairings: Iterable[Pairing], activities: Iterable[Activity]) -> range:
        """The days that bear on a roster: the horizon, all pairings, and work that can join their runs."""
        flown = [range(self._rules.days), *map(self.days_touched, pairings)]
        first, stop = min(days.start for days in flown), max(days.stop for days in flown)
        reach = max(self._rules.max_consecutive_days, self._rules.min_days_off_together)
        near = [first, stop - 1]
        for days in (self.days_touched(activity) for activity in activities if activity.is_work):
            near += range(max(days.start, first - reach), min(days.stop, stop + reach))
        return range(min(near), max(near) + 1)
