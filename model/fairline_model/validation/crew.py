"""Faults of the crew, their pins and their history."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from fairline_model.records import Member, Pairing, PastDuty, Pin
from fairline_model.stopping import watched
from fairline_model.validation.faults import MAX_MINUTES, Fault, id_faults, is_number, is_whole
from fairline_model.validation.times import Clock, from_to, overlaps


def crew_faults(crew: Sequence[Member]) -> Iterator[Fault]:
    yield from id_faults("crew", [member.id for member in crew])
    for index, member in enumerate(crew):
        if not (is_number(member.fte, 0, 1) and member.fte > 0):
            yield Fault("crew", index, "fte", f"fte must be above 0 and at most 1, not {member.fte!r}")


def pin_faults(pins: Sequence[Pin], pairings: Sequence[Pairing], crew: Sequence[Member]) -> Iterator[Fault]:
    if not pins:
        return
    seats = {pairing.id: pairing for pairing in pairings}
    seats_of_rank = Counter((name, rank) for name, pairing in seats.items() for rank in pairing.ranks)
    members = {member.id: member.rank for member in crew}
    seen: set[Pin] = set()
    taken: Counter[str] = Counter()
    taken_of_rank: Counter[tuple[str, str]] = Counter()
    for index, pin in enumerate(watched(pins)):
        if pin.crew not in members:
            yield Fault("pins", index, "crew", f"unknown crew member {pin.crew!r}")
        if pin.pairing not in seats:
            yield Fault("pins", index, "pairing", f"unknown pairing {pin.pairing!r}")
        elif pin in seen:
            yield Fault("pins", index, "pairing", f"the pin of {pin.pairing!r} to {pin.crew!r} is repeated")
        else:
            taken[pin.pairing] += 1
            pairing, rank = seats[pin.pairing], members.get(pin.crew, "")
            taken_of_rank[pin.pairing, rank] += 1
            # A pin of a rank that has no seat at all is a violation on that member's line.
            if pairing.ranks and 0 < seats_of_rank[pin.pairing, rank] < taken_of_rank[pin.pairing, rank]:
                cause = f"{pin.pairing!r} has more pins than seats of the rank {rank}"
                yield Fault("pins", index, "pairing", cause)
            elif taken[pin.pairing] > pairing.crew_needed:
                yield Fault("pins", index, "pairing", f"{pin.pairing!r} has more pins than seats")
        seen.add(pin)


def history_faults(
    history: Sequence[PastDuty], members: Mapping[str, Clock], fallback: Clock
) -> Iterator[Fault]:
    timed: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    for index, duty in enumerate(watched(history)):
        if duty.crew not in members:
            yield Fault("history", index, "crew", f"unknown crew member {duty.crew!r}")
        clock = members.get(duty.crew, fallback)
        if span := clock.span(duty):
            timed[duty.crew].append((*span, index))
        else:
            yield from (Fault("history", index, field, cause) for field, cause in clock.problems(duty))
        if not is_whole(duty.block, 0, MAX_MINUTES):
            cause = f"block must be whole minutes from 0 to {MAX_MINUTES}, not {duty.block!r}"
            yield Fault("history", index, "block", cause)
        elif span and duty.block > (length := span[1] - span[0]):
            cause = f"block is {duty.block} minutes, in a duty period of only {length}"
            yield Fault("history", index, "block", cause)
    for crew, rows in timed.items():
        for index, earlier in watched(overlaps(rows)):
            cause = f"this duty period of {crew!r} overlaps the one {from_to(history[earlier])}"
            yield Fault("history", index, "start", cause)
