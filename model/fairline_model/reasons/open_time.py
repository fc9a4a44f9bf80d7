"""What stands in the way of each pairing that a roster leaves uncovered."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.reason import Reason
from fairline_model.reasons.holding import Holding, holding_of
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted, listed, qualified, within
from fairline_model.reasons.stops import Stops, pairings_aboard, stops_of
from fairline_model.reasons.timetable import Timetable, by_base, open_pairings, open_seats
from fairline_model.records import CrewGroup, Pairing
from fairline_model.stopping import Stopped, watched

_MOST_EXPLAINED = 500  # Each looks at the whole crew, after the time limit has passed.
_AUDITS_PER_MEMBER, _LEAST_AUDITS = 3, 300  # Of a base.


def obstacles(instance: Instance, audit: Audit) -> tuple[Reason, ...]:
    """One for each uncovered pairing and rank, in order, with the other assignments as they stand.

    Under `stop_when`, those that it has not come to are left unexamined.
    """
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
        local = instance.at_base(base)
        by_rank = open_seats(instance, [pairing for pairing in flying if pairing.id in order], aboard)
        examined: dict[str, list[Reason]] = {rank: [] for rank in by_rank}
        excuse = "Only the first {} uncovered pairings of a base are looked into."
        try:
            for rank, reason in _examine(local, base, flying, [lines[each.id] for each in crew], by_rank):
                examined[rank].append(reason)
        except Stopped:
            excuse = "The search ended before it was looked into."
        for rank, seats in by_rank.items():
            team, cause = CrewGroup(base, rank), excuse.format(len(examined[rank]))
            found += examined[rank]
            for name in islice(seats, len(examined[rank]), None):
                found.append(
                    _reason(local, team, instance.pairings_by_id[name], seats[name], "unexamined", cause)
                )
    return tuple(sorted(found, key=lambda reason: order[reason.pairing or ""]))


def _examine(
    instance: Instance,
    base: str,
    flying: Sequence[Pairing],
    lines: Sequence[Line],
    by_rank: Mapping[str, Counter[str]],
) -> Iterator[tuple[str, Reason]]:
    """The first open seats of each rank."""
    if not by_rank:
        return
    crew = [instance.members[line.crew] for line in lines]
    timetable = Timetable(instance, base, flying, crew)
    holdings: dict[str, list[Holding]] = defaultdict(list)
    for member, line in watched(zip(crew, lines, strict=True)):
        if line.rank in by_rank:
            flown = [instance.pairings_by_id[name] for name in line.pairings]
            holdings[line.rank].append(
                holding_of(timetable, member, line, flown, instance.activities_of(member.id))
            )
    for rank, seats in by_rank.items():
        for reason in _group_obstacles(CrewGroup(base, rank), Lines(timetable, holdings[rank]), seats):
            yield rank, reason


def _group_obstacles(team: CrewGroup, lines: Lines, seats: Counter[str]) -> Iterator[Reason]:
    instance = lines.timetable.instance
    records = [instance.pairings_by_id[name] for name in islice(seats, _MOST_EXPLAINED)]
    pairings = open_pairings(lines.timetable, records, [seats[pairing.id] for pairing in records])
    aboard = pairings_aboard(lines)
    for index, pairing in enumerate(records):
        if lines.audits > _LEAST_AUDITS + _AUDITS_PER_MEMBER * len(lines):
            return
        stops = stops_of(lines, pairings, index, aboard.get(pairing.id, set()))
        verdict = _verdict(team, pairing, seats[pairing.id], stops)
        crew = stops.free[0] if stops.free else stops.nearest_crew
        yield _reason(instance, team, pairing, seats[pairing.id], *verdict, crew)


def _reason(
    instance: Instance,
    team: CrewGroup,
    pairing: Pairing,
    seats: int,
    kind: str,
    cause: str,
    remedy: str = "",
    crew: str | None = None,
) -> Reason:
    when = instance.calendar.local(pairing.start).date()
    lacks = f"lacks {seats} of its {pairing.crew_needed} crew" + (f" ({team.rank})" if team.rank else "")
    return Reason(
        kind=kind,
        message=f"{pairing.id} on {when} {'is uncovered' if pairing.crew_needed == 1 else lacks}. {cause}",
        remedy=remedy,
        base=team.base,
        rank=team.rank,
        crew=crew,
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
