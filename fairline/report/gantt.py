"""The rows of the Gantt chart: one for each member, and as many as the uncovered pairings need."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fairline.report.bars import Bar, Task, activity_task, days_off, draw, lanes, pairing_task
from fairline.report.phrases import counted, hours, signed
from fairline.report.room import Room, reading, share_left, survey
from fairline.report.timeline import Timeline
from fairline_model.audit import Audit
from fairline_model.changes import Change, ChangeKind
from fairline_model.instance import Instance
from fairline_model.line import Approach, Line, Violation
from fairline_model.reason import Reason
from fairline_model.records import Activity, Member
from fairline_model.result import Result


class Row(NamedTuple):
    """`excess` is the line's credit less the member's fair share. Without a roster there is no `line`."""

    member: Member
    line: Line | None
    excess: float
    lanes: list[list[Bar]]
    details: str
    problems: int
    changes: int
    room: Room | None


class Gantt:
    """Without an audit, the rows hold what is fixed beforehand: activities and pins."""

    def __init__(self, instance: Instance, audit: Audit | None, result: Result | None) -> None:
        changes, reasons, obstacles = (
            (result.changes or (), result.reasons, result.obstacles) if result else ((), (), ())
        )
        self.timeline = Timeline(instance)
        self.pairings = {pairing.id: pairing for pairing in instance.pairings}
        self._instance, self._audit = instance, audit
        self._pins = {(pin.pairing, pin.crew) for pin in instance.pins}
        self._lines = {line.crew: line for line in audit.lines} if audit else {}
        self.limits, self._rooms = survey(audit.lines if audit else ())
        flown = [(pairing, line.crew) for line in self._lines.values() for pairing in line.pairings]
        seats = flown if audit else [(pin.pairing, pin.crew) for pin in instance.pins]
        self._crew_of = _grouped(seats)
        self._flies = _grouped((crew, pairing) for pairing, crew in seats)
        self._activities: dict[str, list[Activity]] = defaultdict(list)
        for activity in instance.activities:
            self._activities[activity.crew].append(activity)
        self._gained = {(change.pairing, change.now): change for change in changes if change.now}
        self._changes = _grouped(note for change in changes for note in _change_notes(change))
        self._credit_per_fte = _credit_per_fte(instance, audit) if audit else {}

        violations = audit.violations if audit else ()
        problems: list[Violation | Reason] = [*violations, *reasons]
        self._problems = _grouped((found.crew, found.message) for found in problems if found.crew)
        self._obstacles = _grouped((reason.pairing, reason.message) for reason in obstacles if reason.pairing)
        self._broken: dict[tuple[str, str | None], list[str]] = defaultdict(list)
        for violation in violations:
            # A violation without a date is of the month's totals, for which no one pairing is to blame.
            if violation.date and violation.rule != "uncovered":
                for task in violation.tasks:
                    self._broken[task, violation.crew].append(violation.message)

    def rows(self) -> list[Row]:
        return [self._row(member) for member in self._instance.crew]

    def open_lanes(self) -> list[list[Bar]]:
        tasks = []
        for name, seats in Counter(self._audit.uncovered if self._audit else ()).items():
            pairing = self.pairings[name]
            notes = [f"Base {pairing.base}"] if pairing.base else []
            notes.append(f"Uncovered: {seats} of {counted(pairing.crew_needed, 'seat')}")
            notes += self._obstacles.get(name, ())
            tasks.append(pairing_task(self.timeline, self._instance, pairing, "open", notes))
        return [draw(self.timeline, lane) for lane in lanes(tasks)]

    def _row(self, member: Member) -> Row:
        rules, line = self._instance.rules, self._lines.get(member.id)
        tasks = [self._seat(pairing, member.id) for pairing in self._flies.get(member.id, ())]
        tasks += [activity_task(self.timeline, self._instance, own) for own in self._activities[member.id]]
        details = list(_member_details(member))
        excess = 0.0
        if line:
            tasks += list(days_off(self.timeline, rules, tasks))
            share = member.fte * self._credit_per_fte[member.base]
            excess = line.credit - share
            details += [
                f"Credit {hours(line.credit)}, fair share {hours(share)} ({signed(excess)} min)",
                f"{counted(len(line.pairings), 'pairing')}, {counted(line.days_off, 'day off', 'days off')}",
                *map(self._approach_details, sorted(line.approaches, key=share_left)),
            ]
        problems, changes = self._problems.get(member.id, []), self._changes.get(member.id, [])
        drawn = [draw(self.timeline, lane) for lane in lanes(tasks)] or [[]]
        text = "\n".join([*details, *problems, *changes])
        return Row(member, line, excess, drawn, text, len(problems), len(changes), self._rooms.get(member.id))

    def _approach_details(self, near: Approach) -> str:
        where = [self.timeline.window(near.start, near.end)] if near.start and near.end else []
        further = ", ".join(filter(None, [*where, near.article]))
        return f"{near.title}: {reading(near)}" + (f"\n  {further}" if further else "")

    def _seat(self, name: str, crew: str) -> Task:
        pairing, kind, notes = self.pairings[name], "pairing", []
        if pairing.crew_needed > 1:
            notes.append(f"{pairing.crew_needed} seats: {', '.join(self._crew_of[name])}")
        if (name, crew) in self._pins:
            kind += " pinned"
            notes.append("Pinned")
        if change := self._gained.get((name, crew)):
            kind += " changed"
            notes.append(f"Moved from {change.was}" if change.was else "Newly assigned")
        if broken := self._broken.get((name, crew), []) + self._broken.get((name, None), []):
            kind += " broken"
            notes += broken
        return pairing_task(self.timeline, self._instance, pairing, kind, notes)


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def _credit_per_fte(instance: Instance, audit: Audit) -> dict[str, float]:
    ftes: dict[str, float] = defaultdict(float)
    for member in instance.crew:
        ftes[member.base] += member.fte
    return {base: equity.credit_mean * equity.crew / ftes[base] for base, equity in audit.bases.items()}


def _member_details(member: Member) -> Iterator[str]:
    yield f"{member.id}, {member.name}" if member.name else member.id
    if member.base:
        yield f"Base {member.base}"
    if member.fte != 1:
        yield f"Part time: {100 * member.fte:g}%"
    if member.qualifications:
        yield f"Qualified: {' '.join(sorted(member.qualifications))}"


def _change_notes(change: Change) -> Iterator[tuple[str, str]]:
    if change.now:
        yield change.now, f"Gains {change.pairing}" + (f" from {change.was}" if change.was else "")
    if change.was:
        fate = "now uncovered" if change.kind == ChangeKind.OPENED else "cancelled"
        yield change.was, f"Loses {change.pairing}" + (f" to {change.now}" if change.now else f", {fate}")
