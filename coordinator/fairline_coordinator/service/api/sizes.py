"""Refuses a month that is too large, before any time is spent on validating it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain

from fairline_coordinator.service.errors import over_limit
from fairline_coordinator.service.limits import Limits
from fairline_model.stopping import Stopped, after_working, stop_when
from fairline_model.validation import MAX_CREW_NEEDED
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import TABLES

_WITH_AN_OPTION = ("pairings", "crew", "legs", "history", "bids")
_ROWS = {
    "history": "rows of history",
    "base_rules": "bases with their own rules",
    "balance": "balanced measures",
    "ledger": "rows of ledger",
}
_THINGS = {
    "seats": "seats",
    "applied_limits": "limits on single members",
    "member_limits": "limits on one member",
    "bases": "bases",
    "groups": "groups of one base and rank",
    "tags": "different qualification tags",
    "tag_uses": "qualification tags on its pairings and crew",
    "pairing_tags": "qualification tags on one pairing",
    "pairing_legs": "legs in one pairing",
    "measures": "limited or balanced measures",
    "amounts": "amounts on its pairings",
    "windows": "different windows of a measure",
    "holidays": "holidays in one list",
    "duty_days": "days of carry-ins, duties and history",
    "choices": "pairs of a member and a seat of their base and rank",
    "bid_choices": "pairs of a member and a seat where there are bids",
    "name_length": "characters in one name",
}
_WORK = (pb.ACTIVITY_KIND_CARRY_IN, pb.ACTIVITY_KIND_DUTY)
_DAY_SECONDS = 86_400


def check_size(instance: pb.Instance, limits: Limits) -> None:
    """Reads no row, so it takes no time."""
    for table in TABLES:
        option = f" (--max-{table})" if table in _WITH_AN_OPTION else ""
        rows = len(getattr(instance, table))
        check_count("the instance", rows, limits.rows(table), _ROWS.get(table, table), option)


def check_work(instance: pb.Instance, limits: Limits) -> None:
    """What the rows stand for, which can be far more than their number."""
    most = limits.counts()
    for name, count in work_counts(instance):
        check_count("the instance", count, most[name], _THINGS[name])


def work_counts(instance: pb.Instance) -> Iterator[tuple[str, int]]:
    """Each of `Limits.counts`. One that is cheap comes before any whose cost it bounds."""
    pairings, crew, limits = instance.pairings, instance.crew, instance.limits
    required = [len(pairing.requires) for pairing in pairings]
    yield "pairing_tags", max(required, default=0)
    yield "tag_uses", sum(required) + sum(len(member.qualifications) for member in crew)
    yield "amounts", sum(len(pairing.amounts) for pairing in pairings)
    yield "seats", sum(map(_seats, pairings))
    tags = {tag for pairing in pairings for tag in pairing.requires}
    tags.update(tag for member in crew for tag in member.qualifications)
    yield "tags", len(tags)
    yield "bases", len({pairing.base for pairing in pairings} | {member.base for member in crew})
    yield from _group_counts(instance)

    addressed = Counter(limit.crew for limit in limits)
    applied = [sum(addressed[name] for name in {"", each.id, *each.qualifications}) for each in crew]
    yield "applied_limits", sum(applied)
    yield "member_limits", max(applied, default=0)
    measures = {limit.measure for limit in limits} | {row.measure for row in instance.balance}
    yield "measures", len(measures)
    yield "windows", len({(limit.measure, limit.window) for limit in limits if limit.window})
    lists = (instance.rules.holidays, *(row.holidays.dates for row in instance.base_rules))
    yield "holidays", max(map(len, lists))
    yield "pairing_legs", max(Counter(leg.pairing for leg in instance.legs).values(), default=0)
    worked = sum(_seconds(activity) for activity in instance.activities if activity.kind in _WORK)
    yield "duty_days", (worked + sum(map(_seconds, instance.history))) // _DAY_SECONDS
    names = chain(
        tags,
        measures,
        (name for each in pairings for name in (each.id, each.base, *each.ranks)),
        (name for each in crew for name in (each.id, each.base, each.rank)),
        (limit.name for limit in limits),
    )
    yield "name_length", max(map(len, names), default=0)


def _seats(pairing: pb.Pairing) -> int:
    """A crew_needed that is out of range is a fault of its field, which validation will name."""
    return max(min(pairing.crew_needed, MAX_CREW_NEEDED), len(pairing.ranks), 1)


def _seconds(row: pb.Activity | pb.PastDuty) -> int:
    """A missing time is a fault of its field too."""
    return max(row.end.seconds - row.start.seconds, 0) if row.HasField("start") else 0


def _group_counts(instance: pb.Instance) -> Iterator[tuple[str, int]]:
    seats: Counter[tuple[str, str]] = Counter()
    for pairing in instance.pairings:
        if pairing.ranks:
            seats.update((pairing.base, rank) for rank in pairing.ranks)
        else:
            seats[pairing.base, ""] += _seats(pairing)
    ranked = {base for base, rank in seats if rank}
    groups = [(member.base, member.rank if member.base in ranked else "") for member in instance.crew]
    yield "groups", len({*seats, *groups})
    yield "choices", sum(seats[group] for group in groups)
    bidders = {bid.crew for bid in instance.bids}
    bidding = {group for member, group in zip(instance.crew, groups, strict=True) if member.id in bidders}
    yield "bid_choices", sum(seats[group] for group in groups if group in bidding)


def check_count(whole: str, count: int, limit: int, things: str, option: str = "") -> None:
    if count > limit:
        raise over_limit(f"{whole} has {count:,} {things}: the limit is {limit:,} {things}{option}")


@contextmanager
def within_time(limits: Limits) -> Iterator[None]:
    """For a call that no job stands behind, and that holds a thread which submissions need."""
    try:
        with stop_when(after_working(limits.check_seconds)):
            yield
    except Stopped:
        message = f"the month takes too long to check: the limit is {limits.check_seconds:g} seconds"
        raise over_limit(f"{message}; the command line has none") from None
