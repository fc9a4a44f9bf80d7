"""Turns an instance into one Problem for each base, and owners of seats back into assignments."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing
from fairline_model.roster import Assignment, Roster
from fairline_model.validation import MAX_SPAN_DAYS
from fairline_workers.problem.arrays import OPEN, Classes, Flags, Ints, Problem, Seats
from fairline_workers.problem.trimming import sound_part


@dataclass(frozen=True)
class CompiledBase:
    """A Problem with the ids of its members and of each seat's pairing."""

    name: str
    problem: Problem
    members: tuple[str, ...]
    pairings: tuple[str, ...]

    def assignments(self, owner: Ints) -> list[Assignment]:
        return [
            Assignment(pairing, None if member == OPEN else self.members[member])
            for pairing, member in zip(self.pairings, owner.tolist(), strict=True)
        ]

    def owner(self, roster: Roster) -> Ints:
        """The inverse of `assignments`. A seat stays open if its member is unknown or cannot take it too."""
        return sound_part(self.problem, _owner(roster, self.members, self.pairings))


def _owner(roster: Roster, members: Sequence[str], seats: Sequence[str]) -> Ints:
    number = {member: index for index, member in enumerate(members)}
    crews: dict[str, list[int]] = defaultdict(list)
    for pairing, crew in dict.fromkeys(roster):
        if crew in number:
            crews[pairing].append(number[crew])
    return _ints(crews[pairing].pop(0) if crews[pairing] else OPEN for pairing in seats)


class _Fixed(NamedTuple):
    """A task that a member already has. Nothing else of theirs may lie between `start` and `release`."""

    start: int
    release: int
    rest_before: int
    credit: int
    worked: int
    days_lost: int


class _Profile(NamedTuple):
    """All that sets a member apart. Equal profiles make a class."""

    fte: float
    qualifications: frozenset[str]
    fixed: tuple[_Fixed, ...]
    alone: str | None  # The id of a member with published seats, who shares a class with nobody.


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def compile_instance(
    instance: Instance, published: Roster = (), change_price: float = 0.0
) -> list[CompiledBase]:
    compiler = _Compiler(instance, published, change_price)
    return [compiler.base(name) for name in instance.bases]


class _Compiler:
    def __init__(self, instance: Instance, published: Roster, change_price: float) -> None:
        self.instance = instance
        pins = {Assignment(pin.pairing, pin.crew) for pin in instance.pins}
        self.published = [seat for seat in published if seat not in pins]
        self.change_cost = float(change_price) ** 2 if published else 0.0
        self.rules = instance.rules
        self.calendar = instance.calendar
        self.span = self.calendar.span(instance.pairings, instance.activities)
        self.pinned = Counter(pin.pairing for pin in instance.pins)
        pairings = {pairing.id: pairing for pairing in instance.pairings}
        self.fixed: dict[str, list[_Fixed]] = defaultdict(list)
        for activity in instance.activities:
            self.fixed[activity.crew].append(self._fixed(activity))
        for pin in instance.pins:
            self.fixed[pin.crew].append(self._fixed(pairings[pin.pairing]))

    def _mask(self, days: range) -> int:
        first, stop = max(days.start, self.span.start), min(days.stop, self.span.stop)
        return ((1 << (stop - first)) - 1) << (first - self.span.start) if first < stop else 0

    def _fixed(self, task: Pairing | Activity) -> _Fixed:
        start, end = self.calendar.minute(task.start), self.calendar.minute(task.end)
        days, rest = self.calendar.days_touched(task), self.rules.min_rest
        if isinstance(task, Pairing) or task.is_work:
            return _Fixed(start, end + rest, rest, task.credit, self._mask(days), 0)
        if task.kind == ActivityKind.DAY_OFF:
            return _Fixed(start, end, 0, 0, 0, 0)
        inside = max(0, min(days.stop, self.rules.days) - max(days.start, 0))
        return _Fixed(
            start, end, rest, inside * self.rules.vacation_credit, 0, inside - math.ceil(inside / 3)
        )

    def base(self, name: str) -> CompiledBase:
        members = [member for member in self.instance.crew if member.base == name]
        seats = [
            pairing
            for pairing in self.instance.pairings
            if pairing.base == name
            for _ in range(pairing.crew_needed - self.pinned[pairing.id])
        ]
        seats.sort(key=lambda pairing: self.calendar.minute(pairing.start))
        ids = tuple(member.id for member in members)
        return CompiledBase(name, self._problem(members, seats), ids, tuple(seat.id for seat in seats))

    def _problem(self, members: Sequence[Member], pairings: Sequence[Pairing]) -> Problem:
        start = _ints(self.calendar.minute(pairing.start) for pairing in pairings)
        end = _ints(self.calendar.minute(pairing.end) for pairing in pairings)
        touched = [self.calendar.days_touched(pairing) for pairing in pairings]
        home = _owner(self.published, [member.id for member in members], [each.id for each in pairings])
        numbers, member_class = self._number_classes(members, pairings, set(home.tolist()))
        seats = Seats(
            credit=_ints(pairing.credit for pairing in pairings),
            days=_ints(map(self._mask, touched)),
            first_day=_ints(days[0] - self.span.start for days in touched),
            last_day=_ints(days[-1] - self.span.start for days in touched),
            follower=np.searchsorted(start, end + self.rules.min_rest).astype(np.int64),
            home=np.append(member_class, OPEN)[home],
        )
        qualified = {
            tags: np.array([pairing.requires <= tags for pairing in pairings], np.bool_)
            for tags in {profile.qualifications for profile in numbers}
        }
        eligible = [
            np.packbits(
                qualified[profile.qualifications] & _clear_of(profile.fixed, start, end), bitorder="little"
            )
            for profile in numbers
        ]
        classes = self._classes(list(numbers), np.bincount(member_class), np.array(eligible))
        return Problem(
            seats=seats,
            classes=classes,
            member_class=member_class,
            horizon=self._mask(range(self.rules.days)),
            days=self.rules.days,
            min_days_off=self.rules.min_days_off,
            max_run=min(self.rules.max_consecutive_days, MAX_SPAN_DAYS),
            day_weight=float(self.rules.day_off_weight) ** 2,
            mean_credit=float(seats.credit.sum() + classes.fixed_credit @ classes.size) / len(members),
            change_cost=self.change_cost,
        )

    def _number_classes(
        self, members: Sequence[Member], pairings: Sequence[Pairing], alone: set[int]
    ) -> tuple[dict[_Profile, int], Ints]:
        required = frozenset(tag for pairing in pairings for tag in pairing.requires)
        profiles = (
            _Profile(
                member.fte,
                member.qualifications & required,
                tuple(sorted(self.fixed[member.id])),
                member.id if index in alone else None,
            )
            for index, member in enumerate(members)
        )
        numbers: dict[_Profile, int] = {}
        return numbers, _ints(numbers.setdefault(profile, len(numbers)) for profile in profiles)

    def _classes(self, profiles: Sequence[_Profile], size: Ints, eligible: np.ndarray) -> Classes:
        fte = np.array([profile.fte for profile in profiles], np.float64)
        exact_fte = [Fraction(str(profile.fte)) for profile in profiles]
        tasks = [profile.fixed for profile in profiles]
        return Classes(
            size=size,
            fixed_credit=_ints(sum(task.credit for task in own) for own in tasks),
            fixed_days=_ints(np.bitwise_or.reduce(_ints(task.worked for task in own)) for own in tasks),
            free_days=_ints(self.rules.days - sum(task.days_lost for task in own) for own in tasks),
            min_credit=_ints(math.ceil(self.rules.min_credit * share) for share in exact_fte),
            max_credit=_ints(math.floor(self.rules.max_credit * share) for share in exact_fte),
            share=fte * size.sum() / (fte @ size),
            eligible=eligible,
        )


def _clear_of(tasks: Sequence[_Fixed], start: Ints, end: Ints) -> Flags:
    clear = np.ones(len(start), np.bool_)
    for task in tasks:
        clear &= (end + task.rest_before <= task.start) | (start >= task.release)
    return clear
