"""What fairline check says of inversions."""

from collections.abc import Collection, Iterator, Sequence

from fairline.cli.output import counted
from fairline_model.instance import Instance
from fairline_model.inversions import Inversion
from fairline_model.records import BidPolicy


def bases_to_search(instance: Instance, asked: bool | None) -> list[str]:
    if asked is not None:
        return list(instance.bases) if asked else []
    return [
        base
        for base in instance.bases
        if instance.bids and instance.at_base(base).rules.bid_policy == BidPolicy.SENIORITY
    ]


def seniority_warnings(instance: Instance, bases: Collection[str]) -> list[str]:
    without = sum(member.seniority is None and member.base in bases for member in instance.crew)
    left_out = f"The search for inversions leaves out {counted(without, 'member')} without a seniority."
    return [left_out] if without else []


def inversion_lines(found: Sequence[Inversion]) -> Iterator[str]:
    if not found:
        yield "No inversion: no member can gain points by an exchange with one junior."
        return
    yield f"{counted(len(found), 'inversion')} of seniority. An inversion is not a violation."
    for each in found:
        moves = [("takes", each.takes), ("gives", each.gives)]
        exchange = "; ".join(f"{verb} {', '.join(names)}" for verb, names in moves if names)
        yield (
            f"  {each.senior}, with {each.junior}: {exchange}. "
            f"Points: {each.senior} {each.senior_before:,} to {each.senior_after:,}, "
            f"{each.junior} {each.junior_before:,} to {each.junior_after:,}."
        )
