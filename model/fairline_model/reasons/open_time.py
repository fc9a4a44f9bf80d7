"""What stands in the way of each pairing that a roster leaves uncovered."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.reason import Reason
from fairline_model.reasons.holding import Holding, holding_of
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted, listed, qualified, within
from fairline_model.reasons.stops import Stops, pairings_aboard, stops_of
from fairline_model.reasons.timetable import Timetable, by_base, open_pairings, open_seats
from fairline_model.records import CrewGroup, Pairing

_MOST_EXPLAINED = 500  # Each looks at the whole crew, after the time limit has passed.
_AUDITS_PER_MEMBER, _LEAST_AUDITS = 3, 300  # Of a base.


def obstacles(instance: Instance, audit: Audit) -> tuple[Reason, ...]:
    """One for each uncovered pairing and rank, in order, with the other assignments as they stand."""
    if not audit.uncovered:
        return ()
    order = {name: position for position, name in enumerate(audit.uncovered)}
    lines = {line.crew: line for line in audit.lines}
    aboard: dict[str, list[str]] = defaultdict(list)
    for line in audit.lines:
        for name in line.pairings:
            aboard[name].append(line.crew)
    found: list[Reason] = []
    for base, (flying, crew) in by_base(instance).items():
        if not (uncovered := [pairing for pairing in flying if pairing.id in order]):
            continue
        timetable = Timetable(instance, base, flying, crew)
        holdings: dict[str, list[Holding]] = defaultdict(list)
        for member in crew:
            line, own = lines[member.id], instance.activities_of(member.id)
            flown = [instance.pairings_by_id[name] for name in line.pairings]
            holdings[line.rank].append(holding_of(timetable, member, line, flown, own))
        for rank, seats in open_seats(instance, uncovered, aboard).items():
            records = [instance.pairings_by_id[name] for name in seats]
            found += _group_obstacles(CrewGroup(base, rank), Lines(timetable, holdings[rank]), records, seats)
    return tuple(sorted(found, key=lambda reason: order[reason.pairing or ""]))


def _group_obstacles(
    team: CrewGroup, lines: Lines, records: list[Pairing], seats: Counter[str]
) -> Iterator[Reason]:
    pairings = open_pairings(lines.timetable, records, [seats[pairing.id] for pairing in records])
    aboard = pairings_aboard(lines)
    examined, most_audits = 0, _LEAST_AUDITS + _AUDITS_PER_MEMBER * len(lines)
    for index, pairing in enumerate(records):
        when = lines.timetable.calendar.local(pairing.start).date()
        lacks = f"lacks {seats[pairing.id]} of its {pairing.crew_needed} crew" + (
            f" ({team.rank})" if team.rank else ""
        )
        opening = f"{pairing.id} on {when} {'is uncovered' if pairing.crew_needed == 1 else lacks}."
        if examined >= _MOST_EXPLAINED or lines.audits > most_audits:
            message = f"{opening} Only the first {examined} uncovered pairings of a base are looked into."
            yield Reason(
                kind="unexamined",
                message=message,
                base=team.base,
                rank=team.rank,
                pairing=pairing.id,
                date=when,
            )
            continue
        examined += 1
        stops = stops_of(lines, pairings, index, aboard.get(pairing.id, set()))
        kind, cause, remedy = _verdict(team, pairing, seats[pairing.id], stops)
        yield Reason(
            kind=kind,
            message=f"{opening} {cause}",
            remedy=remedy,
            base=team.base,
            rank=team.rank,
            crew=stops.free[0] if stops.free else stops.nearest_crew,
            pairing=pairing.id,
            date=when,
        )


def _verdict(team: CrewGroup, pairing: Pairing, seats: int, stops: Stops) -> tuple[str, str, str]:
    if stops.free:
        cause = f"{listed(stops.free)} could take it as the roster stands."
        return "unassigned", cause, "Assign it by hand, or search for longer."
    wanted = f"{counted(seats, 'member')}{qualified(pairing.requires)}{within(team)}"
    if not stops.tally:
        return "no_crew", f"There is nobody left to ask{within(team)}.", f"Add {wanted}."
    return "stopped", f"{stops.tally} {stops.nearest}", f"Free or add {wanted} for its dates."
