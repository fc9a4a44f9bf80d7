from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings

from fairline.generator import generate
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Method
from fairline_model.records import Member
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.enumeration import assignments, legal_lines
from tests.model.months import ANN, at, broken, own, rules, trip
from tests.strategies import instances


def short_of_crew(month):
    """One member fewer and no floor, which usually leaves seats open."""
    kept = {member.id for member in month.crew[1:] or month.crew}
    return Instance(
        replace(month.rules, min_credit=0),
        month.pairings,
        [member for member in month.crew if member.id in kept],
        [activity for activity in month.activities if activity.crew in kept],
        [pin for pin in month.pins if pin.crew in kept],
    )


def best_partial(month):
    rosters = product(*(legal_lines(month, member) for member in month.crew))
    audits = (audit(month, assignments(lines)) for lines in rosters)
    figures = ((len(a.uncovered), a.equity.inequity) for a in audits if set(broken(a)) <= {"uncovered"})
    return min(figures, default=None)


@settings(max_examples=25)
@given(instances(max_pairings=6).map(short_of_crew))
def test_the_fewest_seats_are_left_open_and_then_the_fairest_roster_is_chosen(month):
    best, result = best_partial(month), solved(month)
    if best is None:  # A pin breaks a rule.
        assert result.status == Status.PARTIAL
    else:
        assert (len(result.audit.uncovered), result.inequity) == pytest.approx(best, abs=1e-3)
        assert {obstacle.pairing for obstacle in result.obstacles} == set(result.audit.uncovered)


@pytest.mark.parametrize("method", [Method.AUTO, Method.TABU, Method.MPDCA])
def test_the_long_pairing_is_left_open_rather_than_two_short_ones(method):
    pairings = [trip(at(day, 8), at(day, 16), credit) for day, credit in ((1, 200), (5, 100), (9, 100))]
    result = solved(Instance(rules(max_credit=200), pairings, [ANN]), method=method)
    assert result.status == Status.PARTIAL
    assert result.audit.uncovered == (pairings[0].id,)
    assert result.proven_impossible


def test_a_floor_out_of_reach_is_reported_for_that_member_alone():
    pairings = [trip(at(day, 8), at(day, 16)) for day in (1, 5, 9, 13)]
    away = own("day_off", at(1), at(32))
    result = solved(Instance(rules(min_credit=200), pairings, [ANN, Member("bob"), Member("cy")], [away]))
    assert result.status == Status.PARTIAL
    assert [(violation.rule, violation.crew) for violation in result.audit.violations] == [
        ("min_credit", "ann")
    ]


def test_a_pairing_that_nobody_may_fly_does_not_spoil_the_rest():
    month = generate(120, seed=1)
    locked = replace(month.pairings[0], id="locked", requires=frozenset({"nobody"}))
    result = solved(replace(month, pairings=[*month.pairings, locked]))
    assert result.audit.uncovered == ("locked",)
    assert result.inequity <= solved(month).inequity + 5
