"""What one member's month leaves to the next: carry-ins for days and rests, and history for windows."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from fairline_model.calendar import DAY, HOUR
from fairline_model.duty_periods import DutyPeriod
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing, PastDuty, Regulation
from fairline_model.regulations import regulation_limits
from fairline_model.rests import rest_after
from fairline_model.stopping import check_stop
from fairline_model.time_zones import time_zone
from fairline_model.timeline import carry_in_periods
from fairline_model.windows import parse_window

Task = Pairing | Activity


class Period(NamedTuple):
    """A row of history, in minutes of the next month."""

    start: int
    end: int
    block: int


class Boundary:
    """Between two months, each at the base of the members in question. Minutes and days are the later's."""

    def __init__(self, earlier: Instance, later: Instance, base: str) -> None:
        self.earlier, self.later, self.calendar = earlier, later, later.calendar
        pairings = [pairing for pairing in later.pairings if pairing.base == base]
        self.first_end = min((self.calendar.minute(each.end) for each in pairings), default=math.inf)
        self._first_minute = min([0, *(self.calendar.minute(each.start) for each in pairings)])
        self._first_day = self.calendar.day_of(self._first_minute)

    def minute(self, moment: datetime) -> int:
        """Of a time of the earlier month. Unless both months name a zone, they share the wall clock."""
        if not (self.earlier.rules.timezone and self.later.rules.timezone):
            return self.calendar.minute(self.earlier.calendar.local(moment))
        zone = moment.tzinfo or time_zone(self.earlier.rules.timezone)
        return self.calendar.minute(moment.replace(tzinfo=zone))

    def span(self, task: Task | PastDuty) -> tuple[int, int]:
        return self.minute(task.start), self.minute(task.end)

    def periods(self, task: Task) -> list[Period]:
        """A ground duty has no block. In a month without legs, credit stands in for it."""
        check_stop()
        if isinstance(task, Pairing) and self.earlier.legs:
            return list(map(self._period, self.earlier.duty_periods[task.id]))
        if isinstance(task, Activity) and task.kind == ActivityKind.CARRY_IN:
            return list(map(self._period, carry_in_periods(self.earlier, task)))
        start, end = self.span(task)
        return [Period(start, end, min(task.credit, end - start) if isinstance(task, Pairing) else 0)]

    def carry_ins(self, crew: str, tasks: Sequence[Task]) -> list[Activity]:
        """They earn nothing, since a task's credit counts in full in its own month."""
        days = [self.calendar.days_between(*self.span(task)) for task in tasks]
        worked, run_start = set().union(*days), self._first_day
        while run_start - 1 in worked:
            run_start -= 1
        first_day = min(run_start, self._first_day - self._days_back)
        found = []
        for task, touched in zip(tasks, days, strict=True):
            (start, end), rest = self.span(task), self._stated_rest(task)
            if touched[-1] >= first_day or end + max(rest, self._ruled_rest(task)) > self._first_minute:
                times = self.calendar.moment(start), self.calendar.moment(end)
                found.append((start, Activity(crew, ActivityKind.CARRY_IN, *times, 0, rest)))
        return [carry_in for _, carry_in in sorted(found, key=lambda each: each[0])]

    def history(self, crew: str, tasks: Sequence[Task], carry_ins: Sequence[Activity]) -> list[PastDuty]:
        """A carry-in keeps all its rows, or it would be read as one long duty period."""
        if not self._minutes_back:
            return []
        periods = {period for task in tasks for period in self.periods(task)}
        periods.update(Period(*self.span(row), row.block) for row in self.earlier.history_of(crew))
        starts = (self.calendar.minute(each.start) for each in carry_ins)
        since, moment = min([self._first_minute - self._minutes_back, *starts]), self.calendar.moment
        return [
            PastDuty(crew, moment(start), moment(end), block)
            for start, end, block in _apart(sorted(periods))
            if end > since
        ]

    def _period(self, period: DutyPeriod) -> Period:
        start, end = (self.minute(self.earlier.calendar.moment(each)) for each in (period.start, period.end))
        return Period(start, end, min(sum(lands - leaves for leaves, lands in period.flights), end - start))

    def _stated_rest(self, task: Task) -> int:
        """The rest that the task had in its own month, unless the later rules are sure to ask for it."""
        before, after = self.earlier.rules, self.later.rules
        rest = rest_after(self.earlier, task).minutes
        follows = (
            isinstance(task, Pairing)
            and task.rest_after < rest
            and (before.regulation, before.min_rest) == (after.regulation, after.min_rest)
        )
        return 0 if follows or rest <= after.min_rest else rest

    def _ruled_rest(self, task: Task) -> int:
        """No less than the later rules ask."""
        rules, last = self.later.rules, self.periods(task)[-1]
        return max(rules.min_rest, max(DAY, last.end - last.start) if rules.regulation else 0)

    @cached_property
    def _days_back(self) -> int:
        """How long ago a worked day can make a short break or fill a window."""
        limits = (*self.earlier.limits, *self.later.limits)
        windows = (parse_window(each.window) for each in limits if each.window and each.measure == "days")
        return max([self.later.rules.min_days_off_together, *(window.length - 1 for window in windows)])

    @cached_property
    def _minutes_back(self) -> int:
        """With legs, enough for either regulation, in case a later month takes one up."""
        limits = [*self.earlier.limits, *self.later.limits]
        if self.earlier.legs or self.earlier.history or self.later.legs:
            limits += [limit for regulation in Regulation for limit in regulation_limits(regulation)]
        windows = (parse_window(each.window) for each in limits if each.window and each.measure != "days")
        return max((each.length * (DAY if each.in_days else HOUR) for each in windows), default=0)


def _apart(periods: Sequence[Period]) -> list[Period]:
    """Activities may overlap, and rows of history may not."""
    rows: list[Period] = []
    for period in periods:
        if rows and period.start < rows[-1].end:
            start, end = rows[-1].start, max(rows[-1].end, period.end)
            rows[-1] = Period(start, end, min(rows[-1].block + period.block, end - start))
        elif period.start < period.end:
            rows.append(period)
    return rows
