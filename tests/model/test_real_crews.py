"""Worked examples of ranks, absences and bases with their own rules, and the faults of each."""

import pickle
from dataclasses import replace
from datetime import date, datetime

import pytest

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import BaseRules, Member, Pin
from tests.model.months import alone, at, broken, own, rules, trip

CREW = [Member("ann", "A", rank="CA"), Member("bob", "A", rank="CA")]
SEATED = trip(at(3), at(4), name="P", base="A", ranks=("CA", "FO"))
MONTH = Instance(rules(), [SEATED], CREW)


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"base_rules": [BaseRules("A"), BaseRules("A")]}, ("base_rules", 1, "base")),
        ({"base_rules": [BaseRules("Z")]}, ("base_rules", 0, "base")),
        ({"base_rules": [BaseRules("A", timezone="Mars")]}, ("base_rules", 0, "timezone")),
        ({"base_rules": [BaseRules("A", min_credit=6000)]}, ("base_rules", 0, "min_credit")),
        ({"base_rules": [BaseRules("A", regulation="easa")]}, ("base_rules", 0, "regulation")),
        (
            {"rules": rules(min_credit=9), "base_rules": [BaseRules("A", max_credit=8)]},
            ("base_rules", 0, "max_credit"),
        ),
        ({"rules": rules(vacation_credit_by_fte="yes")}, ("rules", None, "vacation_credit_by_fte")),
        ({"pairings": [replace(SEATED, crew_needed=3)]}, ("pairings", 0, "ranks")),
        ({"pairings": [replace(SEATED, ranks=("CA", ""))]}, ("pairings", 0, "ranks")),
        ({"pairings": [SEATED, trip(at(5), at(6), base="A")]}, ("pairings", 1, "ranks")),
        ({"crew": [Member("cy", "A")]}, ("crew", 0, "rank")),
        ({"pins": [Pin("P", "ann"), Pin("P", "bob")]}, ("pins", 1, "pairing")),
    ],
)
def test_bad_input(tables, place):
    with pytest.raises(InvalidInstance) as caught:
        replace(MONTH, **tables)
    assert [(each.table, each.index, each.field) for each in caught.value.faults] == [place]


def test_a_time_is_checked_in_its_own_base_s_zone():
    skipped = trip(datetime(2024, 3, 10, 2, 30), datetime(2024, 3, 10, 9), base="A")
    month = Instance(rules(start=date(2024, 3, 1)), [skipped], CREW)
    with pytest.raises(InvalidInstance, match="the clocks skip it"):
        replace(month, base_rules=[BaseRules("A", timezone="America/Montreal")])


def test_views_survive_pins_and_pickling():
    month = replace(MONTH, base_rules=[BaseRules("A", min_rest=1)])
    pins = (Pin("P", "ann"),)
    for pinned in (month.at_base("A").with_pins(pins), month.with_pins(pins)):
        copy = pickle.loads(pickle.dumps(pinned))
        assert [copy.at_base(base).rules.min_rest for base in "AB"] == [1, 720]
        assert copy.at_base("A").pins == pins
    assert not month.at_base("A").pins


def test_an_absence_shrinks_the_limits():
    month = Instance(rules(days=30, min_credit=3900), [], CREW, [own("absent", at(1), at(16))])
    there = month.presence_of(CREW[0])
    assert (there.min_credit, there.max_credit, there.min_days_off) == (1950, 2550, 5)


def test_activities_that_clash_are_a_warning_until_a_pairing_adds_to_it():
    duties = [own("duty", at(3, 8), at(3, 12), 6000), own("duty", at(3, 11), at(3, 14))]
    verdict = alone(duties)
    assert verdict.legal and {each.rule for each in verdict.warnings} == {"overlap", "max_credit"}
    assert broken(alone([*duties, trip(at(9), at(10))])) == ["max_credit"]
