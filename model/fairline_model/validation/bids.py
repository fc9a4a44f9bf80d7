"""Faults of bids, and of the seniority by which they may be granted."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from fairline_model.records import Bid, Leg, Member, Pairing, Rules, Wish
from fairline_model.stopping import watched
from fairline_model.validation.faults import MAX_SPAN_DAYS, Fault, is_date, is_whole
from fairline_model.validation.times import Problem
from fairline_model.wish_values import parse_clock, parse_weekdays

MAX_BIDS = 5_000  # Of one member.
MAX_BID_DAYS = 366
MAX_SENIORITY = 1_000_000_000
# The kernels hold a seat's points in 32 bits, and each leg may earn all of a member's points.
MAX_POINTS = 10_000_000
MAX_LEGS = 200

_WISHES = frozenset(Wish)
_WISHES_OF_LEGS = frozenset({Wish.FLIGHT, Wish.LAYOVER, Wish.NIGHT})
_NEEDED_VALUES = {
    Wish.PAIRING: "a pairing's id",
    Wish.FLIGHT: "a flight",
    Wish.LAYOVER: "an airport",
    Wish.LENGTH: "a number of days",
    Wish.STARTS_BEFORE: "a time of day such as 08:00",
    Wish.ENDS_AFTER: "a time of day such as 18:00",
}


def bid_faults(
    bids: Sequence[Bid], crew: Collection[str], horizon: Rules | None, lacks_legs: bool
) -> Iterator[Fault]:
    counts: Counter[str] = Counter()
    spent: Counter[str] = Counter()
    for index, bid in enumerate(watched(bids)):
        problems = _wish_problems(bid, lacks_legs)
        if bid.start is not None or bid.end is not None:
            problems += _date_problems(bid, horizon)
        if bid.crew not in crew:
            problems.append(("crew", f"unknown crew member {bid.crew!r}"))
        counts[bid.crew] += 1
        if counts[bid.crew] == MAX_BIDS + 1:
            problems.append(("crew", f"{bid.crew!r} has more than the limit of {MAX_BIDS:,} bids"))
        if not is_whole(bid.points, -MAX_POINTS, MAX_POINTS):
            cause = f"points must be a whole number from {-MAX_POINTS} to {MAX_POINTS}, not {bid.points!r}"
            problems.append(("points", cause))
        else:
            if spent[bid.crew] <= MAX_POINTS < spent[bid.crew] + abs(bid.points):
                cause = f"the points of {bid.crew!r} add up to more than the limit of {MAX_POINTS:,}"
                problems.append(("points", f"{cause}, counting negative ones as positive; scale them down"))
            spent[bid.crew] += abs(bid.points)
        for field, cause in problems:
            yield Fault("bids", index, field, cause)


def _wish_problems(bid: Bid, lacks_legs: bool) -> list[Problem]:
    if not isinstance(bid.wish, str) or bid.wish not in _WISHES:
        return [("wish", f"wish must be one of {', '.join(Wish)}, not {bid.wish!r}")]
    problems = []
    if lacks_legs and bid.wish in _WISHES_OF_LEGS:
        problems.append(("wish", f"the wish {bid.wish} needs legs, and the month has none"))
    if cause := _value_problem(bid.wish, bid.value):
        problems.append(("value", cause))
    return problems


def _value_problem(wish: Wish, value: object) -> str:
    if not isinstance(value, str):
        return f"the value must be text, not {value!r}"
    if not value:
        needed = _NEEDED_VALUES.get(wish)
        return f"the value is empty, and the wish {wish} needs {needed}" if needed else ""
    try:
        _check_value(wish, value)
    except ValueError as error:
        return f"the value {value!r} {error}"
    return ""


def _check_value(wish: Wish, value: str) -> None:
    match wish:
        case Wish.FLIGHT | Wish.PAIRING | Wish.LAYOVER:
            pass
        case Wish.NIGHT:
            raise ValueError("is not wanted: the wish night takes none")
        case Wish.OFF:
            if not parse_weekdays(value):
                raise ValueError("names no weekday such as sat")
        case Wish.LENGTH:
            if not (len(value) < 9 and value.isdecimal() and 1 <= int(value) <= MAX_SPAN_DAYS):
                raise ValueError(f"is not a whole number of days from 1 to {MAX_SPAN_DAYS}")
        case _:
            parse_clock(value)


def _date_problems(bid: Bid, horizon: Rules | None) -> list[Problem]:
    if undated := [
        (field, f"the {field} must be a date such as 2000-01-01, not {_shown(day)}")
        for field, day in (("start", bid.start), ("end", bid.end))
        if day is not None and not is_date(day)
    ]:
        return undated
    if bid.start and bid.end and bid.end < bid.start:
        return [("end", f"the end {bid.end} is before the start {bid.start}")]
    if horizon:
        first = (bid.start or horizon.start).toordinal()
        stop = bid.end.toordinal() + 1 if bid.end else horizon.start.toordinal() + horizon.days
        if stop - first > MAX_BID_DAYS:
            return [("end", f"the bid spans {stop - first} days, and the limit is {MAX_BID_DAYS}")]
    return []


def _shown(day: object) -> str:
    return str(day) if type(day) is date else repr(day)


def long_pairing_faults(pairings: Sequence[Pairing], legs: Sequence[Leg]) -> Iterator[Fault]:
    counts = Counter(leg.pairing for leg in legs)
    for index, pairing in enumerate(pairings):
        if (count := counts[pairing.id]) > MAX_LEGS:
            cause = f"{pairing.id!r} has {count} legs, and the limit in a month with bids is {MAX_LEGS}"
            yield Fault("pairings", index, "id", cause)


def seniority_faults(
    crew: Sequence[Member], pairings: Sequence[Pairing], bases_by_seniority: Collection[str]
) -> Iterator[Fault]:
    ranked = {pairing.base for pairing in pairings if pairing.ranks}
    holders: dict[tuple[str, str, int], Member] = {}
    for index, member in enumerate(crew):
        seniority, is_needed = member.seniority, member.base in bases_by_seniority
        if seniority is None:
            if is_needed:
                cause = f"{member.id!r} has no seniority, which the bid_policy seniority needs"
                yield Fault("crew", index, "seniority", cause)
        elif not is_whole(seniority, 1, MAX_SENIORITY):
            cause = f"seniority must be a whole number from 1 to {MAX_SENIORITY}, not {seniority!r}"
            yield Fault("crew", index, "seniority", cause)
        elif is_needed:
            place = (member.base, member.rank if member.base in ranked else "", seniority)
            if (holder := holders.setdefault(place, member)) is not member:
                cause = f"the seniority {seniority} is repeated: {holder.id!r} has it too"
                yield Fault("crew", index, "seniority", cause)
