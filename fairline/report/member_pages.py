"""A page for each member. Its template is given that member's facts alone, so it can show nobody else's."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fairline.report import phrases
from fairline.report.awards import policy_at
from fairline.report.templates import template
from fairline.report.wishes import bids_by_member
from fairline_model.calendar import Calendar
from fairline_model.instance import Instance
from fairline_model.records import Activity, Pairing
from fairline_model.result import Result, Status


class Entry(NamedTuple):
    day: int
    start: int
    kind: str
    text: str


def render_member_pages(instance: Instance, result: Result) -> dict[str, str]:
    """By the member's id. Only a roster of a month with bids has any."""
    if not (result.audit and result.bids):
        return {}
    bids = bids_by_member(instance, result.bids)
    trips = {
        each.id: _entries(instance.at_base(each.base).calendar, each, "trip", each.id)
        for each in instance.pairings
    }
    horizon = range(instance.rules.days)
    drawn = [*horizon, *(entry.day for entries in trips.values() for entry in entries)]
    dates = {day: phrases.day(instance.calendar.date(day)) for day in range(min(drawn), max(drawn) + 1)}
    period = phrases.period(instance.rules.start, instance.calendar.date(horizon[-1]))
    faulty = {violation.crew for violation in result.audit.violations}
    pages = {}
    for member, line, award in zip(instance.crew, result.audit.lines, result.bids.awards, strict=True):
        local = instance.at_base(member.base)
        fixed = [
            _entries(local.calendar, own, "own", own.kind.replace("_", " ").capitalize())
            for own in instance.activities_of(member.id)
        ]
        has_best = member.id in bids and award.best_points is not None
        lines = [line.pairings, award.best_line] if has_best else [line.pairings]
        columns = [_by_day([*fixed, *(trips[name] for name in names)]) for names in lines]
        flown = [*horizon, *(entry.day for names in lines for name in names for entry in trips[name])]
        pages[member.id] = template("member.html").render(
            member=member,
            line=line,
            award=award,
            bids=bids.get(member.id, ()),
            has_best=has_best,
            days=[
                (dates[day], [column.get(day, ()) for column in columns])
                for day in range(min(flown), max(flown) + 1)
            ],
            period=period,
            zone=local.rules.timezone,
            policy=policy_at(instance, member.base),
            complete=result.status == Status.COMPLETE,
            faulty=member.id in faulty,
        )
    return pages


def _entries(calendar: Calendar, task: Pairing | Activity, kind: str, name: str) -> list[Entry]:
    """One for each day that the task touches. Midnight goes without saying."""
    days, entries = calendar.days_touched(task), []
    for day in days:
        ends = (("from", task.start, days.start), ("until", task.end, days.stop - 1))
        times = [
            f"{word} {calendar.local(moment):%H:%M}"
            for word, moment, on in ends
            if on == day and not calendar.is_midnight(moment)
        ]
        entries.append(Entry(day, calendar.minute(task.start), kind, " ".join([name, *times])))
    return entries


def _by_day(tasks: Iterable[Sequence[Entry]]) -> dict[int, list[Entry]]:
    days = defaultdict(list)
    for entry in sorted(entry for entries in tasks for entry in entries):
        days[entry.day].append(entry)
    return days
