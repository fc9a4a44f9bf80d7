"""Faults of the ranks of seats and of crew."""

from collections.abc import Iterator, Sequence

from fairline_model.records import Member, Pairing
from fairline_model.stopping import watched
from fairline_model.validation.faults import Fault


def _is_word(rank: object) -> bool:
    return isinstance(rank, str) and rank.split() == [rank]


def rank_faults(pairings: Sequence[Pairing], crew: Sequence[Member]) -> Iterator[Fault]:
    ranked = {pairing.base: pairing.id for pairing in reversed(pairings) if pairing.ranks}
    if not ranked:
        return
    for index, pairing in enumerate(watched(pairings)):
        ranks = pairing.ranks
        if pairing.base not in ranked:
            continue
        if not ranks:
            cause = (
                f"{pairing.id!r} has no ranks, though {ranked[pairing.base]!r} of the same base has: "
                "give ranks to all the pairings of a base, or to none"
            )
        elif not all(map(_is_word, ranks)):
            cause = f"ranks must be a word for each seat, such as CA FO, not {ranks!r}"
        elif len(ranks) != pairing.crew_needed:
            cause = f"crew_needed is {pairing.crew_needed!r}, but ranks names {len(ranks)}: {' '.join(ranks)}"
        else:
            continue
        yield Fault("pairings", index, "ranks", cause)
    for index, member in enumerate(crew):
        if member.base in ranked and not member.rank:
            cause = f"{member.id!r} has no rank, and the pairings of their base give seats by rank"
            yield Fault("crew", index, "rank", cause)
        elif member.base in ranked and not _is_word(member.rank):
            yield Fault("crew", index, "rank", f"rank must be one word, such as CA, not {member.rank!r}")
