"""Months at the service's default limits, each shaped to make the work as large as its limits allow."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import cycle
from random import Random
from typing import NamedTuple

from fairline_coordinator.service.limits import Limits
from fairline_model.instance import Instance
from fairline_model.records import (
    Activity,
    ActivityKind,
    Balance,
    BaseRules,
    Bid,
    CrewGroup,
    LedgerEntry,
    Leg,
    Limit,
    Member,
    Pairing,
    PastDuty,
    Pin,
    Regulation,
    Rules,
    Wish,
)
from fairline_model.roster import Assignment, Roster

MOST = Limits()
_RULES = Rules(date(2000, 1, 1), 31, min_credit=0)
_REGULATED = replace(_RULES, regulation=Regulation.FAR117)
_LENGTH = 600  # Minutes, of every pairing.


class Case(NamedTuple):
    """The month `reaches` those limits exactly."""

    build: Callable[[], Instance]
    reaches: tuple[str, ...]


def _at(minute: int) -> datetime:
    return datetime(2000, 1, 1) + timedelta(minutes=minute)


def _pairings(count: int, bases: int = 1) -> list[Pairing]:
    starts = (number * 30 * 1440 // count for number in range(count))
    return [
        Pairing(f"p{number}", _at(start), _at(start + _LENGTH), 200, f"b{number % bases}")
        for number, start in enumerate(starts)
    ]


def _crew(count: int, bases: int = 1) -> list[Member]:
    return [Member(f"m{number}", f"b{number % bases}") for number in range(count)]


def _legs(pairing: Pairing, count: int, minutes: int) -> list[Leg]:
    times = [pairing.start + timedelta(minutes=minutes * number) for number in range(count + 1)]
    return [Leg(pairing.id, str(number), "A", "B", *times[number : number + 2]) for number in range(count)]


def _bases() -> Instance:
    pairings = [
        replace(each, ranks=("CA", "CA", "FO", "FO", "FO")) for each in _pairings(MOST.pairings, MOST.bases)
    ]
    crew = [
        replace(each, rank="CA" if number // MOST.bases % 5 < 2 else "FO")
        for number, each in enumerate(_crew(MOST.crew, MOST.bases))
    ]
    holidays = tuple(_RULES.start + timedelta(days=day) for day in range(MOST.holidays))
    own = [BaseRules(f"b{number}", max_credit=5100 + number) for number in range(MOST.base_rules)]
    return Instance(replace(_RULES, holidays=holidays), pairings, crew, base_rules=own)


def _tags() -> Instance:
    random, tags = Random(0), [f"t{number}" for number in range(MOST.tags)]
    sizes = [MOST.pairing_tags, *[1] * (MOST.pairing_tags - 2), *[2] * MOST.pairings]
    pairings = [
        replace(each, requires=frozenset(random.sample(tags, size)))
        for each, size in zip(_pairings(MOST.pairings), sizes, strict=False)
    ]
    held = (MOST.tag_uses - 2 * MOST.pairings) // MOST.crew
    crew = [replace(each, qualifications=frozenset(random.sample(tags, held))) for each in _crew(MOST.crew)]
    return Instance(_RULES, pairings, crew)


def _legs_month() -> Instance:
    first, *others = _pairings((MOST.legs - MOST.pairing_legs) // 10 + 1, 20)
    first = replace(first, end=first.start + timedelta(minutes=MOST.pairing_legs))
    legs = [*_legs(first, MOST.pairing_legs, 1), *(leg for each in others for leg in _legs(each, 10, 30))]
    return Instance(_REGULATED, [first, *others], _crew(10_000, 20), legs=legs)


def _history() -> Instance:
    """Half of it is one member's."""
    pairings, crew = _pairings(10_000), _crew(2000)
    starts = [("m0", -120 * (row + 1)) for row in range(MOST.history // 2)]
    starts += [(crew[1 + row % 1000].id, -1440 * (row // 1000 + 1)) for row in range(MOST.history // 2)]
    history = [PastDuty(name, _at(start), _at(start + 60), 30) for name, start in starts]
    legs = [leg for each in pairings for leg in _legs(each, 1, 60)]
    return Instance(replace(_RULES, regulation=Regulation.EASA), pairings, crew, legs=legs, history=history)


def _limits() -> Instance:
    """Every least is missed."""
    names = [f"own{number}" for number in range(MOST.measures - 1)]
    pairings = [replace(each, amounts=dict.fromkeys(names, 1.0)) for each in _pairings(10_000, 10)]
    crew = _crew(MOST.applied_limits // MOST.member_limits, 10)
    own = MOST.limits // len(crew) - 1
    limits = [Limit("block", 6000, f"{100 + number}h") for number in range(MOST.windows)]
    limits += [
        Limit(name, least=50) for name, _ in zip(cycle(names), range(MOST.member_limits - own - len(limits)))
    ]
    limits += [Limit(name, 99, crew=each.id) for each in crew for name in names[:own]]
    legs = [leg for each in pairings for leg in _legs(each, 1, 60)]
    return Instance(_RULES, pairings, crew, legs=legs, limits=limits)


def _own_limits() -> Instance:
    crew = _crew(MOST.crew, 20)
    rows = range(MOST.limits // len(crew))
    limits = [Limit("days", 6 + row, f"{7 + row}d", crew=each.id) for each in crew for row in rows]
    return Instance(_RULES, _pairings(20_000, 20), crew, limits=limits)


def _ledger() -> Instance:
    names = [f"own{number}" for number in range(MOST.balance)]
    amounts = dict.fromkeys(names, 1.5)
    pairings = [replace(each, amounts=amounts) for each in _pairings(MOST.amounts // len(names), 20)]
    crew = _crew(MOST.crew, 20)
    ledger = [LedgerEntry(each.id, name, 1.0) for each in crew for name in ("credit", "days_off", *names)]
    return Instance(_RULES, pairings, crew, balance=[Balance(name, 1) for name in names], ledger=ledger)


def _bids() -> Instance:
    """Most differ from all others, and many meet thousands of pairings."""
    random, crew = Random(0), _crew(5000)
    pairings = _pairings(MOST.bid_choices // len(crew))

    def bid(member: Member, number: int) -> Bid:
        first = _RULES.start + timedelta(days=random.randrange(28))
        dates = first, first + timedelta(days=random.randrange(4))
        if number % 100 == 0:
            return Bid(
                member.id, Wish.ENDS_AFTER, -5, f"{random.randrange(24)}:{random.randrange(60):02}", *dates
            )
        if number % 2:
            return Bid(member.id, Wish.OFF, 10, "", *dates)
        return Bid(member.id, Wish.PAIRING, 10, random.choice(pairings).id)

    bids = [bid(member, number) for member in crew for number in range(MOST.bids // len(crew))]
    return Instance(_RULES, pairings, crew, bids=bids)


def _pins() -> Instance:
    """Five members are pinned to everything."""
    crew = _crew(MOST.seats // MOST.pairings)
    pairings = [replace(each, crew_needed=len(crew)) for each in _pairings(MOST.pairings)]
    return Instance(_RULES, pairings, crew, pins=[Pin(each.id, one.id) for each in pairings for one in crew])


def _activities() -> Instance:
    """All are one member's, at once."""
    length = MOST.duty_days // MOST.activities * 1440
    duties = [
        Activity("m0", ActivityKind.DUTY, _at(row % 20_000), _at(row % 20_000 + length))
        for row in range(MOST.activities)
    ]
    pairings = [replace(each, id=each.id.ljust(MOST.name_length, "x")) for each in _pairings(10_000)]
    return Instance(_RULES, pairings, _crew(1000), duties)


CASES = {
    "bases": Case(_bases, ("pairings", "seats", "crew", "bases", "base_rules", "groups", "holidays")),
    "tags": Case(_tags, ("tags", "tag_uses", "pairing_tags", "choices")),
    "legs": Case(_legs_month, ("legs", "pairing_legs")),
    "history": Case(_history, ("history",)),
    "applied_limits": Case(_limits, ("applied_limits", "member_limits", "measures", "windows")),
    "limits": Case(_own_limits, ("limits",)),
    "ledger": Case(_ledger, ("ledger", "balance", "amounts")),
    "bids": Case(_bids, ("bids", "bid_choices")),
    "pins": Case(_pins, ("pins",)),
    "activities": Case(_activities, ("activities", "duty_days", "name_length")),
}


def dealt_in_turn(month: Instance) -> Roster:
    """With no regard for the rules. One pairing in a hundred stays open."""
    members: dict[CrewGroup, list[str]] = defaultdict(list)
    for member in month.crew:
        members[month.group_of(member)].append(member.id)
    turns = {group: cycle(names) for group, names in members.items()}
    return [
        Assignment(pairing.id, next(turns[CrewGroup(pairing.base, rank)]))
        for number, pairing in enumerate(month.pairings)
        if number % 100
        for rank in pairing.seat_ranks
    ]
