"""Times as elapsed minutes and local days, both counted from the start of the horizon."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from fairline_model.records import Activity, Pairing, Rules

_MINUTE = timedelta(minutes=1)


class Calendar:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._zone: tzinfo = ZoneInfo(rules.timezone) if rules.timezone else UTC
        self._origin = self._instant(datetime.combine(rules.start, time()))

    def _instant(self, moment: datetime) -> datetime:
        return (moment if moment.tzinfo else moment.replace(tzinfo=self._zone)).astimezone(UTC)

    def local(self, moment: datetime) -> datetime:
        """What the wall clock shows at that moment."""
        return self._instant(moment).astimezone(self._zone).replace(tzinfo=None)

    def minute(self, moment: datetime) -> int:
        return (self._instant(moment) - self._origin) // _MINUTE

    def moment(self, minute: int) -> datetime:
        """The wall-clock time of that minute, with an offset on the second pass through a repeated hour."""
        local = (self._origin + minute * _MINUTE).astimezone(self._zone)
        offset = timezone(local.utcoffset() or timedelta()) if local.fold else None
        return local.replace(tzinfo=offset, fold=0)

    def day(self, moment: datetime) -> int:
        return (self.local(moment).date() - self._rules.start).days

    def date(self, day: int) -> date:
        return self._rules.start + timedelta(days=day)

    def is_midnight(self, moment: datetime) -> bool:
        """Whether a day begins then. Where the clocks skip 00:00, the day begins at 01:00."""
        return self.day(moment) != self.day(self._instant(moment) - _MINUTE)

    def days_touched(self, task: Pairing | Activity) -> range:
        return range(self.day(task.start), self.day(self._instant(task.end) - _MINUTE) + 1)

    def span(self, pairings: Iterable[Pairing], activities: Iterable[Activity]) -> range:
        """The days that bear on a roster: the horizon, all pairings, and work that can join their runs."""
        flown = [range(self._rules.days), *map(self.days_touched, pairings)]
        first, stop = min(days.start for days in flown), max(days.stop for days in flown)
        reach = self._rules.max_consecutive_days
        near = [first, stop - 1]
        for days in (self.days_touched(activity) for activity in activities if activity.is_work):
            near += range(max(days.start, first - reach), min(days.stop, stop + reach))
        return range(min(near), max(near) + 1)
