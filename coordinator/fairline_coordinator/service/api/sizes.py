"""Refuses a month that is too large, before any time is spent on validating it."""

from collections import Counter

from fairline_coordinator.service.errors import over_limit
from fairline_coordinator.service.limits import Limits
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


def check_size(instance: pb.Instance, limits: Limits) -> None:
    """Reads no row, so it takes no time."""
    for table in TABLES:
        option = f" (--max-{table})" if table in _WITH_AN_OPTION else ""
        rows = len(getattr(instance, table))
        check_count("the instance", rows, limits.rows(table), _ROWS.get(table, table), option)


def check_work(instance: pb.Instance, limits: Limits) -> None:
    """What the rows stand for, which can be far more than their number."""
    # A crew_needed that is out of range is a fault of its field, which validation will name.
    seats = sum(
        min(max(pairing.crew_needed, len(pairing.ranks), 1), MAX_CREW_NEEDED) for pairing in instance.pairings
    )
    check_count("the instance", seats, limits.seats, "seats")
    addressed = Counter(limit.crew for limit in instance.limits)
    applied = sum(
        addressed[name] for member in instance.crew for name in {"", member.id, *member.qualifications}
    )
    check_count("the instance", applied, limits.applied_limits, "limits on single members")


def check_count(whole: str, count: int, limit: int, things: str, option: str = "") -> None:
    if count > limit:
        raise over_limit(f"{whole} has {count:,} {things}: the limit is {limit:,} {things}{option}")
