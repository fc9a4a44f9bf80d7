"""A roster as a workbook that a planner can publish."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fairline.files.writers.legs_sheet import add_legs
from fairline.files.writers.limits_sheet import add_limits
from fairline.files.writers.measure_columns import measure_columns
from fairline.files.writers.sheets import DURATION, MOMENT, NUMBER, TEXT, Book, Heading, Value, put
from fairline_model.changes import Change
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import ActivityKind
from fairline_model.result import Result

Rows = Iterator[Sequence[Value]]

_MINUTES_A_DAY = 1440
_PAIRING = "pairing"
_FILLS = {
    _PAIRING: "#DDEBF7",
    ActivityKind.CARRY_IN: "#D9D9D9",
    ActivityKind.DUTY: "#FCE4D6",
    ActivityKind.VACATION: "#E2EFDA",
    ActivityKind.DAY_OFF: "#FFF2CC",
}
_CREW = [Heading("crew"), Heading("name", 20)]
_TIMES = [Heading("start", 17, MOMENT), Heading("end", 17, MOMENT)]
_TRIP = [Heading("base", 8), *_TIMES, Heading("credit", 8, NUMBER)]


class _Task(NamedTuple):
    label: str
    kind: str
    days: range


def roster_workbook(instance: Instance, result: Result) -> bytes:
    """The sheets lines, assignments and month, then legs, limits, uncovered and changes if they have rows."""
    local = instance.calendar.local
    names = {member.id: member.name for member in instance.crew}
    trips: dict[str, Sequence[Value]] = {
        pairing.id: (pairing.base, local(pairing.start), local(pairing.end), pairing.credit)
        for pairing in instance.pairings
    }
    lines = result.audit.lines if result.audit else ()
    book, measures = Book(), measure_columns(instance)
    totals = [
        Heading("credit", 8, NUMBER),
        Heading("credit_hours", 12, DURATION),
        Heading("days_off", 9, NUMBER),
        *(Heading(title, max(8, min(len(title) + 2, 30)), NUMBER) for title in measures.values()),
    ]
    headings = [*_CREW, Heading("base", 8), *totals, Heading("pairings", 80)]
    book.sheet("lines", headings, _lines(lines, names, list(measures)))
    book.sheet(
        "assignments",
        [Heading("pairing"), *_CREW, *_TRIP],
        ((pairing, crew, names.get(crew or ""), *trips[pairing]) for pairing, crew in result.roster),
    ).autofilter(0, 0, len(result.roster), len(_CREW) + len(_TRIP))
    _add_month(book, instance, lines, names)
    add_legs(book, instance, result.roster)
    add_limits(book, lines, names)
    if uncovered := list(_uncovered(result, trips)):
        why = [Heading("open_seats", 11, NUMBER), Heading("why", 80), Heading("remedy", 60)]
        book.sheet("uncovered", [Heading("pairing"), *_TRIP, *why], uncovered)
    if result.changes:
        headings = [*map(Heading, ("pairing", "change", "was", "now")), *_TRIP]
        book.sheet("changes", headings, _changes(result.changes, trips))
    return book.content()


def _lines(lines: Sequence[Line], names: Mapping[str, str], measures: Sequence[str]) -> Rows:
    for line in lines:
        totals = (
            line.credit,
            line.credit / _MINUTES_A_DAY,
            line.days_off,
            *(line.measures[name] for name in measures),
        )
        yield line.crew, names[line.crew], line.base, *totals, " ".join(line.pairings)


def _uncovered(result: Result, trips: Mapping[str, Sequence[Value]]) -> Rows:
    obstacles = defaultdict(list)
    for obstacle in result.obstacles:
        obstacles[obstacle.pairing].append(obstacle)
    for pairing, seats in Counter(pairing for pairing, crew in result.roster if not crew).items():
        why = " ".join(obstacle.message for obstacle in obstacles[pairing])
        remedy = " ".join(obstacle.remedy for obstacle in obstacles[pairing]).strip()
        yield pairing, *trips[pairing], seats, why, remedy


def _changes(changes: Sequence[Change], trips: Mapping[str, Sequence[Value]]) -> Rows:
    for change in changes:
        yield change.pairing, str(change.kind), change.was, change.now, *trips.get(change.pairing, ())


def _add_month(book: Book, instance: Instance, lines: Sequence[Line], names: Mapping[str, str]) -> None:
    """A row for each member and a column for each day, in which a day off is empty."""
    calendar, horizon = instance.calendar, range(instance.rules.days)
    sheet = book.sheet(
        "month",
        [*_CREW, *(Heading(calendar.date(day).strftime("%a\n%d %b"), 9) for day in horizon)],
        ((line.crew, names[line.crew]) for line in lines),
    )
    sheet.set_row(0, 30)
    styles = {
        kind: book.style({"num_format": TEXT, "bg_color": fill, "shrink": True})
        for kind, fill in _FILLS.items()
    }
    pairings = {trip.id: _Task(trip.id, _PAIRING, calendar.days_touched(trip)) for trip in instance.pairings}
    activities = defaultdict(list)
    for own in instance.activities:
        activities[own.crew].append(_Task(own.kind.replace("_", " "), own.kind, calendar.days_touched(own)))
    for row, line in enumerate(lines, start=1):
        tasks = [*activities[line.crew], *map(pairings.__getitem__, line.pairings)]
        labels: dict[int, str] = {}
        for label, kind, days in sorted(tasks, key=lambda task: (task.days.start, task.days.stop)):
            for day in range(max(days.start, 0), min(days.stop, horizon.stop)):
                labels[day] = f"{labels[day]} / {label}" if day in labels else label
                put(sheet, row, len(_CREW) + day, labels[day], styles[kind])
