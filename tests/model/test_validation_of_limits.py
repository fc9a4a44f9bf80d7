"""Faults of legs, history, limits and their rules are found, each at its own table, row and field."""

import math
from dataclasses import replace
from datetime import date

import pytest

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Leg, Limit, Member, PastDuty, Regulation
from tests.model.months import ANN, at, rules, trip

P = trip(at(5, 6), at(6, 20), name="P", amounts={"standby": -0.5})
OUT = Leg("P", "1", "A", "B", at(5, 7), at(5, 9), report=at(5, 6), release=at(5, 10))
HOME = Leg("P", "2", "B", "A", at(6, 17), at(6, 19), report=at(6, 16), release=at(6, 20))
CREW = [ANN, Member("bob", qualifications=frozenset({"etops"}))]


def month(**tables) -> Instance:
    return Instance(**{"rules": rules(), "pairings": [P], "crew": CREW, "legs": [HOME, OUT], **tables})


def only_fault(cause: str, **tables) -> tuple[str, int | None, str]:
    with pytest.raises(InvalidInstance) as caught:
        month(**tables)
    (fault,) = caught.value.faults
    assert cause in fault.cause
    return fault.table, fault.index, fault.field


@pytest.mark.parametrize(
    ("out", "home", "index", "field", "cause"),
    [
        ({"pairing": "Q"}, {}, 1, "pairing", "unknown pairing"),
        ({"start": at(5, 5, 59)}, {}, 1, "start", "outside its pairing"),
        ({}, {"end": at(6, 20, 1)}, 0, "end", "outside its pairing"),
        ({"end": at(5, 7)}, {}, 1, "end", "not after"),
        ({"end": at(6, 17, 1)}, {}, 0, "start", "overlaps"),
        ({"release": None}, {}, 1, "release", "no release"),
        ({}, {"release": None}, 0, "release", "no release"),
        ({"report": None}, {}, 1, "report", "no report"),
        ({}, {"report": None, "release": None}, 0, "report", "no report"),
        ({"report": at(5, 7, 1)}, {}, 1, "report", "after its leg"),
        ({"report": at(5, 5, 59)}, {}, 1, "report", "outside its pairing"),
        ({"report": "6:00"}, {}, 1, "report", "date and time"),
        ({"release": at(5, 8, 59)}, {}, 1, "release", "before its leg"),
        ({}, {"release": at(6, 20, 1)}, 0, "release", "outside its pairing"),
        ({"release": at(6, 16, 1)}, {}, 0, "report", "overlaps"),
    ],
)
def test_a_bad_leg(out, home, index, field, cause):
    assert only_fault(cause, legs=[replace(HOME, **home), replace(OUT, **out)]) == ("legs", index, field)


@pytest.mark.parametrize(
    ("row", "field", "cause"),
    [
        (PastDuty("cy", at(-9), at(-8)), "crew", "unknown"),
        (PastDuty("ann", at(-9), at(-9, 1), 61), "block", "only 60"),
        (PastDuty("ann", at(-9), at(-9, 1), -1), "block", "whole minutes"),
        (PastDuty("ann", at(-8), at(-9)), "end", "not after"),
        (PastDuty("ann", at(-3, 7, 59), at(-2)), "start", "overlaps"),
    ],
)
def test_a_bad_history_row(row, field, cause):
    assert only_fault(cause, history=[PastDuty("ann", at(-3), at(-3, 8), 480), row]) == ("history", 1, field)


@pytest.mark.parametrize(
    ("limit", "field", "cause"),
    [
        (Limit("blok", 1, "7d"), "measure", "unknown measure"),
        (Limit("block", 1, "a week"), "window", "168h"),
        (Limit("block", 1, "0h"), "window", "one hour"),
        (Limit("days", 1, "168h"), "window", "calendar days"),
        (Limit("standby", 1, "7d"), "window", "takes no window"),
        (Limit("block", 9, "7d", least=1), "least", "total"),
        (Limit("block", 1, least=2), "least", "at most 1"),
        (Limit("block"), "most", "needs"),
        (Limit("block", -1), "most", "from 0"),
        (Limit("standby", least=math.nan), "least", "a number"),
        (Limit("block", 1, crew="cy"), "crew", "neither"),
    ],
)
def test_a_bad_limit(limit, field, cause):
    good = [Limit("standby", -0.5, least=-0.5, crew="etops"), Limit("days", 5, "7d", crew="ann")]
    assert only_fault(cause, limits=[*good, limit]) == ("limits", 2, field)


@pytest.mark.parametrize(
    "change",
    [
        {"regulation": "far121"},
        {"holidays": ["2000-01-01"]},
        {"holidays": date(2000, 1, 1)},
        {"min_days_off_together": 0},
        {"min_layover": 0},
        {"briefing": -1},
        {"debriefing": 1.5},
    ],
)
def test_a_bad_rule(change):
    assert only_fault("must be", rules=rules(**change)) == ("rules", None, *change)


@pytest.mark.parametrize(
    "change", [{"rest_after": -1}, {"amounts": {"x": math.inf}}, {"amounts": {"x": -1_000_001}}]
)
def test_a_bad_pairing(change):
    assert only_fault("must be", pairings=[replace(P, **change)]) == ("pairings", 0, *change)


def test_what_needs_legs_is_refused_without_them_unless_there_are_no_pairings():
    easa, nights = rules(regulation="easa"), [Limit("nights", 3)]
    assert only_fault("needs legs", legs=[], rules=easa) == ("rules", None, "regulation")
    assert only_fault("needs legs", legs=[], limits=nights) == ("limits", 0, "measure")
    assert month(legs=[], pairings=[], rules=easa, limits=nights).limits == tuple(nights)


def test_plain_values_make_the_same_rules():
    plain = rules(regulation="easa", holidays=[date(2000, 1, 6)])
    assert plain.regulation is Regulation.EASA
    assert {plain} == {rules(regulation=Regulation.EASA, holidays=(date(2000, 1, 6),))}
