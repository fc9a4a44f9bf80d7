"""The rules of one member's month, in plain Python that shares nothing with the kernels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing


@dataclass(frozen=True)
class Violation:
    """A broken rule. `tasks` holds pairing ids and activity kinds; `message` is a whole sentence."""

    rule: str
    crew: str | None
    tasks: tuple[str, ...]
    date: date | None
    message: str


@dataclass(frozen=True)
class Line:
    """One member's month, with its pairings in time order."""

    crew: str
    base: str
    credit: int
    days_off: int
    pairings: tuple[str, ...]


@dataclass(frozen=True)
class _Task:
    name: str
    kind: str
    start: int
    end: int
    days: range
    credit: int
    is_work: bool


def audit_line(
    instance: Instance, member: Member, pairings: Sequence[Pairing], activities: Sequence[Activity]
) -> tuple[Line, list[Violation]]:
    tasks = [_task(instance, record) for record in pairings] + [
        _task(instance, record) for record in activities
    ]
    tasks.sort(key=lambda task: (task.start, task.end))
    line = Line(
        crew=member.id,
        base=member.base,
        credit=sum(task.credit for task in tasks),
        days_off=_days_off(instance, tasks),
        pairings=tuple(task.name for task in tasks if task.kind == "pairing"),
    )
    return line, [
        *_eligibility_violations(instance, member, pairings),
        *_spacing_violations(instance, member, tasks),
        *_run_violations(instance, member, tasks),
        *_total_violations(instance, member, line),
    ]


def _inside(instance: Instance, days: range) -> range:
    return range(max(days.start, 0), min(days.stop, instance.rules.days))


def _task(instance: Instance, record: Pairing | Activity) -> _Task:
    calendar = instance.calendar
    start, end, days = (
        calendar.minute(record.start),
        calendar.minute(record.end),
        calendar.days_touched(record),
    )
    if isinstance(record, Pairing):
        return _Task(record.id, "pairing", start, end, days, record.credit, is_work=True)
    credit = record.credit if record.is_work else 0
    if record.kind == ActivityKind.VACATION:
        credit = instance.rules.vacation_credit * len(_inside(instance, days))
    return _Task(str(record.kind), record.kind, start, end, days, credit, record.is_work)


def _days_off(instance: Instance, tasks: list[_Task]) -> int:
    free = set(range(instance.rules.days))
    earned = 0
    for task in tasks:
        days = _inside(instance, task.days)
        if task.kind != ActivityKind.DAY_OFF:
            free -= set(days)
        if task.kind == ActivityKind.VACATION:
            earned += math.ceil(len(days) / 3)
    return len(free) + earned


def _eligibility_violations(
    instance: Instance, member: Member, pairings: Sequence[Pairing]
) -> Iterator[Violation]:
    for pairing in pairings:
        problems = {}
        if pairing.base != member.base:
            problems["base"] = f"belongs to base {pairing.base!r}, not {member.base!r}"
        if missing := pairing.requires - member.qualifications:
            problems["qualification"] = f"requires {' '.join(sorted(missing))}"
        for rule, problem in problems.items():
            when = instance.calendar.local(pairing.start).date()
            yield Violation(
                rule, member.id, (pairing.id,), when, f"{member.id}: {pairing.id} on {when} {problem}"
            )


def _spacing_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Violation]:
    rest = instance.rules.min_rest
    for position, earlier in enumerate(tasks):
        for later in tasks[position + 1 :]:
            gap = later.start - earlier.end
            if gap >= rest:
                break
            if gap < 0:
                rule, problem = "overlap", f"overlaps {earlier.name}"
            elif earlier.is_work and later.kind != ActivityKind.DAY_OFF:
                rule, problem = (
                    "min_rest",
                    f"starts {gap} minutes after {earlier.name} ends; the rest is {rest}",
                )
            else:
                continue
            when = instance.calendar.date(later.days.start)
            message = f"{member.id}: {later.name} on {when} {problem}"
            yield Violation(rule, member.id, (earlier.name, later.name), when, message)


def _run_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Violation]:
    limit = instance.rules.max_consecutive_days
    worked = {day for task in tasks if task.is_work for day in task.days}
    for first in sorted(day for day in worked if day - 1 not in worked):
        last = first
        while last + 1 in worked:
            last += 1
        if last - first + 1 > limit:
            names = tuple(task.name for task in tasks if task.is_work and first <= task.days.start <= last)
            when = instance.calendar.date(first)
            message = (
                f"{member.id}: works {last - first + 1} days in a row from {when} "
                f"({', '.join(names)}); the most is {limit}"
            )
            yield Violation("max_consecutive_days", member.id, names, when, message)


def _total_violations(instance: Instance, member: Member, line: Line) -> Iterator[Violation]:
    rules = instance.rules
    fte = Fraction(str(member.fte))  # As written: in binary, 0.7 of 5100 falls short of 3570.
    least, most = rules.min_credit * fte, rules.max_credit * fte
    problems = {}
    if line.credit < least:
        problems["min_credit"] = f"credit is {line.credit} minutes; the least is {math.ceil(least)}"
    if line.credit > most:
        problems["max_credit"] = f"credit is {line.credit} minutes; the most is {math.floor(most)}"
    if line.days_off < rules.min_days_off:
        problems["min_days_off"] = f"has {line.days_off} days off; the least is {rules.min_days_off}"
    for rule, problem in problems.items():
        yield Violation(rule, member.id, line.pairings, None, f"{member.id}: {problem}")
