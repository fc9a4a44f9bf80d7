"""Strict seniority against enumeration, and against the audit's own search for inversions."""

import threading
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from fairline.generator import generate
from fairline_coordinator.solver.bidding.ceilings import prove_ceilings
from fairline_coordinator.solver.bidding.extremes import find_extremes
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.parameters.seniority import SeniorityParameters
from fairline_model.instance import Instance
from fairline_model.inversions import inversions
from fairline_model.progress import Stage
from fairline_model.records import Bid, BidPolicy, Member, Wish
from fairline_model.result import Status
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.search.inversions import InversionTask
from tests.coordinator.solving import searching, solved
from tests.coordinator.test_bids import contested, under
from tests.enumeration import assignments, bid_optimum, legal_rosters, points_by_seniority
from tests.model.bid_oracle import bid_month
from tests.model.months import at, rules, trip
from tests.strategies import with_bids

SENIORITY = BidPolicy.SENIORITY


@pytest.mark.parametrize("number", range(18))
def test_points_equal_the_lexicographic_optimum_and_no_ceiling_is_below_it(number):
    month = under(bid_month(contested()[number]), bid_policy=SENIORITY)
    result = solved(month)
    best = bid_optimum(month, SENIORITY, result.bids.inequity_limits)
    assert points_by_seniority(month, result.audit.lines) == best
    assert all(award.ceiling is None or award.ceiling >= award.points for award in result.bids.awards)
    assert all(note.startswith("The fairest roster found") for note in result.notes)


@pytest.mark.parametrize("number", range(18))
def test_the_kernel_finds_the_members_who_could_gain_as_the_audit_does(number):
    month = under(bid_month(contested()[number]), bid_policy=SENIORITY, max_inequity=None)
    pins = {(pin.pairing, pin.crew) for pin in month.pins}
    for lines in list(legal_rosters(month))[:6]:
        roster, gaining = assignments(lines), set()
        for base in compile_instance(month):
            owner = base.owner([seat for seat in roster if seat not in pins])
            order = np.argsort([month.members[crew].seniority for crew in base.members])
            found = InversionTask(owner, order, list(range(len(order))), False, 64).run(base.problem)
            gaining |= {base.members[member] for member, redeals in zip(order, found, strict=True) if redeals}
        assert gaining == {each.senior for each in inversions(month, roster)}


def test_a_senior_keeps_their_points_but_gives_way_on_the_line():
    pairings = [trip(at(5, 8), at(5, 16), name=name) for name in "ABC"]
    crew = [Member(name, seniority=number) for name, number in (("cy", 9), ("ann", 2), ("bob", 5))]
    for wanted, other in ("AB", "BA"):
        bids = [Bid("ann", Wish.PAIRING, 10, name) for name in "AB"] + [Bid("bob", Wish.PAIRING, 1, wanted)]
        result = solved(Instance(rules(bid_policy=SENIORITY), pairings, crew, bids=bids))
        assert dict(result.roster) == {wanted: "bob", other: "ann", "C": "cy"}
        assert all(award.proven for award in result.bids.awards)


def test_among_rosters_with_the_same_points_the_fairer_is_chosen():
    pairings = [trip(at(day, 8), at(day, 16), 300, f"P{day}") for day in range(2, 20, 2)]
    crew = [Member(name, seniority=number) for number, name in enumerate(("ann", "bob", "cy"), start=1)]
    result = solved(
        Instance(rules(bid_policy=SENIORITY), pairings, crew, bids=[Bid("cy", Wish.PAIRING, 5, "P2")])
    )
    assert (result.audit.points, result.inequity) == (5, 0)


@pytest.fixture(scope="module")
def larger():
    return under(with_bids(generate(70, seed=4), Random(1)), bid_policy=SENIORITY, max_inequity=None)


def test_no_inversion_is_left_even_with_no_annealing(larger):
    lazy = Parameters(seniority=SeniorityParameters(epochs_per_member=0, epochs_for_the_first=0))
    assert inversions(larger, solved(replace(larger, bids=())).roster)
    result = solved(larger, parameters=lazy)
    assert (result.status, result.notes, inversions(larger, result.roster)) == (Status.COMPLETE, (), ())


def test_a_search_that_is_cut_short_says_that_inversions_may_remain(larger):
    stop = threading.Event()
    result = solved(larger, stop=stop, on_progress=lambda event: event.stage == Stage.BIDDING and stop.set())
    assert result.status == Status.COMPLETE
    assert "may still gain" in result.notes[0]


@pytest.mark.parametrize("number", range(18))
def test_ceilings_hold_for_any_roster_given_the_points_of_the_seniors(number):
    month = under(bid_month(contested()[number]), bid_policy=SENIORITY, max_inequity=None)
    rosters, pins = list(legal_rosters(month)), {(pin.pairing, pin.crew) for pin in month.pins}
    points = [{line.crew: line.points for line in lines} for lines in rosters]
    for base in compile_instance(month):
        order = np.argsort([month.members[crew].seniority for crew in base.members])
        wishes, classes = base.problem.wishes, base.problem.member_class
        for lines, given in list(zip(rosters, points, strict=True))[:4]:
            with searching(base.problem) as search:
                search.offer(base.owner([seat for seat in assignments(lines) if seat not in pins]))
                standing = Standing(base.problem, SENIORITY, find_extremes(search))
                standing.ceilings = standing.best[classes].astype(np.int64)
                list(prove_ceilings(search, standing, order))
            ceilings = standing.ceilings * wishes.class_unit[classes] + wishes.class_certain[classes]
            for place, member in enumerate(order):
                seniors = [base.members[each] for each in order[:place]]
                kept = (each for each in points if all(each[crew] >= given[crew] for crew in seniors))
                assert ceilings[member] >= max(each[base.members[member]] for each in kept)


def test_a_junior_is_proven_when_two_seniors_need_two_pairings_between_them():
    pairings = [trip(at(5, 8), at(5, 16), name=name) for name in "ABC"]
    crew = [Member(name, seniority=number) for number, name in enumerate(("ann", "bob", "cy"), start=1)]
    bids = [Bid(member.id, Wish.PAIRING, 10, name) for member in crew for name in "AB"]
    awards = solved(Instance(rules(bid_policy=SENIORITY), pairings, crew, bids=bids)).bids.awards
    assert [(each.points, each.best_points, each.ceiling) for each in awards] == [
        (10, 10, 10),
        (10, 10, 10),
        (0, 10, 0),
    ]
