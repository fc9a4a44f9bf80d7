"""Months that the benchmarks derive from the airline data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from random import Random
from typing import Any

import fairline
from fairline import Activity, ActivityKind, Instance
from fairline.files.writers.instance import write_instance
from fairline.generator import generate

_FOUR_WEEKS = 28
_CLEAR_OF_CARRY_INS = 6  # Days.


def saved(month: Instance, folder: Path) -> Path:
    write_instance(month, folder)
    return folder


def sample(source: Path, pairings: int, seed: int) -> Instance:
    return generate(pairings, seed, fairline.load(source))


def _midnight(month: Instance, day: int) -> datetime:
    return datetime.combine(month.rules.start, time()) + timedelta(days=day)


def _without_activities(month: Instance) -> list[str]:
    busy = {activity.crew for activity in month.activities}
    return [member.id for member in month.crew if member.id not in busy]


def with_no_shared_class(month: Instance, seed: int) -> Instance:
    """Every member who has no activity gets a duty, each at a different minute."""
    random, crew = Random(seed), _without_activities(month)
    slots = random.sample(
        [(day, minute) for day in range(month.rules.days) for minute in range(360)], len(crew)
    )
    duties = []
    for member, (day, minute) in zip(crew, slots, strict=True):
        start = _midnight(month, day) + timedelta(hours=6, minutes=minute)
        end = start + timedelta(hours=random.randint(3, 8))
        duties.append(Activity(member, ActivityKind.DUTY, start, end, random.randint(120, 300)))
    return replace(month, activities=[*month.activities, *duties])


def with_absence(month: Instance, kind: ActivityKind, days: int, seed: int) -> Instance:
    random = Random(seed)
    start = _midnight(month, random.randrange(month.rules.days - days))
    absence = Activity(random.choice(_without_activities(month)), kind, start, start + timedelta(days=days))
    return replace(month, activities=[*month.activities, absence])


def in_a_row(real: Instance, count: int, seed: int) -> list[Instance]:
    """Months of four weeks, each with the real month's first four in another order, and fresh vacations.

    Only the first has carry-ins and history, which are the real month's.
    """
    random, chain = Random(seed), []
    names = ("min_credit", "max_credit", "min_days_off")
    limits = {name: getattr(real.rules, name) * _FOUR_WEEKS // real.rules.days for name in names}
    weeks = {each.id: real.calendar.day(each.start) // 7 for each in real.pairings}
    leave = [each.end - each.start for each in real.activities if each.kind == ActivityKind.VACATION]
    for number in range(count):
        shifts = {
            name: timedelta(weeks=4 * number + (week + number) % 4 - week)
            for name, week in weeks.items()
            if 0 <= week < 4
        }
        first_day = _FOUR_WEEKS * number
        activities = [each for each in real.activities if each.is_work and not number]
        for member, length in zip(random.sample(real.crew, len(leave)), leave, strict=True):
            day = random.randint(_CLEAR_OF_CARRY_INS, _FOUR_WEEKS - length.days)
            start = _midnight(real, first_day + day)
            activities.append(Activity(member.id, ActivityKind.VACATION, start, start + length))
        chain.append(
            replace(
                real,
                rules=replace(real.rules, start=real.calendar.date(first_day), days=_FOUR_WEEKS, **limits),
                pairings=_shifted(real.pairings, "id", shifts, number),
                legs=_shifted(real.legs, "pairing", shifts, number),
                activities=activities,
                history=() if number else real.history,
            )
        )
    return chain


def _shifted(rows: Sequence[Any], key: str, shifts: Mapping[str, timedelta], number: int) -> list[Any]:
    """The rows of the pairings that have a shift, under ids that no other month has."""
    return [
        replace(
            row,
            **{key: f"{name}-{number}"},
            **{field: at + shifts[name] for field, at in vars(row).items() if isinstance(at, datetime)},
        )
        for row in rows
        if (name := getattr(row, key)) in shifts
    ]


def one_base(month: Instance, base: str) -> Instance:
    members = {each.id: each for each in month.crew if each.base == base}
    pairings = {each.id: each for each in month.pairings if each.base == base}
    own = {
        name: [row for row in getattr(month, name) if row.crew in members]
        for name in ("activities", "history", "bids")
    }
    legs = [leg for leg in month.legs if leg.pairing in pairings]
    return replace(month, pairings=list(pairings.values()), crew=list(members.values()), legs=legs, **own)


def copied(month: Instance, copies: int) -> Instance:
    """So many copies of every pairing and member, at the same bases. A bid for a pairing is for one copy."""

    def rows(table: str, key: str) -> list[Any]:
        return [
            replace(row, **{key: f"{getattr(row, key)}-{copy}"}, **_pairing_asked_for(row, copy))
            for copy in range(copies)
            for row in getattr(month, table)
        ]

    crew = [replace(member, seniority=place) for place, member in enumerate(rows("crew", "id"), start=1)]
    own = {name: rows(name, "crew") for name in ("activities", "history", "bids")}
    return replace(month, pairings=rows("pairings", "id"), legs=rows("legs", "pairing"), crew=crew, **own)


def _pairing_asked_for(row: Any, copy: int) -> dict[str, str]:
    return {"value": f"{row.value}-{copy}"} if getattr(row, "wish", None) == fairline.Wish.PAIRING else {}
