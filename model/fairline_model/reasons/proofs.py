"""Proofs, found without a search, that a month has no complete legal roster.

Each rests on a relaxation of the rules, so a reason is never wrong, and having none promises nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from fairline_model.instance import Instance
from fairline_model.line import Violation
from fairline_model.line_audit import audit_line
from fairline_model.reason import Reason
from fairline_model.reasons.capacity import too_few_days, too_little_credit, too_much_credit
from fairline_model.reasons.floor import unreachable_floors
from fairline_model.reasons.groups import groups
from fairline_model.reasons.holding import Holding, holding_of, lasting_violations
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.peaks import too_many_at_once
from fairline_model.reasons.phrases import at_base, counted, listed
from fairline_model.reasons.timetable import OpenPairings, Timetable, open_pairings
from fairline_model.reasons.totals import totals_out_of_reach, windows_too_full
from fairline_model.reasons.unflyable import unflyable_pairings
from fairline_model.records import Activity, Member, Pairing
from fairline_model.result import PARTIAL_RULES

OWN_TASKS = "own_tasks"  # The kind of reason that rules out a partial roster too.


def impossibilities(instance: Instance) -> tuple[Reason, ...]:
    """The members' own faults first, then each base in order of name."""
    timetable = Timetable(instance)
    holdings, reasons = _own_lines(instance, timetable)
    pinned = Counter(pin.pairing for pin in instance.pins)
    unpinned: dict[str, list[Pairing]] = defaultdict(list)
    for pairing in instance.pairings:
        if pinned[pairing.id] < pairing.crew_needed:
            unpinned[pairing.base].append(pairing)
    for base in sorted({*holdings, *unpinned}):
        records = unpinned[base]
        seats = [pairing.crew_needed - pinned[pairing.id] for pairing in records]
        if holdings[base]:
            pairings = open_pairings(timetable, records, seats)
            reasons += _base_reasons(base, Lines(timetable, holdings[base], lasting=True), pairings)
        else:
            reasons.append(_no_crew(instance, base, records))
    return tuple(reasons)


def _own_lines(instance: Instance, timetable: Timetable) -> tuple[dict[str, list[Holding]], list[Reason]]:
    """Each member's activities and pins, by base, and the rules that those alone break."""
    records = {pairing.id: pairing for pairing in instance.pairings}
    pins: dict[str, list[Pairing]] = defaultdict(list)
    for pin in instance.pins:
        pins[pin.crew].append(records[pin.pairing])
    activities: dict[str, list[Activity]] = defaultdict(list)
    for activity in instance.activities:
        activities[activity.crew].append(activity)
    holdings: dict[str, list[Holding]] = defaultdict(list)
    reasons = []
    for member in instance.crew:
        flown, own = pins[member.id], activities[member.id]
        line, violations = audit_line(instance, member, flown, own)
        holdings[member.base].append(holding_of(timetable, member, line, flown, own))
        if any(violation.rule not in PARTIAL_RULES for violation in violations):
            reasons += [
                _own_fault(member, each, flown) for each in lasting_violations(instance, member, flown, own)
            ]
    return holdings, reasons


def _own_fault(member: Member, violation: Violation, pins: Sequence[Pairing]) -> Reason:
    blamed = [pairing.id for pairing in pins if pairing.id in violation.tasks]
    if violation.rule in ("base", "qualification"):
        remedy = f"Remove that pin, or correct the {violation.rule} of {member.id}."
    else:
        change = f"Change the {'pins or ' if blamed else ''}activities of {member.id}"
        remedy = f"{change}." if violation.rule == "overlap" else f"{change}, or ease {violation.rule}."
        if violation.rule == "limit":
            remedy = f"{change}, or correct their history or limits."
        elif violation.article:  # No rule of the month can ease it.
            remedy = f"{change}."
    return Reason(
        kind=OWN_TASKS,
        message=f"{violation.message}. That is with nothing but their own activities and pins.",
        remedy=remedy,
        base=member.base,
        crew=member.id,
        pairing=blamed[-1] if blamed else None,
        date=violation.date,
    )


def _no_crew(instance: Instance, base: str, pairings: Sequence[Pairing]) -> Reason:
    names = listed([pairing.id for pairing in pairings])
    where = at_base(base) or (" without a base" if instance.crew else "")
    known = (
        f" The crew's bases are {listed([repr(name) for name in instance.bases])}." if instance.crew else ""
    )
    return Reason(
        kind="no_crew",
        message=f"There is no crew{where} to fly {counted(len(pairings), 'pairing')} ({names}).{known}",
        remedy=f"Add crew{where}, or correct the base of those pairings.",
        base=base,
    )


def _base_reasons(base: str, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    for group in groups(base, lines, pairings):
        for proof in (too_much_credit, too_few_days, too_many_at_once):
            yield from proof(group)
    yield from too_little_credit(base, lines, pairings)
    yield from totals_out_of_reach(base, lines, pairings)
    yield from windows_too_full(base, lines, pairings)
    yield from unflyable_pairings(base, lines, pairings)
    yield from unreachable_floors(base, lines, pairings)
