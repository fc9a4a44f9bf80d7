"""The rules of one member's month, in plain Python that shares nothing with the kernels."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.limit_audit import audit_limits
from fairline_model.line import Approach, Finding, Line, Violation
from fairline_model.measures import line_amount
from fairline_model.presence import Presence, presence
from fairline_model.records import Activity, ActivityKind, Limit, Member, Pairing, Pin
from fairline_model.rests import Rest, rest_after
from fairline_model.timeline import Timeline
from fairline_model.wishes import earnings

_PAIRING = "pairing"


class _Task(NamedTuple):
    name: str
    kind: str
    start: int
    end: int
    days: range
    credit: int
    is_work: bool
    needs_rest_before: bool
    rest: Rest


class Findings(NamedTuple):
    """`warnings` are the rules that the member's activities break among themselves."""

    line: Line
    violations: list[Violation]
    warnings: list[Violation]


def audit_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    limits: Sequence[Limit] | None = None,
) -> tuple[Line, list[Violation]]:
    """`limits` stand in for those that apply to the member."""
    return examine_line(instance, member, pairings, activities, limits)[:2]


def examine_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    limits: Sequence[Limit] | None = None,
) -> Findings:
    instance = instance.at_base(member.base)
    there = presence(instance.rules, instance.calendar, member, activities)
    tasks = [_task(instance, each) for each in pairings] + [_task(instance, each) for each in activities]
    tasks.sort(key=lambda task: (task.start, task.end))
    own = [task for task in tasks if task.kind != _PAIRING]
    credit = there.vacation_credit + sum(task.credit for task in tasks)
    own_credit = there.vacation_credit + sum(task.credit for task in own)
    timeline = Timeline(instance, member.id, pairings, activities)
    measures = {name: line_amount(timeline, name, credit) for name in instance.measures}
    approaches: list[Approach] = []
    flown, days_off = (
        tuple(task.name for task in tasks if task.kind == _PAIRING),
        _days_off(instance, there, tasks),
    )
    found = [
        *_eligibility_violations(instance, member, pairings),
        *_spacing_violations(instance, member, tasks),
        *_run_violations(instance, member, tasks),
        *_history_violations(instance, member, tasks),
        *_short_break_violations(instance, member, tasks),
    ]
    if there.away:
        found += _away_violations(instance, member, tasks)
    else:
        found += _credit_violations(member, there, flown, credit, own_credit)
        if days_off < there.min_days_off:
            message = f"{member.id}: has {days_off} days off; the least is {there.min_days_off}"
            by_activities = days_off == _days_off(instance, there, own)
            found.append(Finding(Violation("min_days_off", member.id, flown, None, message), by_activities))
    if measures and not there.away:
        limits = instance.limits_of(member) if limits is None else limits
        approaches, over_limits = audit_limits(timeline, limits, measures, own_credit)
        found += over_limits
    line = Line(
        crew=member.id,
        base=member.base,
        credit=credit,
        days_off=days_off,
        pairings=flown,
        measures=measures,
        approaches=tuple(approaches),
        rank=instance.group_of(member).rank,
        absent_days=len(there.absent),
        away=there.away,
        earned=tuple(earnings(timeline, bids)) if (bids := instance.bids_of(member.id)) else (),
    )
    return Findings(
        line,
        [each.violation for each in found if not each.by_activities],
        [each.violation for each in found if each.by_activities],
    )


def _task(instance: Instance, record: Pairing | Activity) -> _Task:
    calendar, rest = instance.calendar, rest_after(instance, record)
    times = (calendar.minute(record.start), calendar.minute(record.end), calendar.days_touched(record))
    if isinstance(record, Pairing):
        return _Task(record.id, _PAIRING, *times, record.credit, True, True, rest)
    credit = record.credit if record.is_work else 0
    return _Task(
        str(record.kind), record.kind, *times, credit, record.is_work, record.needs_rest_before, rest
    )


def _days_off(instance: Instance, there: Presence, tasks: list[_Task]) -> int:
    days = instance.rules.days
    worked = {day for task in tasks if task.is_work for day in task.days if 0 <= day < days}
    return days - len(worked | there.absent | there.vacation) + there.earned_days_off


def _eligibility_violations(
    instance: Instance, member: Member, pairings: Sequence[Pairing]
) -> Iterator[Finding]:
    for pairing in pairings:
        problems = {}
        if pairing.base != member.base:
            problems["base"] = f"belongs to base {pairing.base!r}, not {member.base!r}"
        if pairing.ranks and member.rank not in pairing.ranks:
            problems["rank"] = f"has no seat for the rank {member.rank!r}"
        if missing := pairing.requires - member.qualifications:
            problems["qualification"] = f"requires {' '.join(sorted(missing))}"
        for rule, problem in problems.items():
            when = instance.calendar.local(pairing.start).date()
            yield Finding(
                Violation(
                    rule, member.id, (pairing.id,), when, f"{member.id}: {pairing.id} on {when} {problem}"
                )
            )


def _away_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Finding]:
    """With no limits and no share, they could otherwise be given all that lies outside the horizon."""
    for task in tasks:
        outside = task.days.stop <= 0 or task.days.start >= instance.rules.days
        if task.kind == _PAIRING and outside and Pin(task.name, member.id) not in instance.pins:
            when = instance.calendar.date(task.days.start)
            message = f"{member.id}: flies {task.name} on {when}, and is away for the whole horizon"
            yield Finding(Violation("away", member.id, (task.name,), when, message))


def _spacing_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Finding]:
    for position, earlier in enumerate(tasks):
        rest, article = earlier.rest
        for later in tasks[position + 1 :]:
            gap = later.start - earlier.end
            if gap >= rest:
                break
            kinds = {earlier.kind, later.kind}
            by_activities = _PAIRING not in kinds
            if by_activities and (
                ActivityKind.UNAVAILABLE in kinds or not (earlier.is_work or later.is_work)
            ):
                continue  # Two ways of not working are no clash, and `unavailable` bars only pairings.
            when, names = instance.calendar.date(later.days.start), (earlier.name, later.name)
            opening = f"{member.id}: {later.name} on {when}"
            if gap < 0:
                yield Finding(
                    Violation("overlap", member.id, names, when, f"{opening} overlaps {earlier.name}"),
                    by_activities,
                )
            elif later.needs_rest_before:
                message = f"{opening} starts {gap} minutes after {earlier.name} ends; the rest is {rest}"
                message += f" ({article})" if article else ""
                start, end = map(instance.calendar.moment, (earlier.end, later.start))
                violation = Violation(
                    "min_rest", member.id, names, when, message, article, start, end, gap, rest
                )
                yield Finding(violation, by_activities)


def _history_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Finding]:
    if not instance.history_of(member.id):
        return
    for task in tasks:
        if task.kind == _PAIRING:
            past = instance.past_periods(member.id)
            following = bisect_right(past, task.start, key=lambda period: period.end)
            if following < len(past) and past[following].start < task.end:
                when = instance.calendar.date(task.days.start)
                message = f"{member.id}: {task.name} on {when} overlaps a duty period of their history"
                yield Finding(Violation("overlap", member.id, ("history", task.name), when, message))


def _short_break_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Finding]:
    least, calendar = instance.rules.min_days_off_together, instance.calendar
    if least == 1:
        return
    worked = sorted({day for task in tasks if task.is_work for day in task.days})
    flown = {day: task.name for task in tasks if task.kind == _PAIRING for day in task.days}
    for before, after in pairwise(worked):
        between = after - before - 1
        if 0 < between < least and (names := tuple(flown[day] for day in (before, after) if day in flown)):
            when = calendar.date(before + 1)
            message = (
                f"{member.id}: has a break of {between} day{'s' * (between > 1)} from {when} "
                f"({', '.join(names)}); the least is {least}"
            )
            start, end = (calendar.moment(calendar.at(day)) for day in (before + 1, after))
            figures = ("", start, end, between, least)
            yield Finding(Violation("min_days_off_together", member.id, names, when, message, *figures))


def _run_violations(instance: Instance, member: Member, tasks: list[_Task]) -> Iterator[Finding]:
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
            own = {day for task in tasks if task.is_work and task.kind != _PAIRING for day in task.days}
            violation = Violation(
                "max_consecutive_days", member.id, names, when, message, amount=last - first + 1, limit=limit
            )
            yield Finding(violation, by_activities=own.issuperset(range(first, last + 1)))


def _credit_violations(
    member: Member, there: Presence, flown: tuple[str, ...], credit: int, own_credit: int
) -> Iterator[Finding]:
    opening = f"{member.id}: credit is {credit} minutes"
    if credit < there.min_credit:
        yield Finding(
            Violation("min_credit", member.id, flown, None, f"{opening}; the least is {there.min_credit}")
        )
    if credit > there.max_credit:
        message = f"{opening}; the most is {there.max_credit}"
        yield Finding(Violation("max_credit", member.id, flown, None, message), credit == own_credit)
