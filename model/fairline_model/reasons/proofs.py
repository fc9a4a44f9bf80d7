"""Proofs, found without a search, that a month has no complete legal roster.

Each rests on a relaxation of the rules, so a reason is never wrong, and having none promises nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from fairline_model.instance import Instance
from fairline_model.line import Violation
from fairline_model.line_audit import Findings, audit_line
from fairline_model.listing import MOST_LISTED, PARTIAL_RULES
from fairline_model.reason import Reason
from fairline_model.reasons.capacity import too_few_days, too_little_credit, too_much_credit
from fairline_model.reasons.floor import unreachable_floors
from fairline_model.reasons.groups import groups
from fairline_model.reasons.holding import Holding, holding_of, lasting_findings
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.peaks import too_many_at_once
from fairline_model.reasons.phrases import counted, listed, within
from fairline_model.reasons.timetable import OpenPairings, Timetable, by_base, open_pairings, open_seats
from fairline_model.reasons.totals import totals_out_of_reach, windows_too_full
from fairline_model.reasons.unflyable import unflyable_pairings
from fairline_model.records import CrewGroup, Member, Pairing
from fairline_model.stopping import Stopped, check_stop, watched

OWN_TASKS = "own_tasks"  # Pins that break a rule on their own line. The others are rostered all the same.


def impossibilities(instance: Instance) -> tuple[Reason, ...]:
    """The pins' own faults first, then each base and rank in order of name.

    Under `stop_when`, it ends early with those that it has by then.
    """
    reasons: list[Reason] = []
    with suppress(Stopped):
        for reason in _proofs(instance):
            reasons.append(reason)
    return tuple(sorted(reasons, key=lambda reason: reason.kind != OWN_TASKS))


def _proofs(instance: Instance) -> Iterator[Reason]:
    aboard: dict[str, list[str]] = defaultdict(list)
    for pin in watched(instance.pins):
        aboard[pin.pairing].append(pin.crew)
    room = MOST_LISTED
    for base, (flying, crew) in by_base(instance).items():
        timetable = Timetable(instance, base, flying, crew)
        holdings: dict[str, list[Holding]] = defaultdict(list)
        for member in crew:
            flown = [instance.pairings_by_id[name] for name in instance.pins_of(member.id)]
            own = instance.activities_of(member.id)
            line, violations = audit_line(instance, member, flown, own, with_bids=False)
            holdings[line.rank].append(holding_of(timetable, member, line, flown, own))
            if any(violation.rule not in PARTIAL_RULES for violation in violations):
                faults = list(
                    _own_faults(member, lasting_findings(instance, member, flown, own), flown, room)
                )
                room -= len(faults)
                yield from faults
        seats = open_seats(instance, flying, aboard)
        for rank in sorted({*holdings, *seats}):
            check_stop()
            team, unpinned = CrewGroup(base, rank), [instance.pairings_by_id[name] for name in seats[rank]]
            if holdings[rank]:
                pairings = open_pairings(timetable, unpinned, list(seats[rank].values()))
                yield from _group_reasons(team, Lines(timetable, holdings[rank], lasting=True), pairings)
            else:
                yield _no_crew(instance, team, unpinned, crew)


def _own_faults(member: Member, found: Findings, pins: Sequence[Pairing], room: int) -> Iterator[Reason]:
    """The first is given even with no `room` left."""
    shown, rank = found.violations[: max(room, 1)], found.line.rank
    order = {pairing.id: position for position, pairing in enumerate(pins)}
    yield from (_own_fault(member, rank, each, order) for each in shown)
    if rest := len(found.violations) - len(shown) + found.unlisted_violations:
        yield Reason(
            kind=OWN_TASKS,
            message=f"The pins of {member.id} cause {counted(rest, 'more violation')}, not listed here.",
            remedy="Mend those named before, and check again.",
            base=member.base,
            rank=rank,
            crew=member.id,
        )


def _own_fault(member: Member, rank: str, violation: Violation, pins: Mapping[str, int]) -> Reason:
    blamed = sorted(pins.keys() & violation.tasks, key=pins.__getitem__)
    if violation.rule in ("base", "rank", "qualification"):
        remedy = f"Remove that pin, or correct the {violation.rule} of {member.id}."
    else:
        change = f"Change the pins or activities of {member.id}"
        remedy = f"{change}." if violation.rule == "overlap" else f"{change}, or ease {violation.rule}."
        if violation.rule == "limit":
            remedy = f"{change}, or correct their history or limits."
        elif violation.article:  # No rule of the month can ease it.
            remedy = f"{change}."
    return Reason(
        kind=OWN_TASKS,
        message=f"{violation.message}. That is with nothing but their own activities and pins. "
        "The pins stand, and everyone else is still rostered.",
        remedy=remedy,
        base=member.base,
        rank=rank,
        crew=member.id,
        pairing=blamed[-1] if blamed else None,
        date=violation.date,
    )


def _no_crew(
    instance: Instance, team: CrewGroup, pairings: Sequence[Pairing], at_home: Sequence[Member]
) -> Reason:
    names = listed([pairing.id for pairing in pairings])
    where = within(team) or (" without a base" if instance.crew else "")
    field, others = (
        ("rank", sorted({each.rank for each in at_home})) if at_home else ("base", list(instance.bases))
    )
    known = f" The crew's {field}s are {listed([repr(name) for name in others])}." if others else ""
    return Reason(
        kind="no_crew",
        message=f"There is no crew{where} to fly {counted(len(pairings), 'pairing')} ({names}).{known}",
        remedy=f"Add crew{where}, or correct the {field} of those pairings.",
        base=team.base,
        rank=team.rank,
    )


def _group_reasons(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    for group in groups(team, lines, pairings):
        for proof in (too_much_credit, too_few_days, too_many_at_once):
            check_stop()
            yield from proof(group)
    yield from too_little_credit(team, lines, pairings)
    yield from totals_out_of_reach(team, lines, pairings)
    yield from windows_too_full(team, lines, pairings)
    yield from unflyable_pairings(team, lines, pairings)
    yield from unreachable_floors(team, lines, pairings)
