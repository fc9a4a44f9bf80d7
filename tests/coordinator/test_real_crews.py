"""Ranks, people who come and go, bases that differ, facts that clash, and a past that stays put."""

from dataclasses import replace

import numpy as np
import pytest

from fairline.generator import generate
from fairline_coordinator.solver import assembly
from fairline_model.instance import Instance
from fairline_model.options import Method
from fairline_model.records import BaseRules, CrewGroup, Member, Pin
from fairline_model.result import Status
from fairline_model.roster import Assignment
from fairline_workers.problem.compiler import CompiledBase
from tests.coordinator.solving import solved
from tests.model.months import ANN, at, broken, own, rules, trip

BOB = Member("bob")
TRIPS = [trip(at(day, 8), at(day, 16), 300, f"P{day}") for day in range(2, 26, 2)]


def flown_by(result, crew):
    return next(line for line in result.audit.lines if line.crew == crew).pairings


@pytest.mark.parametrize("method", Method)
def test_each_rank_flies_its_own_seats_and_is_fair_within_itself(method):
    crew = [Member(f"{rank}{n}", rank=rank) for rank, count in (("CA", 2), ("FO", 6)) for n in range(count)]
    month = Instance(rules(), [replace(each, ranks=("CA", "FO", "FO")) for each in TRIPS], crew)
    result = solved(month, method=method)
    assert result.status == Status.COMPLETE
    assert [seat.crew[:2] for seat in result.roster] == ["CA", "FO", "FO"] * len(TRIPS)
    if method == Method.AUTO:
        assert {(line.rank, line.credit) for line in result.audit.lines} == {("CA", 1800), ("FO", 1200)}
        assert result.rank_bounds == {CrewGroup("", "CA"): 0, CrewGroup("", "FO"): 0}


def test_a_rank_with_no_crew_leaves_only_its_own_seats_open():
    month = Instance(rules(), [replace(TRIPS[0], ranks=("CA", "FO"))], [replace(ANN, rank="FO")])
    assert solved(month).roster == (Assignment("P2", None), Assignment("P2", "ann"))


def test_a_joiner_flies_their_share_and_somebody_away_is_left_out():
    activities = [own("absent", at(1), at(16)), own("vacation", at(1), at(31), crew="cy")]
    result = solved(Instance(rules(days=30), TRIPS, [ANN, BOB, Member("cy")], activities))
    assert [len(line.pairings) for line in result.audit.lines] == [4, 8, 0]
    assert (result.status, result.inequity) == (Status.COMPLETE, pytest.approx(0))


def test_a_member_who_is_unavailable_may_fly_up_to_that_minute():
    busy = [own("unavailable", at(2, 16), at(4, 8, 1))]
    result = solved(Instance(rules(), TRIPS[:2], [ANN], busy))
    assert flown_by(result, "ann") == ("P2",)


def test_each_base_keeps_its_own_rules():
    trips = [replace(each, id=f"{base}{each.id}", base=base) for base in "AB" for each in TRIPS[:3]]
    crew = [Member("ann", "A"), Member("bob", "B")]
    result = solved(Instance(rules(), trips, crew, base_rules=[BaseRules("B", max_credit=600)]))
    assert [line.credit for line in result.audit.lines] == [900, 600]


@pytest.mark.parametrize("method", Method)
def test_activities_that_clash_stop_nobody(method):
    clashing = [own("duty", at(27, 8), at(27, 12), 60), own("duty", at(27, 13), at(27, 15), 60)]
    clashing += [own("carry_in", at(0, 8), at(1, 9), 60), own("vacation", at(1), at(2))]
    result = solved(Instance(rules(), TRIPS, [ANN, BOB], clashing), method=method)
    assert result.status == Status.COMPLETE
    assert {warning.rule for warning in result.audit.warnings} == {"overlap", "min_rest"}


@pytest.mark.parametrize("method", Method)
def test_a_pin_that_breaks_a_rule_is_a_violation_on_that_line_alone(method):
    month = Instance(rules(), TRIPS, [ANN, BOB], [own("duty", at(2, 17), at(2, 20))], [Pin("P2", "ann")])
    result = solved(month, method=method)
    assert (result.status, broken(result.audit)) == (Status.PARTIAL, ["min_rest"])
    assert result.audit.violations[0].crew == "ann"


def test_a_pin_over_the_ceiling_excuses_no_more_than_itself(monkeypatch):
    month = Instance(rules(max_credit=200), TRIPS[:2], [ANN], pins=[Pin("P2", "ann")])
    assert solved(month).status == Status.PARTIAL
    careless = CompiledBase.assignments
    monkeypatch.setattr(
        assembly.CompiledBase, "assignments", lambda base, owner: careless(base, np.zeros_like(owner))
    )
    assert solved(month).status == Status.NONE


@pytest.mark.parametrize("method", [Method.AUTO, Method.MPDCA])
@pytest.mark.parametrize("price", [0, 120])
def test_nothing_before_the_freeze_changes_hands(method, price):
    month = generate(60, seed=2)
    published, freeze = solved(month).roster, month.calendar.moment(20 * 1440)
    starts = {pairing.id: pairing.start for pairing in month.pairings}
    sick = next(seat.crew for seat in published if starts[seat.pairing] > freeze)
    leave = own("unavailable", freeze, month.calendar.moment(31 * 1440), crew=sick)
    changed = replace(month, rules=replace(month.rules, min_credit=0), activities=[*month.activities, leave])
    result = solved(changed, method=method, start_from=published, freeze_before=freeze, change_price=price)
    assert result.changes
    assert all(starts[change.pairing] >= freeze for change in result.changes)
