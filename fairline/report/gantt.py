"""The rows of the Gantt chart: one for each member, and as many as the uncovered pairings need."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fairline.report.bars import Bar, Task, activity_task, days_off, draw, lanes, pairing_task
from fairline.report.groups import lacking_ranks
from fairline.report.phrases import counted, hours, signed
from fairline.report.room import Room, reading, share_left, survey
from fairline.report.spreads import amount_text, gap_text, heading, standings
from fairline.report.timeline import timelines
from fairline_model.audit import Audit
from fairline_model.changes import Change, ChangeKind
from fairline_model.instance import Instance
from fairline_model.line import Approach, Line, Violation
from fairline_model.presence import Presence
from fairline_model.reason import Reason
from fairline_model.records import CrewGroup, Member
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
        self.timelines = timelines(instance)
        self.lacking = lacking_ranks(instance, audit)
        self.standings = standings(instance, audit)
        self.pairings = instance.pairings_by_id
        self._instance, self._audit = instance, audit
        self._pins = {(pin.pairing, pin.crew) for pin in instance.pins}
        self._lines = {line.crew: line for line in audit.lines} if audit else {}
        self.limits, self._rooms = survey(audit.lines if audit else ())
        flown = [(pairing, line.crew) for line in self._lines.values() for pairing in line.pairings]
        seats = flown if audit else [(pin.pairing, pin.crew) for pin in instance.pins]
        self._crew_of = _grouped(seats)
        self._flies = _grouped((crew, pairing) for pairing, crew in seats)
        self._gained = {(change.pairing, change.now): change for change in changes if change.now}
        self._changes = _grouped(note for change in changes for note in _change_notes(change))
        self._credit_per_fte = _credit_per_fte(instance, audit) if audit else {}

        violations = audit.violations if audit else ()
        problems: list[Violation | Reason] = [*violations, *reasons]
        self._problems = _grouped((found.crew, found.message) for found in problems if found.crew)
        warnings = audit.warnings if audit else ()
        self._warnings = _grouped(
            (found.crew, f"Warning: {found.message}") for found in warnings if found.crew
        )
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
        tasks = defaultdict(list)
        for name, seats in Counter(self._audit.uncovered if self._audit else ()).items():
            pairing = self.pairings[name]
            notes = [f"Base {pairing.base}"] if pairing.base else []
            notes.append(f"Uncovered: {seats} of {counted(pairing.crew_needed, 'seat')}")
            if name in self.lacking:
                notes.append(f"Lacks {' '.join(self.lacking[name])}")
            notes += self._obstacles.get(name, ())
            timeline, local = self.timelines[pairing.base], self._instance.at_base(pairing.base)
            tasks[timeline].append(pairing_task(timeline, local, pairing, "open", notes))
        return [draw(timeline, lane) for timeline, own in tasks.items() for lane in lanes(own)]

    def _row(self, member: Member) -> Row:
        timeline, local = self.timelines[member.base], self._instance.at_base(member.base)
        rules, line, there = local.rules, self._lines.get(member.id), local.presence_of(member)
        tasks = [self._seat(pairing, member.id) for pairing in self._flies.get(member.id, ())]
        tasks += [activity_task(timeline, local, own) for own in local.activities_of(member.id)]
        details = [*_member_details(member), *_presence_details(there)]
        excess = 0.0
        if line:
            tasks += list(days_off(timeline, rules, tasks))
            share = line.credit if line.away else there.fte * self._credit_per_fte[local.group_of(member)]
            excess = line.credit - share
            details += [
                f"Credit {hours(line.credit)}, fair share {hours(share)} ({signed(excess)} min)"
                if not line.away
                else f"Credit {hours(line.credit)}",
                f"{counted(len(line.pairings), 'pairing')}, {counted(line.days_off, 'day off', 'days off')}",
                *([f"Bids earn {counted(line.points, 'point')}"] if line.earned else []),
                *(
                    f"{heading(name)}: {amount_text(amount, name)}, standing {gap_text(ahead, name, '+')}"
                    for name, (amount, _, ahead) in self.standings.get(member.id, {}).items()
                ),
                *(
                    self._approach_details(near, member.base)
                    for near in sorted(line.approaches, key=share_left)
                ),
            ]
        problems, changes = self._problems.get(member.id, []), self._changes.get(member.id, [])
        drawn = [draw(timeline, lane) for lane in lanes(tasks)] or [[]]
        text = "\n".join([*details, *problems, *self._warnings.get(member.id, ()), *changes])
        return Row(member, line, excess, drawn, text, len(problems), len(changes), self._rooms.get(member.id))

    def _approach_details(self, near: Approach, base: str) -> str:
        where = [self.timelines[base].window(near.start, near.end)] if near.start and near.end else []
        further = ", ".join(filter(None, [*where, near.article]))
        return f"{near.title}: {reading(near)}" + (f"\n  {further}" if further else "")

    def _seat(self, name: str, crew: str) -> Task:
        pairing, kind, notes = self.pairings[name], "pairing", []
        if pairing.crew_needed > 1:
            notes.append(f"{pairing.crew_needed} seats: {', '.join(self._crew_of[name])}")
        if pairing.ranks:
            notes.append(f"Ranks {' '.join(pairing.ranks)}")
        if (name, crew) in self._pins:
            kind += " pinned"
            notes.append("Pinned")
        if change := self._gained.get((name, crew)):
            kind += " changed"
            notes.append(f"Moved from {change.was}" if change.was else "Newly assigned")
        if broken := self._broken.get((name, crew), []) + self._broken.get((name, None), []):
            kind += " broken"
            notes += broken
        base = self._instance.members[crew].base
        return pairing_task(self.timelines[base], self._instance.at_base(base), pairing, kind, notes)


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def _credit_per_fte(instance: Instance, audit: Audit) -> dict[CrewGroup, float]:
    ftes: dict[CrewGroup, float] = defaultdict(float)
    credits: Counter[CrewGroup] = Counter()
    for member, line in zip(instance.crew, audit.lines, strict=True):
        if not line.away:
            ftes[instance.group_of(member)] += instance.presence_of(member).fte
            credits[instance.group_of(member)] += line.credit
    return {group: credits[group] / fte for group, fte in ftes.items()}


def _presence_details(there: Presence) -> Iterator[str]:
    if there.away:
        yield "Away all month: no limits to meet, and left out of inequity"
        return
    if there.absent:
        yield f"Absent for {counted(len(there.absent), 'day')}"
    if there.fte != 1:
        least = counted(there.min_days_off, "day off", "days off")
        yield f"Limits: {hours(there.min_credit)} to {hours(there.max_credit)}, at least {least}"


def _member_details(member: Member) -> Iterator[str]:
    yield f"{member.id}, {member.name}" if member.name else member.id
    if member.base:
        yield f"Base {member.base}"
    if member.rank:
        yield f"Rank {member.rank}"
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
