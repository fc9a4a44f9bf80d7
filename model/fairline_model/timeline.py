"""One member's duty periods of this month and earlier ones, as the minutes that each measure counts."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from fairline_model.duty_periods import DutyPeriod, Span, past_period
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same minutes as spans that are in order and apart."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        elif start < end:
            joined.append((start, end))
    return joined


def carry_in_periods(instance: Instance, carry_in: Activity) -> list[DutyPeriod]:
    """The history inside it, or else the carry-in as one period with its credit as block."""
    start, end = instance.calendar.minute(carry_in.start), instance.calendar.minute(carry_in.end)
    inside = [
        each for each in instance.past_periods(carry_in.crew) if start <= each.start and each.end <= end
    ]
    return inside or [past_period(start, end, carry_in.credit)]


class Timeline:
    def __init__(
        self, instance: Instance, crew: str, pairings: Sequence[Pairing], activities: Sequence[Activity]
    ) -> None:
        self.instance, self.calendar, self.crew = instance, instance.calendar, crew
        self.pairings, self.activities = pairings, activities
        self._flown_spans: dict[str, list[Span]] = {}
        self._spans: dict[str, list[Span]] = {}

    @cached_property
    def flown_periods(self) -> list[DutyPeriod]:
        """Those of this month's pairings."""
        return [period for pairing in self.pairings for period in self.instance.duty_periods[pairing.id]]

    @cached_property
    def _own_periods(self) -> list[DutyPeriod]:
        periods = list(self.instance.past_periods(self.crew))
        for activity in self.activities:
            if activity.kind == ActivityKind.CARRY_IN:
                periods += carry_in_periods(self.instance, activity)
            elif activity.kind == ActivityKind.DUTY:
                periods.append(
                    DutyPeriod(self.calendar.minute(activity.start), self.calendar.minute(activity.end))
                )
        return periods

    def flown_spans(self, measure: str) -> list[Span]:
        if measure not in self._flown_spans:
            self._flown_spans[measure] = merged(
                [span for each in self.flown_periods for span in each.spans(measure)]
            )
        return self._flown_spans[measure]

    def spans(self, measure: str) -> list[Span]:
        """With history and activities."""
        if measure not in self._spans:
            own = [span for period in self._own_periods for span in period.spans(measure)]
            self._spans[measure] = merged(own + self.flown_spans(measure))
        return self._spans[measure]

    @cached_property
    def own_days(self) -> set[int]:
        """Worked by activities, inside the horizon or not."""
        return {day for task in self.activities if task.is_work for day in self.calendar.days_touched(task)}

    @cached_property
    def worked_days(self) -> set[int]:
        return self.own_days.union(*map(self.calendar.days_touched, self.pairings))

    def pairings_within(self, start: int, end: int) -> tuple[str, ...]:
        """The ids of those that touch that stretch, in time order."""
        minute = self.calendar.minute
        touching = (each for each in self.pairings if minute(each.start) < end and start < minute(each.end))
        return tuple(each.id for each in sorted(touching, key=lambda each: minute(each.start)))
