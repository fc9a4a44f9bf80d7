"""The duty periods of a pairing, from its legs."""

from collections.abc import Sequence
from typing import NamedTuple

from fairline_model.calendar import Calendar
from fairline_model.records import Leg, Pairing, Rules

Span = tuple[int, int]  # From one minute of the calendar up to another.


class DutyPeriod(NamedTuple):
    """From report to release, in minutes of the calendar. `flights` are its legs that are not deadheads."""

    start: int
    end: int
    flights: tuple[Span, ...] = ()
    legs: tuple[Leg, ...] = ()

    def spans(self, measure: str) -> Sequence[Span]:
        """The minutes that count as `block`, `fdp` or `duty`."""
        if measure == "block":
            return self.flights
        if measure == "fdp":
            return [(self.start, self.flights[-1][1])] if self.flights else []
        return [(self.start, self.end)]


def duty_periods(
    rules: Rules, calendar: Calendar, pairing: Pairing, legs: Sequence[Leg]
) -> tuple[DutyPeriod, ...]:
    """A pairing without legs, such as a standby, is one duty period with no flying."""
    minute = calendar.minute
    if not legs:
        return (DutyPeriod(minute(pairing.start), minute(pairing.end)),)
    stated = any(leg.report for leg in legs)
    groups: list[list[Leg]] = []
    for leg in sorted(legs, key=lambda leg: minute(leg.start)):
        if not groups or (
            leg.report if stated else minute(leg.start) - minute(groups[-1][-1].end) >= rules.min_layover
        ):
            groups.append([])
        groups[-1].append(leg)

    periods: list[DutyPeriod] = []
    for group, following in zip(groups, [*groups[1:], None], strict=True):
        first, last = group[0], group[-1]
        if first.report and last.release:
            start, end = minute(first.report), minute(last.release)
        else:
            start, end = minute(pairing.start), minute(pairing.end)
            if periods:
                start = max(minute(first.start) - rules.briefing, periods[-1].end)
            if following:
                end = min(minute(last.end) + rules.debriefing, minute(following[0].start))
        flights = tuple((minute(leg.start), minute(leg.end)) for leg in group if not leg.deadhead)
        periods.append(DutyPeriod(start, end, flights, tuple(group)))
    return tuple(periods)
