"""Which seat of a pairing a member sits in."""

from collections.abc import Mapping, Sequence

from fairline_model.records import Member, Pairing


def seated(pairing: Pairing, crew: Sequence[str], members: Mapping[str, Member]) -> list[str | None]:
    """An entry for each seat, in the order of `seat_ranks`, and then any of the crew who found none."""
    seats: list[str | None] = [None] * pairing.crew_needed
    ranks = pairing.seat_ranks
    for name in crew:
        rank = members[name].rank if pairing.ranks else ""
        free = next((seat for seat, wanted in enumerate(ranks) if wanted == rank and not seats[seat]), None)
        if free is None:
            seats.append(name)
        else:
            seats[free] = name
    return seats


def open_ranks(pairing: Pairing, crew: Sequence[str], members: Mapping[str, Member]) -> list[str]:
    """The rank of each seat that this crew leaves empty."""
    seats = seated(pairing, crew, members)
    return [rank for rank, name in zip(pairing.seat_ranks, seats, strict=False) if name is None]
