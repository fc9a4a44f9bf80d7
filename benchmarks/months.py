"""Months that the benchmarks derive from the airline data."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from random import Random

import fairline
from fairline import Activity, ActivityKind, Instance
from fairline.files.writers.instance import write_instance
from fairline.generator import generate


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
