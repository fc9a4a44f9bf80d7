"""Small random months whose rules bind."""

from dataclasses import replace
from datetime import timedelta
from random import Random

from hypothesis import strategies as st

from fairline_model.instance import Instance
from fairline_model.records import Balance, LedgerEntry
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
