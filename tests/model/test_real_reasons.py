"""Reasons in months of real crews: never false, and in words that name the cause."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.reasons import OWN_TASKS, impossibilities, obstacles
from fairline_model.records import Member, Pin
from fairline_model.roster import Assignment
from tests.enumeration import assignments, legal_rosters
from tests.model.months import ANN, at, own, rules, trip
from tests.planted import PlantedMonth
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth


@pytest.mark.parametrize(("kind", "count"), [(PlantedMonth, 300), (RegulatedMonth, 40)])
def test_no_proof_on_a_month_that_has_a_roster(kind, count):
    solvable = Counter()
    for seed in range(count):
        month = real_month(kind, Random(seed), 5, 3)
        lines, reasons = next(legal_rosters(month), None), impossibilities(month)
        solvable[lines is not None, bool(reasons)] += 1
        if lines is not None:
            assert not reasons, seed
            if roster := assignments(lines):
                (obstacle,) = obstacles(month, audit(month, roster[1:]))
                assert obstacle.kind == "unassigned", seed
    assert solvable[True, False] > count / 4 and solvable[False, True]


def test_a_shortage_is_of_one_rank():
    pairings = [trip(at(3, 8), at(3, 12), name=name, ranks=("CA", "FO")) for name in "PQ"]
    crew = [Member("ann", rank="CA"), Member("bob", rank="FO"), Member("cy", rank="FO")]
    month = Instance(rules(), pairings, crew)
    assert {reason.rank for reason in impossibilities(month)} == {"CA"}
    roster = [Assignment("P", "ann"), Assignment("P", "bob"), Assignment("Q", "cy")]
    (obstacle,) = obstacles(month, audit(month, roster))
    assert (obstacle.pairing, obstacle.rank, obstacle.crew) == ("Q", "CA", "ann")


def test_only_pins_make_an_own_fault():
    duties = [own("duty", at(3, 8), at(3, 12)), own("duty", at(3, 11), at(3, 14))]
    month = Instance(rules(), [trip(at(3, 15), at(3, 16), name="P")], [ANN, Member("bob")], duties)
    assert not impossibilities(month)
    reasons = impossibilities(replace(month, pins=[Pin("P", "ann")]))
    assert {reason.kind for reason in reasons} == {OWN_TASKS}
    assert "everyone else is still rostered" in reasons[0].message


def test_a_floor_out_of_reach_names_the_crew_and_absences():
    too_many, floor = impossibilities(Instance(rules(min_credit=500), [trip(at(3), at(4))], [ANN]))
    assert too_many.message.startswith("There are too many crew for the credit floor")
    assert "absent" in floor.remedy


def test_a_long_horizon_with_a_month_s_ceiling_does_not_ask_for_crew():
    pairings = [trip(at(day), at(day, 9), 600) for day in range(1, 56, 4)]
    (reason,) = impossibilities(Instance(rules(days=56), pairings, [ANN]))
    assert "56 days, but max_credit is the default for one month" in reason.remedy
    assert "crew" not in reason.remedy
