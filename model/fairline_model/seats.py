"""Which seat of a pairing a member sits in."""

from collections.abc import Mapping, Sequence

from fairline_model.records import Member, Pairing


def seated(pairing: Pairing, crew: Sequence[str], members: Mapping[str, Member]) -> list[str | None]:
    """An entry for each seat, in the order of `seat_ranks`, and then any of the crew who found none."""
    if not pairing.ranks:
        return [*crew, *[None] * (pairing.crew_needed - len(crew))]
    seats: list[str | None] = [None] * pairing.crew_needed
    free: dict[str, list[int]] = {}
    for seat in reversed(range(pairing.crew_needed)):
        free.setdefault(pairing.ranks[seat], []).append(seat)
    for name in crew:
        if of_rank := free.get(members[name].rank):
            seats[of_rank.pop()] = name
        else:
            seats.append(name)
    return seats


def open_ranks(pairing: Pairing, crew: Sequence[str], members: Mapping[str, Member]) -> list[str]:
    """The rank of each seat that this crew leaves empty."""
    if not pairing.ranks:
        return [""] * (pairing.crew_needed - len(crew))
    seats = seated(pairing, crew, members)
    return [rank for rank, name in zip(pairing.ranks, seats, strict=False) if name is None]
