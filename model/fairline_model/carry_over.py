"""Taking a month and its roster into the next month, beside what the planner has entered there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cache
from typing import Any

from fairline_model.audit import Audit, audit
from fairline_model.carried_work import Boundary, Task
from fairline_model.instance import Instance
from fairline_model.line_audit import examine_line
from fairline_model.listing import some
from fairline_model.records import Activity, ActivityKind, Pairing, PastDuty, Pin
from fairline_model.roster import Roster
from fairline_model.stopping import check_stop

CARRIED_TABLES = ("activities", "history", "ledger", "pins")
_SHORTFALLS = ("uncovered", "min_credit", "limit_least")  # A partial roster has these, and is still flown.
_NAMES_SHOWN = 10

Rows = dict[str, list[Any]]  # By table.


class NotConsecutive(ValueError):
    """The next month does not start on the day after this one ends."""


class IllegalRoster(ValueError):
    """A roster that breaks a rule."""


@dataclass
class CarryOver:
    """The rows to add to the next month, and those of its rows that they replace."""

    added: Rows = field(default_factory=lambda: {table: [] for table in CARRIED_TABLES})
    replaced: Rows = field(default_factory=lambda: {table: [] for table in CARRIED_TABLES})
    warnings: list[str] = field(default_factory=list)

    def applied_to(self, month: Instance) -> Instance:
        tables: dict[str, Any] = {}
        for table in CARRIED_TABLES:
            gone = set(self.replaced[table])
            tables[table] = [row for row in getattr(month, table) if row not in gone] + self.added[table]
        return replace(month, **tables)


def carry_over(instance: Instance, roster: Roster, following: Instance) -> tuple[Instance, CarryOver]:
    """The next month with its carry-ins, history and ledger, and what was changed in it."""
    expected = instance.rules.start + timedelta(days=instance.rules.days)
    if following.rules.start != expected:
        raise NotConsecutive(
            f"the next month starts on {following.rules.start}, but the {instance.rules.days} days "
            f"from {instance.rules.start} are followed by {expected}"
        )
    verdict = audit(instance, roster)
    if broken := [each.message for each in verdict.violations if each.rule not in _SHORTFALLS]:
        broken += [f"and {verdict.unlisted_violations:,} more"] if verdict.unlisted_violations else []
        raise IllegalRoster("\n".join(["the roster is not legal, so nothing is carried over:", *broken]))
    change = CarryOver()
    if verdict.violations:
        short = {each.crew for each in verdict.violations if each.crew}
        counts = f"open seats: {len(verdict.uncovered)}, members under a floor: {len(short)}"
        change.warnings.append(f"the roster is partial ({counts}); carry it over again if it changes")
    _carry_work(instance, verdict, following, change)
    _carry_ledger(instance, verdict, following, change)
    for table, rows in change.replaced.items():
        if lost := set(rows).difference(change.added[table]):
            whose = some(sorted({row.crew for row in lost}), _NAMES_SHOWN)
            change.warnings.append(f"{table}: rows that the roster contradicts are replaced, for {whose}")
    carried = change.applied_to(following)
    change.warnings += _clashes(carried)
    return carried, change


def _carry_work(instance: Instance, verdict: Audit, following: Instance, change: CarryOver) -> None:
    @cache
    def boundary_of(old_base: str, new_base: str) -> Boundary:
        return Boundary(instance.at_base(old_base), following.at_base(new_base), new_base)

    @cache
    def any_pairings_rows(boundary: Boundary) -> set[tuple[int, ...]]:
        own = [each for each in instance.pairings if instance.at_base(each.base) is boundary.earlier]
        return {row for each in own for row in (boundary.span(each), *boundary.periods(each))}

    pairings, listed = instance.pairings_by_id, following.pairings_by_id
    for line in verdict.lines:
        if not (member := following.members.get(line.crew)):
            continue
        check_stop()
        boundary = boundary_of(line.base, member.base)
        flown = [pairings[name] for name in line.pairings]
        shared = [each for each in flown if each.id in listed and _meet(boundary, each, listed[each.id])]
        for pairing in shared:
            _pin(Pin(pairing.id, member.id), following, change)
        both = {each.id for each in shared}
        flown = [each for each in flown if each.id not in both]
        change.warnings += _out_of_order(boundary, member.id, flown)
        tasks: list[Task] = [*flown, *_own_work(boundary, member.id, change)]
        carry_ins = boundary.carry_ins(member.id, tasks)
        history = boundary.history(member.id, tasks, carry_ins)
        entered = following.activities_of(member.id) or following.history_of(member.id)
        of_pairings = any_pairings_rows(boundary) if entered else set()
        _merge_carry_ins(boundary, member.id, carry_ins, of_pairings, change)
        _merge_history(boundary, member.id, history, of_pairings, change)
    if following.legs and instance.pairings and not instance.legs:
        change.warnings.append(
            "the month has no legs, so each pairing is carried as one duty period, with its credit as block"
        )


def _span(boundary: Boundary, row: Task | PastDuty) -> tuple[int, int]:
    """Of a row of the next month."""
    return boundary.calendar.minute(row.start), boundary.calendar.minute(row.end)


def _overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _meet(boundary: Boundary, earlier: Task, later: Task) -> bool:
    return _overlap(boundary.span(earlier), _span(boundary, later))


def _pin(pin: Pin, following: Instance, change: CarryOver) -> None:
    """A pairing that both months list is no carry-in, or it would be flown twice."""
    if not following.is_pinned(pin.pairing, pin.crew):
        change.added["pins"].append(pin)
    change.warnings.append(
        f"both months list {pin.pairing}, so it is pinned to {pin.crew} and its credit counts in both; "
        "to count it once, take it out of the next month and carry over again"
    )


def _own_work(boundary: Boundary, crew: str, change: CarryOver) -> Iterator[Activity]:
    """Less the duties that the next month lists, or that are its own to list."""
    entered, stop = boundary.later.activities_of(crew), boundary.calendar.at(boundary.later.rules.days)
    for activity in boundary.earlier.activities_of(crew):
        check_stop()
        start, end = boundary.span(activity)
        alike = [each for each in entered if each.kind == activity.kind and _meet(boundary, activity, each)]
        if activity.kind == ActivityKind.CARRY_IN:
            yield activity
        elif activity.is_work and start < 0:
            if not any(_span(boundary, each) == (start, end) for each in alike):
                yield activity
        elif end > 0 and start < stop and not alike:
            change.warnings.append(
                f"{crew}: the {activity.kind} from {activity.start:%Y-%m-%d} reaches into the next month, "
                "which does not list it; enter it there if it stands"
            )


def _out_of_order(boundary: Boundary, crew: str, flown: Sequence[Pairing]) -> Iterator[str]:
    """Windows and weekly rests look back from a pairing, so they cannot protect history that follows it."""
    if flown and boundary.later.legs and (start := boundary.minute(flown[-1].start)) > boundary.first_end:
        yield (
            f"{crew}: {flown[-1].id} starts on {boundary.calendar.moment(start):%Y-%m-%d}, after a pairing "
            "of the next month ends, so its windows and weekly rests are not assured; move it to that month"
        )


def _merge_carry_ins(
    boundary: Boundary, crew: str, rows: list[Activity], of_pairings: set[tuple[int, ...]], change: CarryOver
) -> None:
    """A carry-in with no credit and the times of a pairing is from an earlier roster, or from this one."""
    for entered in boundary.later.activities_of(crew):
        if entered.kind != ActivityKind.CARRY_IN:
            continue
        check_stop()
        span = _span(boundary, entered)
        same = [row for row in rows if _span(boundary, row) == span and row.rest_after <= entered.rest_after]
        if not entered.credit and (entered in rows or (span in of_pairings and not same)):
            change.replaced["activities"].append(entered)
            continue
        if entered.credit and any(_overlap(span, _span(boundary, row)) for row in rows):
            change.warnings.append(
                f"{crew}: the carry-in that you entered for {entered.start:%Y-%m-%d} is kept, so its credit "
                "counts in both months; delete it to count it once"
            )
        rows = [row for row in rows if row not in same]
    change.added["activities"] += rows


def _merge_history(
    boundary: Boundary, crew: str, rows: list[PastDuty], of_pairings: set[tuple[int, ...]], change: CarryOver
) -> None:
    """An entered row stands unless the roster contradicts it. It may state more block than was planned."""
    carried = {_span(boundary, row): row for row in rows}
    for entered in boundary.later.history_of(crew):
        check_stop()
        span = _span(boundary, entered)
        if span in carried and entered.block > carried[span].block:
            del carried[span]
        elif (*span, entered.block) in of_pairings or any(_overlap(span, each) for each in carried):
            change.replaced["history"].append(entered)
    change.added["history"] += carried.values()


def _carry_ledger(instance: Instance, verdict: Audit, following: Instance, change: CarryOver) -> None:
    """A measure that the month did not balance keeps its entries, and a joiner has none."""
    entries = {(entry.crew, entry.measure): entry for entry in verdict.ledger}
    for entry in instance.ledger:
        entries.setdefault((entry.crew, entry.measure), entry)
    by_crew = defaultdict(list)
    for entry in entries.values():
        by_crew[entry.crew].append(entry)
    change.added["ledger"] = [entry for member in following.crew for entry in by_crew.pop(member.id, ())]
    change.replaced["ledger"] = [
        entry
        for entry in following.ledger
        if (entry.crew, entry.measure) in entries and entry.crew in following.members
    ]
    if by_crew:
        whose = some(list(by_crew), _NAMES_SHOWN)
        change.warnings.append(f"not in the next month's crew, so nothing is carried for them: {whose}")


def _clashes(month: Instance) -> Iterator[str]:
    """Such as a pairing that runs into a vacation of which its own month knew nothing."""
    for member in month.crew:
        if len(activities := month.activities_of(member.id)) > 1:
            for warning in examine_line(month, member, (), activities, ()).warnings:
                if ActivityKind.CARRY_IN in warning.tasks:
                    yield warning.message
