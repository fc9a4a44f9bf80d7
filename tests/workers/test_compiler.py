"""The flat arrays, and the tally over them, say what the audit says."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import Member, Pairing
from fairline_workers.problem.arrays import OPEN, eligible_seats
from fairline_workers.problem.compiler import CompiledBase, compile_instance
from fairline_workers.problem.tally import tally
from tests.model.months import at, own, rules, trip
from tests.strategies import instances

CLASHES = {"overlap", "min_rest", "qualification"}


def seat_pairings(month: Instance, base: CompiledBase) -> list[Pairing]:
    by_id = {pairing.id: pairing for pairing in month.pairings}
    return [by_id[name] for name in base.pairings]


def broken_rules(month: Instance, member: Member, pairings: list[Pairing]) -> set[str]:
    """With the member's own pins and activities."""
    pinned = [p for p in month.pairings for pin in month.pins if (pin.pairing, pin.crew) == (p.id, member.id)]
    activities = [activity for activity in month.activities if activity.crew == member.id]
    return {violation.rule for violation in audit_line(month, member, pinned + pairings, activities)[1]}


def own_tasks_fit(month: Instance) -> bool:
    """The arrays say nothing of clashes among what a member already has."""
    return not any(broken_rules(month, member, []) & CLASHES for member in month.crew)


@given(instances())
def test_seats_are_the_unpinned_places_in_order_of_start(month: Instance) -> None:
    (base,) = compile_instance(month)
    places = [pairing.id for pairing in month.pairings for _ in range(pairing.crew_needed)]
    assert sorted([*base.pairings, *(pin.pairing for pin in month.pins)]) == sorted(places)
    starts = [month.calendar.minute(pairing.start) for pairing in seat_pairings(month, base)]
    assert starts == sorted(starts)


@given(instances())
def test_masks_hold_the_days_touched(month: Instance) -> None:
    (base,) = compile_instance(month)
    seats, horizon = base.problem.seats, base.problem.horizon
    first = (horizon & -horizon).bit_length() - 1
    assert horizon == (2**month.rules.days - 1) << first
    for seat, pairing in enumerate(seat_pairings(month, base)):
        bits = [first + day for day in month.calendar.days_touched(pairing)]
        assert seats.days[seat] == sum(1 << bit for bit in bits)
        assert (seats.first_day[seat], seats.last_day[seat]) == (bits[0], bits[-1])


@given(instances())
def test_follower_is_where_overlap_and_rest_end(month: Instance) -> None:
    (base,) = compile_instance(month)
    newcomer = Member("newcomer", qualifications=frozenset("ab"))
    for (p, earlier), (q, later) in combinations(enumerate(seat_pairings(month, base)), 2):
        clash = bool(broken_rules(month, newcomer, [earlier, later]) & CLASHES)
        assert (q < base.problem.seats.follower[p]) == clash


@settings(max_examples=150)
@given(instances())
def test_eligible_seats_are_those_that_clash_with_nothing_fixed(month: Instance) -> None:
    assume(own_tasks_fit(month))
    (base,) = compile_instance(month)
    for member, crew_class in zip(month.crew, base.problem.member_class, strict=True):
        expected = [not broken_rules(month, member, [p]) & CLASHES for p in seat_pairings(month, base)]
        assert eligible_seats(base.problem, crew_class).tolist() == expected


@settings(max_examples=150)
@given(instances(), st.randoms(use_true_random=True))
def test_tally_equals_the_audit(month: Instance, random: Random) -> None:
    assume(all(broken_rules(month, member, []) <= {"min_credit"} for member in month.crew))
    (base,) = compile_instance(month)
    owner = np.full(len(base.pairings), OPEN)
    flies: list[list[Pairing]] = [[] for _ in month.crew]
    for seat, pairing in enumerate(seat_pairings(month, base)):
        for index in random.sample(range(len(month.crew)), len(month.crew)):
            if not broken_rules(month, month.crew[index], [*flies[index], pairing]) & CLASHES:
                owner[seat] = index
                flies[index].append(pairing)
                break
    totals = tally(base.problem, owner)
    verdict = audit(month, [*base.assignments(owner), *((pin.pairing, pin.crew) for pin in month.pins)])
    assert totals.credit.tolist() == [line.credit for line in verdict.lines]
    assert totals.days_off.tolist() == [line.days_off for line in verdict.lines]
    assert totals.inequity == pytest.approx(verdict.equity.inequity, abs=1e-6)
    assert totals.open_seats == len(verdict.uncovered)
    outside = {violation.crew for violation in verdict.violations}
    assert totals.outside_limits.tolist() == [member.id in outside for member in month.crew]
    if not totals.open_seats:
        assert base.problem.mean_credit == pytest.approx(verdict.equity.credit_mean)


def test_members_alike_share_a_class_and_bases_stay_apart() -> None:
    crew = [Member(name, "YUL") for name in ("ann", "bob", "cy")]
    crew += [replace(crew[1], id="di", qualifications=frozenset({"unused"})), Member("ed", "YYZ")]
    pairings = [trip(at(5), at(6), name=base, base=base) for base in ("YYZ", "YUL")]
    yul, yyz = compile_instance(Instance(rules(), pairings, crew, [own("vacation", at(9), at(12))]))
    assert (yul.pairings, yyz.pairings, yyz.members) == (("YUL",), ("YYZ",), ("ed",))
    assert yul.problem.member_class.tolist() == [0, 1, 1, 1]
    assert yul.problem.classes.size.tolist() == [1, 3]


def test_the_longest_span_fits_a_signed_word() -> None:
    month = Instance(rules(days=63), [trip(at(63), at(64))], [Member("ann")])
    (base,) = compile_instance(month)
    assert base.problem.seats.days.tolist() == [2**62]
    assert tally(base.problem, np.array([0])).days_off.tolist() == [62]
