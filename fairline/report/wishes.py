"""Bids and their outcomes in words."""

from collections import defaultdict
from datetime import date
from functools import lru_cache

from fairline.report.phrases import WEEKDAYS, day
from fairline_model.awards import Bidding
from fairline_model.instance import Instance
from fairline_model.records import Bid, Wish
from fairline_model.wish_values import parse_weekdays

_SUBJECTS = {
    Wish.PAIRING: "pairing {}",
    Wish.FLIGHT: "flight {}",
    Wish.LAYOVER: "layovers at {}",
    Wish.LENGTH: "{}-day pairings",
    Wish.STARTS_BEFORE: "pairings that start before {}",
    Wish.ENDS_AFTER: "pairings that end after {}",
    Wish.NIGHT: "nights",
}


def wish_text(bid: Bid) -> str:
    """Such as "Avoid layovers at ORD, from Mon 3 Jan"."""
    return _text(bid.wish, bid.value, bid.start, bid.end, bid.points < 0)


def bids_by_member(instance: Instance, bidding: Bidding) -> dict[str, list[tuple[str, int, int, str]]]:
    """Each bid's wish, points, earnings and outcome."""
    bids = defaultdict(list)
    for bid, got in zip(instance.bids, bidding.outcomes, strict=True):
        met = got.earned > 0 if bid.points > 0 else got.earned == 0
        outcome = got.reason or ("Met in full." if met else "Not met.")
        bids[bid.crew].append((wish_text(bid), bid.points, got.earned, outcome))
    return dict(bids)


@lru_cache(maxsize=1 << 14)
def _text(wish: Wish, value: str, start: date | None, end: date | None, avoided: bool) -> str:
    if wish != Wish.OFF:
        subject = _SUBJECTS[wish].format(value)
    elif value:
        subject = f"{' '.join(WEEKDAYS[weekday] for weekday in sorted(parse_weekdays(value)))} off"
    else:
        subject = "time off" if start or end else "the whole month off"
    if start and end:
        subject += f", {day(start)}" + ("" if start == end else f" to {day(end)}")
    elif only := start or end:
        subject += f", {'from' if start else 'until'} {day(only)}"
    return f"Avoid {subject}" if avoided else subject[0].upper() + subject[1:]
