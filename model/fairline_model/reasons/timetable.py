"""Pairings and activities as minutes and sets of days, so that a whole crew can be asked at once."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_model.instance import Instance
from fairline_model.records import Activity, Member, Pairing
from fairline_model.seats import open_ranks
from fairline_model.stopping import watched
from fairline_model.tasks import PAIRING, task_of

Integers = NDArray[np.int64]
DAY = 1440


class Task(NamedTuple):
    """`kind` is PAIRING or that of an activity. `last_day` is the last day touched. `rest` follows it."""

    name: str
    kind: str
    start: int
    end: int
    first_day: int
    last_day: int
    is_work: bool
    rest: int
    needs_rest_before: bool = True


class Timetable:
    """Of one base, under its rules. A set of days is an integer whose bit 0 is the first day of `span`."""

    def __init__(
        self, instance: Instance, base: str, pairings: Sequence[Pairing], crew: Sequence[Member]
    ) -> None:
        instance = instance.at_base(base)
        self.instance, self.rules, self.calendar = instance, instance.rules, instance.calendar
        self.pairings = {pairing.id: self.task(pairing) for pairing in watched(pairings)}
        activities = [each for member in crew for each in instance.activities_of(member.id)]
        self.span = self.calendar.span(pairings, watched(activities))
        self.horizon = self.days(0, self.rules.days - 1)
        self.rest_varies = any(task.rest != self.rules.min_rest for task in self.pairings.values())

    def task(self, record: Pairing | Activity) -> Task:
        name, kind, start, end, days, _, is_work, needs_rest, rest, _ = task_of(self.instance, record)
        name = name if kind == PAIRING else name.replace("_", " ")
        return Task(name, kind, start, end, days.start, days.stop - 1, is_work, rest.minutes, needs_rest)

    def days(self, first: int, last: int) -> int:
        first, stop = max(first, self.span.start), min(last + 1, self.span.stop)
        return ((1 << max(stop - first, 0)) - 1) << (first - self.span.start)


def by_base(instance: Instance) -> dict[str, tuple[list[Pairing], list[Member]]]:
    tables: dict[str, tuple[list[Pairing], list[Member]]] = defaultdict(lambda: ([], []))
    for pairing in instance.pairings:
        tables[pairing.base][0].append(pairing)
    for member in instance.crew:
        tables[member.base][1].append(member)
    return dict(sorted(tables.items()))


@dataclass(frozen=True)
class OpenPairings:
    """Pairings of one base that still want crew. Every array has an entry per pairing."""

    records: Sequence[Pairing]
    seats: Integers
    credit: Integers
    start: Integers
    end: Integers
    rest: Integers
    first_day: Integers
    last_day: Integers
    days: Integers

    @cached_property
    def requirements(self) -> list[frozenset[str]]:
        return list(dict.fromkeys(pairing.requires for pairing in self.records))

    @cached_property
    def requirement(self) -> Integers:
        """Positions in `requirements`."""
        positions = {tags: position for position, tags in enumerate(self.requirements)}
        return integers([positions[pairing.requires] for pairing in self.records])


def open_pairings(timetable: Timetable, records: Sequence[Pairing], seats: Sequence[int]) -> OpenPairings:
    tasks = [timetable.pairings[pairing.id] for pairing in records]
    first_day = integers([task.first_day for task in tasks])
    last_day = integers([task.last_day for task in tasks])
    return OpenPairings(
        records=records,
        seats=integers(seats),
        credit=integers([pairing.credit for pairing in records]),
        start=integers([task.start for task in tasks]),
        end=integers([task.end for task in tasks]),
        rest=integers([task.rest for task in tasks]),
        first_day=first_day,
        last_day=last_day,
        days=((1 << (last_day - first_day + 1)) - 1) << (first_day - timetable.span.start),
    )


def open_seats(
    instance: Instance, pairings: Sequence[Pairing], aboard: Mapping[str, Sequence[str]]
) -> dict[str, Counter[str]]:
    """By rank and pairing, the seats that the members `aboard` leave empty."""
    seats: dict[str, Counter[str]] = defaultdict(Counter)
    for pairing in pairings:
        crew = aboard.get(pairing.id)
        for rank in open_ranks(pairing, crew, instance.members) if crew else pairing.seat_ranks:
            seats[rank][pairing.id] += 1
    return seats


def integers(values: Sequence[int]) -> Integers:
    return np.array(values, dtype=np.int64)
