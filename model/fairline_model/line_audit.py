"""The rules of one member's month, in plain Python that shares nothing with the kernels."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from fairline_model.clashes import clashes
from fairline_model.instance import Instance
from fairline_model.limit_audit import audit_limits
from fairline_model.line import Approach, Finding, Line, Violation
from fairline_model.listing import Listing, some
from fairline_model.measures import line_amount
from fairline_model.presence import Presence, presence
from fairline_model.records import Activity, Limit, Member, Pairing
from fairline_model.stopping import check_stop, watched
from fairline_model.tasks import PAIRING, Task, task_of
from fairline_model.timeline import Timeline
from fairline_model.wishes import earnings

_times = attrgetter("start", "end")


class Findings(NamedTuple):
    """`warnings` are the rules that the member's activities break among themselves."""

    line: Line
    violations: list[Violation]
    warnings: list[Violation]
    unlisted_violations: int


def audit_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    limits: Sequence[Limit] | None = None,
    *,
    with_bids: bool = True,
) -> tuple[Line, list[Violation]]:
    """`limits` stand in for those that apply to the member. Each rule that is broken is listed."""
    return examine_line(instance, member, pairings, activities, limits, with_bids=with_bids)[:2]


def examine_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    limits: Sequence[Limit] | None = None,
    *,
    with_bids: bool = True,
) -> Findings:
    violations, warnings = Listing(), Listing()
    line = judge_line(instance, member, pairings, activities, violations, warnings, limits, with_bids)
    return Findings(line, violations.listed, warnings.listed, violations.unlisted.total())


def judge_line(
    instance: Instance,
    member: Member,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
    violations: Listing,
    warnings: Listing,
    limits: Sequence[Limit] | None = None,
    with_bids: bool = True,
) -> Line:
    """Adds what the line breaks to the listings."""

    def note(findings: Iterable[Finding]) -> None:
        for violation, by_activities in findings:
            (warnings if by_activities else violations).add(violation)

    check_stop()
    instance = instance.at_base(member.base)
    there = presence(instance.rules, instance.calendar, member, activities)
    records: list[Pairing | Activity] = [*pairings, *activities]
    tasks = sorted([task_of(instance, each) for each in watched(records)], key=_times)
    flown = tuple([task.name for task in tasks if task.kind == PAIRING])
    credit = there.vacation_credit + sum([task.credit for task in tasks])
    own_credit = credit - sum([pairing.credit for pairing in pairings])
    timeline = Timeline(instance, member.id, pairings, activities)
    measures = {name: line_amount(timeline, name, credit) for name in instance.measures}
    days_off = _days_off(instance, there, timeline.worked_days)

    note(_eligibility_violations(instance, member, pairings))
    for each in clashes(tasks):
        listing = warnings if each.by_activities else violations
        listing.add_many(member.id, each.rule, each.pairs, each.violations(instance.calendar, member.id))
    note(_run_violations(timeline, tasks))
    note(_history_violations(instance, member, tasks))
    note(_short_break_violations(timeline, tasks))
    approaches: list[Approach] = []
    if there.away:
        note(_away_violations(instance, member, tasks))
    else:
        note(_credit_violations(member, there, flown, credit, own_credit))
        if days_off < there.min_days_off:
            message = f"{member.id}: has {days_off} days off; the least is {there.min_days_off}"
            by_activities = days_off == _days_off(instance, there, timeline.own_days)
            note([Finding(Violation("min_days_off", member.id, flown, None, message), by_activities)])
        if measures:
            limits = instance.limits_of(member) if limits is None else limits
            approaches, over_limits = audit_limits(timeline, limits, measures, own_credit)
            note(over_limits)
    bids = instance.bids_of(member.id) if with_bids else ()
    return Line(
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
        earned=tuple(earnings(timeline, bids)) if bids else (),
    )


def _days_off(instance: Instance, there: Presence, worked: set[int]) -> int:
    free = set(range(instance.rules.days)).difference(worked, there.absent, there.vacation)
    return len(free) + there.earned_days_off


def _eligibility_violations(
    instance: Instance, member: Member, pairings: Sequence[Pairing]
) -> Iterator[Finding]:
    for pairing in watched(pairings):
        problems = {}
        if pairing.base != member.base:
            problems["base"] = f"belongs to base {pairing.base!r}, not {member.base!r}"
        if pairing.ranks and member.rank not in pairing.ranks:
            problems["rank"] = f"has no seat for the rank {member.rank!r}"
        if missing := pairing.requires - member.qualifications:
            problems["qualification"] = f"requires {some(sorted(missing), separator=' ')}"
        for rule, problem in problems.items():
            when = instance.calendar.local(pairing.start).date()
            yield Finding(
                Violation(
                    rule, member.id, (pairing.id,), when, f"{member.id}: {pairing.id} on {when} {problem}"
                )
            )


def _away_violations(instance: Instance, member: Member, tasks: list[Task]) -> Iterator[Finding]:
    """With no limits and no share, they could otherwise be given all that lies outside the horizon."""
    for task in tasks:
        outside = task.days.stop <= 0 or task.days.start >= instance.rules.days
        if task.kind == PAIRING and outside and not instance.is_pinned(task.name, member.id):
            when = instance.calendar.date(task.days.start)
            message = f"{member.id}: flies {task.name} on {when}, and is away for the whole horizon"
            yield Finding(Violation("away", member.id, (task.name,), when, message))


def _history_violations(instance: Instance, member: Member, tasks: list[Task]) -> Iterator[Finding]:
    past = instance.past_periods(member.id)
    for task in tasks if past else ():
        if task.kind == PAIRING and task.start < past[-1].end:
            following = bisect_right(past, task.start, key=attrgetter("end"))
            if past[following].start < task.end:
                when = instance.calendar.date(task.days.start)
                message = f"{member.id}: {task.name} on {when} overlaps a duty period of their history"
                yield Finding(Violation("overlap", member.id, ("history", task.name), when, message))


def _short_break_violations(timeline: Timeline, tasks: list[Task]) -> Iterator[Finding]:
    least, calendar, crew = timeline.instance.rules.min_days_off_together, timeline.calendar, timeline.crew
    if least == 1:
        return
    worked = sorted(timeline.worked_days)
    flown = {day: task.name for task in tasks if task.kind == PAIRING for day in task.days}
    for before, after in pairwise(worked):
        between = after - before - 1
        if 0 < between < least and (names := tuple(flown[day] for day in (before, after) if day in flown)):
            when = calendar.date(before + 1)
            message = (
                f"{crew}: has a break of {between} day{'s' * (between > 1)} from {when} "
                f"({', '.join(names)}); the least is {least}"
            )
            start, end = (calendar.moment(calendar.at(day)) for day in (before + 1, after))
            figures = ("", start, end, between, least)
            yield Finding(Violation("min_days_off_together", crew, names, when, message, *figures))


def _run_violations(timeline: Timeline, tasks: list[Task]) -> Iterator[Finding]:
    limit, worked, crew = timeline.instance.rules.max_consecutive_days, timeline.worked_days, timeline.crew
    for first in watched(sorted([day for day in worked if day - 1 not in worked])):
        stop = first + 1
        while stop in worked:
            stop += 1
        if (length := stop - first) > limit:
            begin, end = (bisect_left(tasks, day, key=attrgetter("days.start")) for day in (first, stop))
            names = tuple(task.name for task in tasks[begin:end] if task.is_work)
            when = timeline.calendar.date(first)
            message = f"{crew}: works {length} days in a row from {when} ({some(names)}); the most is {limit}"
            violation = Violation(
                "max_consecutive_days", crew, names, when, message, amount=length, limit=limit
            )
            yield Finding(violation, by_activities=timeline.own_days.issuperset(range(first, stop)))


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
