"""What stands in the way of each pairing that a roster leaves uncovered."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.reason import Reason
from fairline_model.reasons.holding import Holding, holding_of
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import at_base, counted, listed, qualified
from fairline_model.reasons.stops import Stops, pairings_aboard, stops_of
from fairline_model.reasons.timetable import Timetable, open_pairings
from fairline_model.records import Activity, Pairing

_MOST_EXPLAINED = 500  # Each looks at the whole crew, after the time limit has passed.
_AUDITS_PER_MEMBER, _LEAST_AUDITS = 3, 300  # Of a base.


def obstacles(instance: Instance, audit: Audit) -> tuple[Reason, ...]:
    """One for each uncovered pairing, in order, with the other assignments as they stand."""
    if not audit.uncovered:
        return ()
    seats, timetable = Counter(audit.uncovered), Timetable(instance)
    uncovered: dict[str, list[Pairing]] = defaultdict(list)
    for pairing in instance.pairings:
        if pairing.id in seats:
            uncovered[pairing.base].append(pairing)
    activities: dict[str, list[Activity]] = defaultdict(list)
    for activity in instance.activities:
        activities[activity.crew].append(activity)
    by_id = {pairing.id: pairing for pairing in instance.pairings}
    holdings: dict[str, list[Holding]] = defaultdict(list)
    for member, line in zip(instance.crew, audit.lines, strict=True):
        if member.base in uncovered:
            flown = [by_id[name] for name in line.pairings]
            holdings[member.base].append(holding_of(timetable, member, line, flown, activities[member.id]))
    found = {
        reason.pairing: reason
        for base, records in uncovered.items()
        for reason in _base_obstacles(Lines(timetable, holdings[base]), records, seats)
    }
    return tuple(found[name] for name in seats)


def _base_obstacles(lines: Lines, records: list[Pairing], seats: Counter[str]) -> Iterator[Reason]:
    pairings = open_pairings(lines.timetable, records, [seats[pairing.id] for pairing in records])
    aboard = pairings_aboard(lines)
    examined, most_audits = 0, _LEAST_AUDITS + _AUDITS_PER_MEMBER * len(lines)
    for index, pairing in enumerate(records):
        when = lines.timetable.calendar.local(pairing.start).date()
        lacks = f"lacks {seats[pairing.id]} of its {pairing.crew_needed} crew"
        opening = f"{pairing.id} on {when} {'is uncovered' if pairing.crew_needed == 1 else lacks}."
        if examined >= _MOST_EXPLAINED or lines.audits > most_audits:
            message = f"{opening} Only the first {examined} uncovered pairings of a base are looked into."
            yield Reason(kind="unexamined", message=message, base=pairing.base, pairing=pairing.id, date=when)
            continue
        examined += 1
        stops = stops_of(lines, pairings, index, aboard.get(pairing.id, set()))
        kind, cause, remedy = _verdict(pairing, seats[pairing.id], stops)
        yield Reason(
            kind=kind,
            message=f"{opening} {cause}",
            remedy=remedy,
            base=pairing.base,
            crew=stops.free[0] if stops.free else stops.nearest_crew,
            pairing=pairing.id,
            date=when,
        )


def _verdict(pairing: Pairing, seats: int, stops: Stops) -> tuple[str, str, str]:
    if stops.free:
        cause = f"{listed(stops.free)} could take it as the roster stands."
        return "unassigned", cause, "Assign it by hand, or search for longer."
    wanted = f"{counted(seats, 'member')}{qualified(pairing.requires)}{at_base(pairing.base)}"
    if not stops.tally:
        return "no_crew", f"There is nobody left to ask{at_base(pairing.base)}.", f"Add {wanted}."
    return "stopped", f"{stops.tally} {stops.nearest}", f"Free or add {wanted} for its dates."
