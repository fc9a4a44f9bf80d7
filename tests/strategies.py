"""Small random months whose rules bind."""

import math
from dataclasses import replace
from datetime import timedelta
from random import Random

from hypothesis import strategies as st

from fairline_model.instance import Instance
from fairline_model.records import Balance, Bid, BidPolicy, LedgerEntry, Wish
from tests.planted import PlantedMonth
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth


def instances(
    max_pairings: int = 7,
    max_crew: int = 3,
    extensions: bool = True,
    regulated: bool = False,
    real: bool = False,
) -> st.SearchStrategy[Instance]:
    """Valid instances, most of which have a complete legal roster.

    `extensions` adds duties, granted days off, several seats, qualifications, part time, pins and time zones.
    `regulated` adds legs, history, limits, `rest_after`, days off together and the regulations.
    `real` adds ranks, absences, clashing activities, pins that break rules, and a second base with its own
    rules. Without it there is one base.
    """
    month = RegulatedMonth if regulated else PlantedMonth
    if real:
        return st.randoms(use_true_random=True).map(
            lambda random: real_month(month, random, max_pairings, max_crew, extensions)
        )
    return st.randoms(use_true_random=True).map(
        lambda random: month(random, extensions).build(max_pairings, max_crew)
    )


def balanced(months: st.SearchStrategy[Instance]) -> st.SearchStrategy[Instance]:
    """The same months with balanced measures, a planner's own among them, and often a ledger."""
    return st.builds(with_balance, months, st.randoms(use_true_random=True))


def with_balance(month: Instance, random: Random) -> Instance:
    weights = {"weekend_days": 60, "days": 20, "holidays": 200, "away": 0.1, "pairings": 100}
    weights |= {"nights": 60, "block": 0.5} if month.legs else {}
    weights |= {"quality": 80} if month.pairings else {}
    chosen = random.sample(sorted(weights), random.randint(0, 3))
    scales = {"credit": 100, "days_off": 1} | {name: 100 / weights[name] for name in chosen}
    ledger = [
        LedgerEntry(crew, name, round(random.uniform(-2, 2) * scale, random.choice([0, 3])))
        for crew in (*month.members, "a leaver")
        for name, scale in scales.items()
        if random.random() < 0.6
    ]
    start = month.rules.start
    return replace(
        month,
        rules=replace(month.rules, holidays=month.rules.holidays or (start, start + timedelta(3))),
        pairings=[
            replace(each, amounts={**each.amounts, "quality": random.choice([0, 1, 1, 0.5, -2])})
            for each in month.pairings
        ],
        balance=[Balance(name, weights[name] * random.choice([0, 1, 1, 1, 5])) for name in chosen],
        ledger=ledger if random.random() < 0.6 else (),
    )


def bidding(months: st.SearchStrategy[Instance]) -> st.SearchStrategy[Instance]:
    """The same months with bids, seniority, the policy fair or total, and some limit on inequity."""
    return st.builds(with_bids, months, st.randoms(use_true_random=True))


def with_bids(month: Instance, random: Random) -> Instance:
    """The first member always bids. Wishes that need legs come only in a month that has them."""
    places = random.sample(range(1, 3 * len(month.crew) + 1), len(month.crew))
    bids = [
        _bid(month, member.id, random)
        for row, member in enumerate(month.crew)
        for _ in range(random.choice([1, 2, 3, 5] + [0] * bool(row)))
    ]
    random.shuffle(bids)
    return replace(
        month,
        rules=replace(
            month.rules,
            bid_policy=random.choice([BidPolicy.FAIR, BidPolicy.TOTAL]),
            max_inequity=random.choice([None, None, 0, 60, 200, math.inf, math.inf]),
        ),
        crew=[replace(member, seniority=place) for member, place in zip(month.crew, places, strict=True)],
        bids=bids,
    )


def _bid(month: Instance, crew: str, random: Random) -> Bid:
    clocks = ["00:00", "03:00", "04:00", "08:00", "12:00", "18:30", "24:00"]
    values = {
        Wish.OFF: ["", "", "", "sat sun", "mon", "tue wed fri", "sun mon"],
        Wish.PAIRING: [each.id for each in month.pairings] or ["none such"],
        Wish.LENGTH: ["1", "1", "2", "2", "3"],
        Wish.STARTS_BEFORE: clocks + [f"{each.start:%H:%M}" for each in month.pairings],
        Wish.ENDS_AFTER: clocks + [f"{each.end:%H:%M}" for each in month.pairings],
    }
    if month.legs:
        values[Wish.FLIGHT] = [leg.flight for leg in month.legs]
        values[Wish.LAYOVER] = [leg.destination for leg in month.legs]
        values[Wish.NIGHT] = [""]
    wish = random.choice([Wish.OFF, Wish.PAIRING, *values])
    value, start, end = random.choice(values[wish]), None, None
    if random.random() < (0.9 if wish == Wish.OFF and not value else 0.3):
        start = month.rules.start + timedelta(random.randint(-2, month.rules.days + 1))
        end = start + timedelta(random.choice([0, 0, 1, 2, 6]))
        if random.random() < 0.2:
            inside = month.rules.start + timedelta(random.randrange(month.rules.days))
            start, end = random.choice([(inside, None), (None, inside)])
    return Bid(crew, wish, random.choice([1, 2, 5, 10, 30, -1, -4, -20]), value, start, end)
