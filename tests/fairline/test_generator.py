import math
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairline.generator import generate
from fairline.generator.easing import deal
from fairline.generator.portable_random import PortableRandom
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import Limit, Member, Pairing, Regulation
from tests.enumeration import assignments, optimum
from tests.fairline.folders import run
from tests.model.months import at, rules, trip
from tests.strategies import instances

EXAMPLE = Path(__file__).parents[2] / "examples" / "month"


@pytest.fixture(scope="module")
def month() -> Instance:
    return generate(2924, 5)


def minutes(task) -> float:
    return (task.end - task.start) / timedelta(minutes=1)


def own_faults(month: Instance) -> set[str]:
    return {violation.rule for violation in audit(month, []).violations} - {"uncovered", "min_credit"}


def test_the_example_is_what_its_documented_command_gives(tmp_path: Path) -> None:
    command = "generate --pairings 300 --seed 1 --regulation far117 --bids --out"
    assert f"fairline {command} " in (EXAMPLE.parent / "README.md").read_text()
    assert run(*command.split(), tmp_path).exit_code == 0
    fresh, bundled = (
        {path.name: path.read_text() for path in folder.glob("[!.]*")} for folder in (tmp_path, EXAMPLE)
    )
    del bundled["limits.csv"], bundled["balance.csv"]  # Written by hand.
    assert fresh == bundled


def test_the_seed_decides_the_month() -> None:
    assert generate(40, 1) == generate(40, 1) != generate(40, 2)


def test_crew_size_aims_just_under_4500_minutes(month: Instance) -> None:
    credit = sum(p.credit for p in month.pairings) + sum(line.credit for line in audit(month, []).lines)
    assert (len(month.pairings), len(month.crew)) == (2924, math.ceil(credit / 4500))


def test_vacations_follow_the_recipe(month: Instance) -> None:
    vacations = [task for task in month.activities if task.kind == "vacation"]
    each = len(month.crew) * 21 // (24 * 12)
    assert Counter(minutes(task) / 1440 for task in vacations) == {3: each, 7: each, 14: each}
    assert all(at(1) <= task.start and task.end <= at(32) for task in vacations)
    away = {task.crew for task in vacations}
    assert len(away) == 3 * each
    assert sum(task.crew in away for task in month.activities if task.kind == "carry_in") == 3 * each // 4
    assert not own_faults(month)


def test_carry_ins_follow_the_recipe(month: Instance) -> None:
    carry_ins = [task for task in month.activities if task.kind == "carry_in"]
    in_progress = mean(sum(p.start < at(day) < p.end for p in month.pairings) for day in range(11, 22))
    assert len({task.crew for task in carry_ins}) == len(carry_ins) == round(in_progress)
    assert {task.start for task in carry_ins} == {at(1)}
    duration = mean(map(minutes, month.pairings))
    assert mean(map(minutes, carry_ins)) == pytest.approx(duration / 2, rel=0.15)
    rate = mean(pairing.credit for pairing in month.pairings) / duration
    assert all(abs(task.credit - rate * minutes(task)) <= 0.5 for task in carry_ins)


def shape(pairings: list[Pairing]) -> dict[str, float]:
    days = [((p.end - timedelta(minutes=1)).date() - p.start.date()).days + 1 for p in pairings]
    ends = Counter(p.end.hour for p in pairings)
    return {
        **{f"{length} days": days.count(length) / len(days) for length in range(1, 6)},
        **{
            f"leaves from {hour}": mean(hour <= p.start.hour < hour + 6 for p in pairings)
            for hour in (0, 6, 12, 18)
        },
        "credit per day, in 5 hours": sum(p.credit for p in pairings) / sum(days) / 300,
        "credit per minute": sum(p.credit for p in pairings) / sum(map(minutes, pairings)),
        "same-day connections": mean(sum(ends[h] for h in range(p.start.hour - 12)) for p in pairings)
        / len(days),
    }


def test_synthetic_pairings_are_shaped_like_real_ones(month: Instance, shared_data: Path) -> None:
    rows = (shared_data / "instances/ladder-2924/pairings.csv").read_text().splitlines()[1:]
    real = [
        Pairing(name, datetime.fromisoformat(start), datetime.fromisoformat(end), int(credit))
        for name, start, end, credit in (row.split(",") for row in rows)
    ]
    assert shape(list(month.pairings)) == pytest.approx(shape(real), abs=0.06)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("pairings", [1, 2, 3, 5, 7])
def test_a_tiny_month_has_a_legal_roster(pairings: int, seed: int) -> None:
    assert optimum(generate(pairings, seed)) is not None


@pytest.mark.parametrize("pairings", [12, 30, 60, 121, 300])
def test_a_small_month_has_a_legal_roster(pairings: int) -> None:
    month, random = generate(pairings, 1), PortableRandom(0)
    floorless = replace(month, rules=replace(month.rules, min_credit=0))
    assert month.rules.min_credit >= (3900 if pairings >= 60 else 2400)
    assert any(audit(month, assignments(deal(floorless, random) or [])).legal for _ in range(30))


def test_a_sample_is_one_base_under_the_rules_of_its_source(month: Instance) -> None:
    spread = [replace(pairing, base=f"B{pairing.credit % 3}") for pairing in month.pairings]
    source = Instance(rules(min_rest=600), spread, [Member("ann", "B0")])
    sample = generate(300, 1, source)
    assert (sample.rules, sample.bases, len(sample.pairings)) == (source.rules, ("",), 300)
    assert set(sample.pairings) <= set(month.pairings)
    assert (
        4400
        < sum(p.credit for p in sample.pairings) / len(sample.crew) + audit(sample, []).equity.credit_mean
        <= 4500
    )
    assert sample.pairings != generate(300, 2, source).pairings


def test_a_sample_larger_than_its_source_repeats_it_evenly() -> None:
    source = generate(100, 1)
    copies = Counter(pairing.id.rpartition("-")[0] for pairing in generate(250, 1, source).pairings)
    assert set(copies) == {pairing.id for pairing in source.pairings}
    assert Counter(copies.values()) == {2: 50, 3: 50}


@given(instances(), st.sampled_from([1, 4, 130]))
def test_any_source_gives_a_month_whose_crew_are_qualified_and_free_of_faults(
    source: Instance, size: int
) -> None:
    if not source.pairings or not source.rules.max_credit:
        with pytest.raises(ValueError, match="the instance to sample from has"):
            generate(size, 0, source)
        return
    sample = generate(size, 0, source)
    assert len(sample.pairings) == size
    assert all(pairing.requires <= sample.crew[-1].qualifications for pairing in sample.pairings)
    assert own_faults(sample) <= (
        {"min_days_off"} if source.rules.min_days_off > source.rules.days else set()
    )


def test_a_pairing_that_nobody_could_fly_adds_no_crew() -> None:
    sample = generate(1, 0, Instance(rules(), [trip(at(1), at(9))], []))
    assert (len(sample.crew), optimum(sample)) == (1, None)


@pytest.mark.parametrize(
    ("pairings", "seed", "word"),
    [(0, 1, "pairings"), (-3, 1, "pairings"), (10**9, 1, "pairings"), (2.5, 1, "pairings"), (5, -1, "seed")],
)
def test_unusable_arguments_are_named(pairings, seed, word) -> None:
    with pytest.raises(ValueError, match=f"{word} must be from"):
        generate(pairings, seed)


def test_legs_make_round_trips_of_flyable_duty_periods(month: Instance) -> None:
    for pairing in month.pairings:
        periods = month.duty_periods[pairing.id]
        legs = [leg for period in periods for leg in period.legs]
        assert [*(leg.origin for leg in legs), "HUB"] == ["HUB", *(leg.destination for leg in legs)]
        assert all(leg.origin != leg.destination and minutes(leg) >= 15 for leg in legs)
        assert (legs[0].report, legs[-1].release) == (pairing.start, pairing.end)
        assert sum(map(minutes, legs)) <= pairing.credit
        assert all(period.end - period.start <= 14 * 60 for period in periods)
        assert all(after.start - before.end >= 10 * 60 for before, after in pairwise(periods))


def test_history_keeps_the_limits_and_leaves_room_for_flying(month: Instance) -> None:
    regulated = replace(month, rules=replace(month.rules, regulation=Regulation.FAR117, min_credit=0))
    early = next(each for each in month.pairings if each.start >= at(5) and minutes(each) < 600)
    for member in month.crew:
        past = [duty for duty in month.history_of(member.id) if duty.end <= at(1)]
        assert 20 * 60 < sum(duty.block for duty in past) <= 100 * 60
        for first in past:
            week = [duty for duty in past if first.start <= duty.start < first.start + timedelta(days=7)]
            assert sum(map(minutes, week)) <= 60 * 60
        assert not audit_line(regulated, member, [early], ())[1]


@pytest.mark.parametrize("regulation", Regulation)
def test_a_month_under_a_regulation_has_a_legal_roster(regulation: Regulation) -> None:
    month, random = generate(40, 1, regulation=regulation), PortableRandom(0)
    assert (month.rules.regulation, month.pairings) == (regulation, generate(40, 1).pairings)
    floorless = replace(month, rules=replace(month.rules, min_credit=0))
    assert any(audit(month, assignments(deal(floorless, random) or [])).legal for _ in range(30))


def test_a_sample_keeps_the_legs_the_regulation_and_the_limits_of_everybody() -> None:
    limits = [Limit("block", 2000, "168h"), Limit("pairings", least=1), Limit("nights", 0, crew="P0001")]
    source = replace(generate(130, 1, regulation=Regulation.FAR117), limits=limits)
    sample = generate(140, 1, source)
    assert (sample.rules, list(sample.limits)) == (source.rules, limits[:2])
    for name, periods in sample.duty_periods.items():
        original = source.duty_periods[name.rpartition("-")[0]]
        assert [period.flights for period in periods] == [period.flights for period in original]
    assert {duty.crew for duty in sample.history} == {member.id for member in sample.crew}


def test_a_regulation_needs_a_source_with_legs() -> None:
    with pytest.raises(ValueError, match="have no legs, which easa needs"):
        generate(1, 0, Instance(rules(), [trip(at(1), at(2))], []), Regulation.EASA)
