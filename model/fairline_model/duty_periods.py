"""The duty periods of a pairing, from its legs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from fairline_model.calendar import Calendar
from fairline_model.records import Leg, Pairing, Rules
from fairline_model.stopping import check_stop

Span = tuple[int, int]  # From one minute of the calendar up to another.
Flying = Mapping[str, tuple[Pairing, list[Leg]]]  # By id, a pairing and its legs.


class DutyPeriod(NamedTuple):
    """From report to release, in minutes of the calendar. `flights` are its legs that are not deadheads."""

    start: int
    end: int
    flights: tuple[Span, ...] = ()
    legs: tuple[Leg, ...] = ()

    def spans(self, measure: str) -> Sequence[Span]:
        return spans_of([self], measure)


def spans_of(periods: Iterable[DutyPeriod], measure: str) -> list[Span]:
    """The minutes that count as `block`, `fdp` or `duty`."""
    if measure == "block":
        return [flight for period in periods for flight in period.flights]
    if measure == "fdp":
        return [(period.start, period.flights[-1][1]) for period in periods if period.flights]
    return [(period.start, period.end) for period in periods]


def past_period(start: int, end: int, block: int) -> DutyPeriod:
    """Its flight is there even with no block, so that the whole period counts as `fdp`."""
    return DutyPeriod(start, end, ((max(end - block, start), end),))


def duty_periods(
    rules: Rules, calendar: Calendar, pairing: Pairing, legs: Sequence[Leg]
) -> tuple[DutyPeriod, ...]:
    """A pairing without legs, such as a standby, is one duty period with no flying."""
    minute = calendar.minute
    if not legs:
        return (DutyPeriod(minute(pairing.start), minute(pairing.end)),)
    timed = sorted([(minute(leg.start), minute(leg.end), row) for row, leg in enumerate(legs)])
    ordered = tuple([legs[row] for _, _, row in timed])
    if ordered[0].report:
        firsts = [row for row, leg in enumerate(ordered) if leg.report]
    else:
        firsts = [
            0,
            *(row for row in range(1, len(legs)) if timed[row][0] - timed[row - 1][1] >= rules.min_layover),
        ]

    periods: list[DutyPeriod] = []
    for first, stop in pairwise([*firsts, len(legs)]):
        if (report := ordered[first].report) and (release := ordered[stop - 1].release):
            start, end = minute(report), minute(release)
        else:
            start, end = minute(pairing.start), minute(pairing.end)
            if periods:
                start = max(timed[first][0] - rules.briefing, periods[-1].end)
            if stop < len(legs):
                end = min(timed[stop - 1][1] + rules.debriefing, timed[stop][0])
        flights = [(leaves, lands) for leaves, lands, row in timed[first:stop] if not legs[row].deadhead]
        periods.append(DutyPeriod(start, end, tuple(flights), ordered[first:stop]))
    return tuple(periods)


class DutyPeriods(Mapping[str, tuple[DutyPeriod, ...]]):
    """By pairing. Each is worked out when it is first asked for."""

    def __init__(self, rules: Rules, calendar: Calendar, flying: Flying) -> None:
        self._rules, self._calendar, self._flying = rules, calendar, flying
        self._known: dict[str, tuple[DutyPeriod, ...]] = {}

    def __getitem__(self, name: str) -> tuple[DutyPeriod, ...]:
        if (periods := self._known.get(name)) is None:
            check_stop()
            periods = self._known[name] = duty_periods(self._rules, self._calendar, *self._flying[name])
        return periods

    def __iter__(self) -> Iterator[str]:
        return iter(self._flying)

    def __len__(self) -> int:
        return len(self._flying)
