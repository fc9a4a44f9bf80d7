"""The rules of one member's month, in plain Python that shares nothing with the kernels."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.limit_audit import audit_limits
from fairline_model.line import Line, Violation
from fairline_model.measures import line_amount
from fairline_model.records import Activity, ActivityKind, Limit, Member, Pairing
from fairline_model.rests import Rest, rest_after
from fairline_model.timeline import Timeline


class _Task(NamedTuple):
    name: str
    kind: str
    start: int
    end: int
    days: range
    credit: int
    is_work: bool
    rest: Rest


def audit_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    limits: Sequence[Limit] | None = None,
) -> tuple[Line, list[Violation]]:
    """`limits` stand in for those that apply to the member."""
    tasks = [_task(instance, record) for record in pairings] + [
        _task(instance, record) for record in activities
    ]
    tasks.sort(key=lambda task: (task.start, task.end))
    credit, timeline = sum(task.credit for task in tasks), Timeline(instance, member.id, pairings, activities)
    measures = {name: line_amount(timeline, name, credit) for name in instance.limited_measures}
    approaches, over_limits = (
        audit_limits(timeline, instance.limits_of(member) if limits is None else limits, measures)
        if measures
        else ([], [])
    )
    line = Line(
        crew=member.id,
        base=member.base,
        credit=credit,
        days_off=_days_off(instance, tasks),
        pairings=tuple(task.name for task in tasks if task.kind == "pairing"),
        measures=measures,
        approaches=tuple(approaches),
    )
    return line, [
        *_eligibility_violations(instance, member, pairings),
        *_spacing_violations(instance, member, tasks),
        *_run_violations(instance, member, tasks),
        *_history_violations(instance, member, tasks),
        *_short_break_violations(instance, member, tasks),
        *_total_violations(instance, member, line),
        *over_limits,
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
    rest = rest_after(instance, record)
    if isinstance(record, Pairing):
        return _Task(record.id, "pairing", start, end, days, record.credit, True, rest)
    credit = record.credit if record.is_work else 0
    if record.kind == ActivityKind.VACATION:
        credit = instance.rules.vacation_credit * len(_inside(instance, days))
    return _Task(str(record.kind), record.kind, start, end, days, credit, record.is_work, rest)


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
    for position, earlier in enumerate(tasks):
        rest, article = earlier.rest
        for later in tasks[position + 1 :]:
            gap = later.start - earlier.end
            if gap >= rest:
                break
            when, names = instance.calendar.date(later.days.start), (earlier.name, later.name)
            opening = f"{member.id}: {later.name} on {when}"
            if gap < 0:
                yield Violation("overlap", member.id, names, when, f"{opening} overlaps {earlier.name}")
            elif later.kind != ActivityKind.DAY_OFF:
                message = f"{opening} starts {gap} minutes after {earlier.name} ends; the rest is {rest}"
                message += f" ({article})" if article else ""
                start, end = map(instance.calendar.moment, (earlier.end, later.start))
                yield Violation("min_rest", member.id, names, when, message, article, start, end, gap, rest)


def _history_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Violation]:
    if not instance.history_of(member.id):
        return
    for task in tasks:
        if task.kind == "pairing":
            past = instance.past_periods(member.id)
            following = bisect_right(past, task.start, key=lambda period: period.end)
            if following < len(past) and past[following].start < task.end:
                when = instance.calendar.date(task.days.start)
                message = f"{member.id}: {task.name} on {when} overlaps a duty period of their history"
                yield Violation("overlap", member.id, ("history", task.name), when, message)


def _short_break_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Violation]:
    least, calendar = instance.rules.min_days_off_together, instance.calendar
    if least == 1:
        return
    worked = sorted({day for task in tasks if task.is_work for day in task.days})
    flown = {day: task.name for task in tasks if task.kind == "pairing" for day in task.days}
    for before, after in pairwise(worked):
        between = after - before - 1
        if 0 < between < least and (names := tuple(flown[day] for day in (before, after) if day in flown)):
            when = calendar.date(before + 1)
            message = (
                f"{member.id}: has a break of {between} day{'s' * (between > 1)} from {when} "
                f"({', '.join(names)}); the least is {least}"
            )
            start, end = (calendar.moment(calendar.at(day)) for day in (before + 1, after))
            yield Violation(
                "min_days_off_together", member.id, names, when, message, "", start, end, between, least
            )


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


@lru_cache(maxsize=256)
def credit_window(min_credit: int, max_credit: int, fte: float) -> tuple[int, int]:
    share = Fraction(str(fte))  # As written: in binary, 0.7 of 5100 falls short of 3570.
    return math.ceil(min_credit * share), math.floor(max_credit * share)


def _total_violations(instance: Instance, member: Member, line: Line) -> Iterator[Violation]:
    rules = instance.rules
    least, most = credit_window(rules.min_credit, rules.max_credit, member.fte)
    problems = {}
    if line.credit < least:
        problems["min_credit"] = f"credit is {line.credit} minutes; the least is {least}"
    if line.credit > most:
        problems["max_credit"] = f"credit is {line.credit} minutes; the most is {most}"
    if line.days_off < rules.min_days_off:
        problems["min_days_off"] = f"has {line.days_off} days off; the least is {rules.min_days_off}"
    for rule, problem in problems.items():
        yield Violation(rule, member.id, line.pairings, None, f"{member.id}: {problem}")
