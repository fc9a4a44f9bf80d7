"""The search for inversions, against every re-deal of every two lines."""

import math
from itertools import combinations, islice, permutations
from random import Random

import pytest

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.inversions import Inversion, inversions
from fairline_model.line_audit import audit_line
from fairline_model.records import Bid, Member, Pin, Wish
from fairline_model.redeals.faults import faults_of, is_no_worse
from fairline_model.roster import Assignment
from tests.enumeration import legal_rosters
from tests.model.months import at, rules, trip
from tests.planted import PlantedMonth
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth
from tests.strategies import with_balance, with_bids


def faults(month, crew, roster):
    flown = [each for each in month.pairings if (each.id, crew) in roster]
    return faults_of(*audit_line(month, month.members[crew], flown, month.activities_of(crew)))


def points_after(month, roster, senior, junior, moved):
    """Of both members, or None if the re-deal is not allowed."""
    other = {senior: junior, junior: senior}
    dealt = [Assignment(name, other.get(crew, crew) if name in moved else crew) for name, crew in roster]
    if any(
        pin.pairing in moved and pin.crew in other and (pin.pairing, pin.crew) in roster for pin in month.pins
    ):
        return None
    if not all(is_no_worse(faults(month, crew, dealt), faults(month, crew, roster)) for crew in other):
        return None
    group = month.group_of(month.members[senior])
    before, after = audit(month, roster), audit(month, dealt)
    was, now = (each.ranks.get(group, each.bases[group.base]).inequity for each in (before, after))
    limit = month.at_base(group.base).rules.max_inequity
    if limit is not None and now > max(limit, was) + 1e-9:
        return None
    points = {line.crew: line.points for line in after.lines}
    return points[senior], points[junior]


def best_by_enumeration(month, roster):
    best = {}
    for ours, theirs in permutations(audit(month, roster).lines, 2):
        senior, junior = month.members[ours.crew], month.members[theirs.crew]
        if senior.seniority < junior.seniority and month.group_of(senior) == month.group_of(junior):
            free = sorted(set(ours.pairings) ^ set(theirs.pairings))
            for moved in (each for size in range(len(free)) for each in combinations(free, size + 1)):
                points = points_after(month, roster, senior.id, junior.id, moved)
                if points and points[0] > best.get(senior.id, ours.points):
                    best[senior.id] = points[0]
    return best


def some_roster(month, random):
    """Often a legal one, and otherwise the least faulty of a few."""
    if random.random() < 0.6 and (legal := list(islice(legal_rosters(month), 20))):
        return [Assignment(name, line.crew) for line in random.choice(legal) for name in line.pairings]

    def draw():
        return [
            Assignment(pairing.id, member.id)
            for pairing in month.pairings
            for crew in [[each for each in month.crew if each.base == pairing.base or random.random() < 0.05]]
            for member in random.sample(crew, min(pairing.crew_needed, len(crew)))
        ]

    drawn = [draw() for _ in range(random.choice([1, 8]))]
    return min(drawn, key=lambda roster: len(audit(month, roster).violations))


@pytest.mark.parametrize("kind", [PlantedMonth, RegulatedMonth])
@pytest.mark.parametrize("real", [False, True])
def test_each_seniors_best_exchange_is_that_of_enumeration(kind, real):
    at_fault = set()
    for seed in range(70):
        random = Random(seed)
        month = real_month(kind, random, 7, 3, True) if real else kind(random, True).build(7, 3)
        month = with_bids(with_balance(month, random) if seed % 3 == 0 else month, random)
        roster = some_roster(month, random)
        verdict, found = audit(month, roster), inversions(month, roster)
        assert {each.senior: each.senior_after for each in found} == best_by_enumeration(month, roster), seed
        lines = {line.crew: line for line in verdict.lines}
        for each in found:
            senior, junior = lines[each.senior], lines[each.junior]
            assert set(each.gives) <= set(senior.pairings) - set(junior.pairings)
            assert set(each.takes) <= set(junior.pairings) - set(senior.pairings)
            assert (each.senior_before, each.junior_before) == (senior.points, junior.points)
            after = points_after(month, roster, each.senior, each.junior, each.gives + each.takes)
            assert after == (each.senior_after, each.junior_after)
            at_fault.add(bool(faults(month, each.senior, roster) or faults(month, each.junior, roster)))
    assert at_fault == {False, True}


def two_lines(ann, bob, pins=(), places=(1, 2), **changes):
    """Each line is days with credits. Ann wants the pairing of the 9th, which Bob wants more."""
    lines = {"ann": ann, "bob": bob}
    roster = [Assignment(f"P{day}", crew) for crew, line in lines.items() for day in line]
    pairings = [trip(at(day, 8), at(day, 16), credit, f"P{day}") for day, credit in (ann | bob).items()]
    crew = [Member(name, seniority=place) for name, place in zip(lines, places, strict=True)]
    bids = [Bid("ann", Wish.PAIRING, 5, "P9"), Bid("bob", Wish.PAIRING, 50, "P9")]
    return Instance(rules(**changes), pairings, crew, pins=pins, bids=bids), roster


def exchanges(*lines, **changes):
    return [(each.gives, each.takes) for each in inversions(*two_lines(*lines, **changes))]


def test_an_exchange_may_cost_the_junior_anything_and_moves_no_more_than_it_must():
    month, roster = two_lines({1: 100, 3: 200, 5: 50}, {9: 300, 11: 50}, min_credit=350, max_credit=350)
    points = {"senior_before": 0, "senior_after": 5, "junior_before": 50, "junior_after": 0}
    expected = Inversion(senior="ann", junior="bob", gives=("P1", "P3"), takes=("P9",), **points)
    assert inversions(month, roster) == inversions(month, audit(month, roster)) == (expected,)
    assert inversions(month, roster, bases=["elsewhere"]) == ()


def test_pins_seniority_and_the_stated_inequity_bar_an_exchange():
    assert exchanges({1: 100}, {9: 100}) == exchanges({1: 100}, {9: 100}, max_inequity=math.inf)
    assert exchanges({1: 100}, {9: 100}) == [((), ("P9",))]
    assert exchanges({1: 100}, {9: 100}, max_inequity=0) == [(("P1",), ("P9",))]
    assert exchanges({1: 100}, {9: 100}, pins=[Pin("P9", "bob")]) == []
    assert exchanges({1: 100}, {9: 100}, places=(2, 1)) == []
    assert exchanges({1: 100}, {9: 100}, places=(1, None)) == []


def test_a_line_at_fault_may_stay_so_but_get_no_worse():
    assert exchanges({1: 100}, {9: 100}, min_credit=500) == [(("P1",), ("P9",))]
    assert exchanges({1: 99}, {9: 100}, min_credit=500) == []
    assert exchanges({1: 10, 2: 10, 3: 10}, {9: 10}, max_consecutive_days=2) == [((), ("P9",))]
    pins = [Pin(f"P{day}", "ann") for day in (7, 8)]
    assert exchanges({7: 10, 8: 10}, {9: 10}, pins=pins, max_consecutive_days=2) == []


def test_a_search_that_runs_out_of_time_gives_no_answer():
    with pytest.raises(TimeoutError):
        inversions(*two_lines({1: 100}, {9: 100}), time_limit=-1)
