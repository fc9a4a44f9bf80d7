"""One member's duty periods of this month and earlier ones, as the minutes that each measure counts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter

from fairline_model.duty_periods import DutyPeriod, Span, past_period, spans_of
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing
from fairline_model.stopping import watched

_start, _end = attrgetter("start"), attrgetter("end")


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same minutes as spans that are in order and apart."""
    joined: list[Span] = []
    reached = None
    for span in sorted(spans):
        start, end = span
        if reached is None or reached < start:
            if start < end:
                joined.append(span)
                reached = end
        elif reached < end:
            joined[-1], reached = (joined[-1][0], end), end
    return joined


def _history_inside(instance: Instance, carry_in: Activity) -> range:
    """Positions among the member's past periods, which never overlap."""
    past, minute = instance.past_periods(carry_in.crew), instance.calendar.minute
    return range(
        bisect_left(past, minute(carry_in.start), key=_start),
        bisect_right(past, minute(carry_in.end), key=_end),
    )


def carry_in_periods(instance: Instance, carry_in: Activity) -> Sequence[DutyPeriod]:
    """The history inside it, or else the carry-in as one period with its credit as block."""
    if inside := _history_inside(instance, carry_in):
        return instance.past_periods(carry_in.crew)[inside.start : inside.stop]
    return [last_period(instance, carry_in)]


def last_period(instance: Instance, carry_in: Activity) -> DutyPeriod:
    """Of its `carry_in_periods`."""
    if inside := _history_inside(instance, carry_in):
        return instance.past_periods(carry_in.crew)[inside[-1]]
    minute = instance.calendar.minute
    return past_period(minute(carry_in.start), minute(carry_in.end), carry_in.credit)


class Timeline:
    """Each part is worked out when first asked for. No `cached_property`, whose lock costs more than some."""

    def __init__(
        self, instance: Instance, crew: str, pairings: Sequence[Pairing], activities: Sequence[Activity]
    ) -> None:
        self.instance, self.calendar, self.crew = instance, instance.calendar, crew
        self.pairings, self.activities = pairings, activities
        self._flown_spans: dict[str, list[Span]] = {}
        self._spans: dict[str, list[Span]] = {}
        self._flown_periods: list[DutyPeriod] | None = None
        self._own_days: set[int] | None = None
        self._worked_days: set[int] | None = None

    @property
    def flown_periods(self) -> list[DutyPeriod]:
        """Those of this month's pairings."""
        if self._flown_periods is None:
            periods = self.instance.duty_periods
            self._flown_periods = [each for pairing in self.pairings for each in periods[pairing.id]]
        return self._flown_periods

    def flown_spans(self, measure: str) -> list[Span]:
        if measure not in self._flown_spans:
            self._flown_spans[measure] = merged(spans_of(self.flown_periods, measure))
        return self._flown_spans[measure]

    def spans(self, measure: str) -> list[Span]:
        """With history and activities."""
        if measure not in self._spans:
            own, flown = self._own_spans(measure), self.flown_spans(measure)
            in_order = not (own and flown) or own[-1][1] < flown[0][0]
            self._spans[measure] = own + flown if in_order else merged(own + flown)
        return self._spans[measure]

    def _own_spans(self, measure: str) -> list[Span]:
        """With the member's real activities, they are the same in each of their lines."""
        is_real = self.activities is self.instance.activities_of(self.crew)
        known: dict[tuple[str, str], list[Span]] = self.instance.memory["own spans"] if is_real else {}
        if (spans := known.get((self.crew, measure))) is None:
            spans = known[self.crew, measure] = merged(spans_of(self._own_periods(), measure))
        return spans

    def _own_periods(self) -> list[DutyPeriod]:
        instance, minute = self.instance, self.calendar.minute
        periods = list(instance.past_periods(self.crew))
        for activity in watched(self.activities):
            if activity.kind == ActivityKind.CARRY_IN:
                periods.append(last_period(instance, activity))  # Any before it are history.
            elif activity.kind == ActivityKind.DUTY:
                periods.append(DutyPeriod(minute(activity.start), minute(activity.end)))
        return periods

    @property
    def own_days(self) -> set[int]:
        """Worked by activities, inside the horizon or not."""
        if self._own_days is None:
            touched = self.calendar.days_touched
            self._own_days = {day for task in self.activities if task.is_work for day in touched(task)}
        return self._own_days

    @property
    def worked_days(self) -> set[int]:
        if self._worked_days is None:
            self._worked_days = self.own_days.union(*map(self.calendar.days_touched, self.pairings))
        return self._worked_days

    def pairings_within(self, start: int, end: int) -> tuple[str, ...]:
        """The ids of those that touch that stretch, in time order."""
        minute = self.calendar.minute
        touching = (each for each in self.pairings if minute(each.start) < end and start < minute(each.end))
        return tuple(each.id for each in sorted(touching, key=lambda each: minute(each.start)))
