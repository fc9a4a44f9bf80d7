"""A month to be rostered."""

import copy
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from fairline_model.calendar import Calendar
from fairline_model.duty_periods import DutyPeriod, DutyPeriods, Flying, past_period
from fairline_model.measure_names import MEASURES
from fairline_model.presence import Presence, presence
from fairline_model.records import (
    Activity,
    Balance,
    BaseRules,
    Bid,
    CrewGroup,
    LedgerEntry,
    Leg,
    Limit,
    Member,
    Pairing,
    PastDuty,
    Pin,
    Rules,
)
from fairline_model.regulations import regulation_limits
from fairline_model.stopping import watched
from fairline_model.validation import Fault, find_faults

# What does not depend on the rules, and so is worked out once for all bases.
_SAME_AT_EVERY_BASE = (
    *("bases", "members", "ranked_bases", "groups", "limited_measures", "signed_measures"),
    *("_activities", "_history", "_limit_rows", "_ahead", "_bids", "measures", "pairings_by_id"),
    *("total_measures", "own_limited_measures"),
)
_NOT_COPIED = ("_views", "_pins", "memory")


_Row = TypeVar("_Row", Activity, Bid, PastDuty)


def _by_crew(rows: Sequence[_Row]) -> Mapping[str, list[_Row]]:
    of_member = defaultdict(list)
    for row in rows:
        of_member[row.crew].append(row)
    return of_member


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
    base_rules: Sequence[BaseRules] = ()
    balance: Sequence[Balance] = ()
    ledger: Sequence[LedgerEntry] = ()
    bids: Sequence[Bid] = ()

    def __post_init__(self) -> None:
        _, *tables = self.__dataclass_fields__
        for table in tables:
            object.__setattr__(self, table, tuple(getattr(self, table)))
        if faults := find_faults(self.rules, *(getattr(self, table) for table in tables)):
            raise InvalidInstance(faults)

    def at_base(self, base: str) -> "Instance":
        """The same tables under that base's rules and calendar. Ask it only about that base."""
        if not self.base_rules:
            return self
        month = self._month
        if (view := month._views.get(base)) is None:
            rules = month._rules_by_base.get(base, month.rules)
            view = month._views[base] = month._views.get(rules) or month._view(rules)
        return view

    def _view(self, rules: Rules) -> "Instance":
        view = object.__new__(Instance)
        shared = {name: getattr(self, name) for name in (*self.__dataclass_fields__, *_SAME_AT_EVERY_BASE)}
        vars(view).update(shared, rules=rules, _month=self)
        return self._views.setdefault(rules, view)

    def __getstate__(self) -> dict[str, object]:
        """Without the views at each base, which hold every table again, and all that is as soon remade."""
        return {name: value for name, value in vars(self).items() if name not in _NOT_COPIED}

    def with_pins(self, pins: tuple[Pin, ...]) -> "Instance":
        """For pins that are known to be valid, which spares checking the whole month again."""
        pinned, month = copy.copy(self), self._month
        vars(pinned).update(pins=pins, _month=pinned if month is self else month.with_pins(pins))
        return pinned

    @cached_property
    def memory(self) -> defaultdict[Hashable, dict[Any, Any]]:
        """By topic, what other modules have worked out under these rules and will be asked again."""
        return defaultdict(dict)

    def pins_of(self, crew: str) -> Collection[str]:
        """The ids of the pairings that are pinned to that member."""
        return self._month._pins.get(crew, ())

    def is_pinned(self, pairing: str, crew: str) -> bool:
        return pairing in self.pins_of(crew)

    @cached_property
    def _pins(self) -> Mapping[str, dict[str, None]]:
        pinned: dict[str, dict[str, None]] = defaultdict(dict)
        for pin in self.pins:
            pinned[pin.crew][pin.pairing] = None
        return pinned

    def pairings_of(self, group: CrewGroup) -> Sequence[Pairing]:
        """Those that have a seat for that base and rank."""
        return self._month._pairings_by_group.get(group, ())

    @cached_property
    def _pairings_by_group(self) -> Mapping[tuple[str, str], list[Pairing]]:
        found = defaultdict(list)
        for pairing in self.pairings:
            for rank in set(pairing.ranks or ("",)):
                found[pairing.base, rank].append(pairing)
        return found

    @cached_property
    def members(self) -> Mapping[str, Member]:
        return {member.id: member for member in self.crew}

    @cached_property
    def pairings_by_id(self) -> Mapping[str, Pairing]:
        return {pairing.id: pairing for pairing in self.pairings}

    @cached_property
    def ranked_bases(self) -> frozenset[str]:
        return frozenset(pairing.base for pairing in self.pairings if pairing.ranks)

    def group_of(self, member: Member) -> CrewGroup:
        return CrewGroup(member.base, member.rank if member.base in self.ranked_bases else "")

    @cached_property
    def groups(self) -> tuple[CrewGroup, ...]:
        """Those that have crew, in order of name."""
        return tuple(sorted(set(map(self.group_of, self.crew))))

    def activities_of(self, crew: str) -> Sequence[Activity]:
        return self._activities.get(crew, ())

    def presence_of(self, member: Member) -> Presence:
        local = self.at_base(member.base)
        return presence(local.rules, local.calendar, member, self.activities_of(member.id))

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
        return DutyPeriods(self.rules, self.calendar, self._month._flying)

    @cached_property
    def _flying(self) -> Flying:
        flying: Flying = {pairing.id: (pairing, []) for pairing in self.pairings}
        for leg in self.legs:
            flying[leg.pairing][1].append(leg)
        return flying

    @cached_property
    def limited_measures(self) -> tuple[str, ...]:
        """Those that any regulation or limit names."""
        regulations = dict.fromkeys([self.rules.regulation, *(row.regulation for row in self.base_rules)])
        limits = (*(limit for each in regulations for limit in regulation_limits(each)), *self.limits)
        return tuple(dict.fromkeys(limit.measure for limit in limits))

    @cached_property
    def measures(self) -> tuple[str, ...]:
        """Those that are limited or balanced."""
        return tuple(dict.fromkeys([*self.limited_measures, *(row.measure for row in self.balance)]))

    @cached_property
    def total_measures(self) -> tuple[str, ...]:
        """Those that a limit without a window names."""
        return tuple(dict.fromkeys(limit.measure for limit in self.limits if not limit.window))

    @cached_property
    def own_limited_measures(self) -> frozenset[str]:
        """Those that the month's own limits name."""
        return frozenset(limit.measure for limit in self.limits)

    def ahead(self, crew: str, measure: str) -> float:
        """By the ledger, in which a member without an entry stands level."""
        return self._ahead.get((crew, measure), 0.0)

    @cached_property
    def _ahead(self) -> Mapping[tuple[str, str], float]:
        return {(entry.crew, entry.measure): entry.ahead for entry in self.ledger}

    @cached_property
    def signed_measures(self) -> frozenset[str]:
        """The planner's own measures that some pairing lowers."""
        lowered = {name for each in self.pairings for name, amount in each.amounts.items() if amount < 0}
        return frozenset(lowered.difference(MEASURES))

    def limits_of(self, member: Member) -> list[Limit]:
        """The regulation's, then the month's own that apply to this member."""
        keys = ("", member.id, *member.qualifications) if self.limits else ()
        rows = {row for key in keys for row in self._limit_rows.get(key, ())}
        return [
            *regulation_limits(self.at_base(member.base).rules.regulation),
            *(self.limits[row] for row in sorted(rows)),
        ]

    def bids_of(self, crew: str) -> Sequence[Bid]:
        return self._bids.get(crew, ())

    def history_of(self, crew: str) -> Sequence[PastDuty]:
        return self._history.get(crew, ())

    def past_periods(self, crew: str) -> Sequence[DutyPeriod]:
        """The member's history in minutes of the calendar, in time order."""
        if crew not in self._past_periods:
            minute, rows = self.calendar.minute, self.history_of(crew)
            self._past_periods[crew] = sorted(
                [past_period(minute(row.start), minute(row.end), row.block) for row in watched(rows)]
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
        return _by_crew(self.history)

    @cached_property
    def _bids(self) -> Mapping[str, list[Bid]]:
        return _by_crew(self.bids)

    @cached_property
    def _activities(self) -> Mapping[str, list[Activity]]:
        return _by_crew(self.activities)

    @cached_property
    def _month(self) -> "Instance":
        """The instance of which this one may be a view at some base."""
        return self

    @cached_property
    def _rules_by_base(self) -> Mapping[str, Rules]:
        return {row.base: row.over(self.rules) for row in self.base_rules}

    @cached_property
    def _views(self) -> dict[Rules | str, "Instance"]:
        """By base, and by rules, as bases with the same rules share one."""
        return {}
