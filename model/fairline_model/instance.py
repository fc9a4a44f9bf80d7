"""A month to be rostered."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fairline_model.calendar import Calendar
from fairline_model.duty_periods import DutyPeriod, DutyPeriods, past_period
from fairline_model.measure_names import MEASURES
from fairline_model.records import Activity, Leg, Limit, Member, Pairing, PastDuty, Pin, Rules
from fairline_model.regulations import regulation_limits
from fairline_model.validation import Fault, find_faults


class InvalidInstance(ValueError):
    """Records that do not make an instance. `faults` lists every reason."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)  # So that it can be pickled.

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Instance:
    """Rules, pairings and crew. Building one checks it, so an Instance is always valid."""

    rules: Rules
    pairings: Sequence[Pairing]
    crew: Sequence[Member]
    activities: Sequence[Activity] = ()
    pins: Sequence[Pin] = ()
    legs: Sequence[Leg] = ()
    history: Sequence[PastDuty] = ()
    limits: Sequence[Limit] = ()

    def __post_init__(self) -> None:
        tables = ("pairings", "crew", "activities", "pins", "legs", "history", "limits")
        for table in tables:
            object.__setattr__(self, table, tuple(getattr(self, table)))
        if faults := find_faults(self.rules, *(getattr(self, table) for table in tables)):
            raise InvalidInstance(faults)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.rules)

    @cached_property
    def bases(self) -> tuple[str, ...]:
        """The bases that have crew, in order of name."""
        return tuple(sorted({member.base for member in self.crew}))

    @cached_property
    def duty_periods(self) -> Mapping[str, tuple[DutyPeriod, ...]]:
        """By pairing, in time order."""
        return DutyPeriods(self.rules, self.calendar, self.pairings, self.legs)

    @cached_property
    def limited_measures(self) -> tuple[str, ...]:
        """Those that the regulation or any limit names."""
        limits = (*regulation_limits(self.rules.regulation), *self.limits)
        return tuple(dict.fromkeys(limit.measure for limit in limits))

    @cached_property
    def signed_measures(self) -> frozenset[str]:
        """The planner's own measures that some pairing lowers."""
        lowered = {name for each in self.pairings for name, amount in each.amounts.items() if amount < 0}
        return frozenset(lowered.difference(MEASURES))

    def limits_of(self, member: Member) -> list[Limit]:
        """The regulation's, then the month's own that apply to this member."""
        rows = {
            row for key in ("", member.id, *member.qualifications) for row in self._limit_rows.get(key, ())
        }
        return [*regulation_limits(self.rules.regulation), *(self.limits[row] for row in sorted(rows))]

    def history_of(self, crew: str) -> Sequence[PastDuty]:
        return self._history.get(crew, ())

    def past_periods(self, crew: str) -> Sequence[DutyPeriod]:
        """The member's history in minutes of the calendar, in time order."""
        if crew not in self._past_periods:
            minute, rows = self.calendar.minute, self.history_of(crew)
            self._past_periods[crew] = sorted(
                [past_period(minute(row.start), minute(row.end), row.block) for row in rows]
            )
        return self._past_periods[crew]

    @cached_property
    def _past_periods(self) -> dict[str, list[DutyPeriod]]:
        return {}

    @cached_property
    def _limit_rows(self) -> Mapping[str, list[int]]:
        rows = defaultdict(list)
        for row, limit in enumerate(self.limits):
            rows[limit.crew].append(row)
        return rows

    @cached_property
    def _history(self) -> Mapping[str, list[PastDuty]]:
        duties = defaultdict(list)
        for duty in self.history:
            duties[duty.crew].append(duty)
        return duties
