"""Cover, pins and inequity of whole rosters."""

import csv
import math
from datetime import datetime
from pathlib import Path

import pytest

from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.records import Member, Pin
from fairline_model.roster import Assignment
from tests.model.months import at, broken, own, rules, trip

CREW = [Member("ann"), Member("bob"), Member("cy")]


def seated(names: list[str | None], pins: tuple[Pin, ...] = ()) -> Audit:
    month = Instance(rules(), [trip(at(5), at(6), name="P", crew_needed=2)], CREW, pins=pins)
    return audit(month, [Assignment("P", name) for name in names])


@pytest.mark.parametrize(
    ("names", "violations", "open_seats"),
    [
        (["ann", "bob"], [], 0),
        ([], ["uncovered"], 2),
        (["ann", None], ["uncovered"], 1),
        (["ann", "ann"], ["uncovered", "overcovered"], 1),
        (["ann", "bob", "cy"], ["overcovered"], 0),
        (["ann", "zed"], ["unknown", "uncovered"], 1),
    ],
)
def test_each_seat_needs_a_different_member(names, violations, open_seats) -> None:
    verdict = seated(names)
    assert broken(verdict) == violations
    assert verdict.uncovered == ("P",) * open_seats


def test_a_pin_must_stand() -> None:
    assert seated(["ann", "bob"], (Pin("P", "bob"),)).legal
    (violation,) = seated(["ann", "cy"], (Pin("P", "bob"),)).violations
    assert (violation.rule, violation.crew, violation.tasks) == ("pin", "bob", ("P",))


def test_an_unknown_pairing_is_a_violation() -> None:
    assert broken(audit(Instance(rules(), [], CREW), [Assignment("Q", "ann")])) == ["unknown"]


def test_a_pairing_of_a_base_without_crew_is_uncovered() -> None:
    month = Instance(rules(), [trip(at(5), at(6), name="P", base="YUL")], [])
    assert audit(month, []).uncovered == ("P",)


def flown(crew: list[Member], work: list[tuple[int, int]]) -> Audit:
    """Each member flies one pairing of the given days and credit."""
    pairings = [
        trip(at(1), at(1 + days), credit, member.id, base=member.base)
        for member, (days, credit) in zip(crew, work, strict=True)
    ]
    return audit(Instance(rules(), pairings, crew), [Assignment(member.id, member.id) for member in crew])


def test_inequity_joins_two_population_deviations() -> None:
    equity = flown(CREW[:2], [(1, 100), (3, 420)]).equity
    assert (equity.credit_sd, equity.days_off_sd, equity.inequity) == pytest.approx((160, 1, 200))
    assert (equity.credit_mean, equity.days_off_mean) == (260, 29)


def test_bases_have_their_own_means_and_weigh_by_crew() -> None:
    crew = [Member("ann", "YUL"), Member("bob", "YUL"), Member("cy", "YYZ")]
    verdict = flown(crew, [(1, 100), (3, 420), (6, 3000)])
    assert {base: equity.inequity for base, equity in verdict.bases.items()} == {"YUL": 200, "YYZ": 0}
    assert verdict.equity.inequity == pytest.approx(200 * math.sqrt(2 / 3))


def test_part_time_is_measured_from_its_share() -> None:
    crew = [Member("ann", fte=0.5), Member("bob")]
    assert flown(crew, [(2, 300), (4, 600)]).equity.inequity == pytest.approx(0)
    equal = flown(crew, [(3, 450), (3, 450)]).equity
    assert (equal.credit_sd, equal.days_off_sd) == pytest.approx((150, 1))


def test_the_reference_roster_has_its_stated_figures(shared_data: Path) -> None:
    def rows(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((shared_data / name).read_text().splitlines()))

    def task(row: dict[str, str]) -> tuple[datetime, datetime, int]:
        return (
            datetime.fromisoformat(row["start"]),
            datetime.fromisoformat(row["end"]),
            int(row["credit"] or 0),
        )

    month = Instance(
        rules(min_credit=3900),
        [trip(*task(row), row["id"]) for row in rows("instances/ladder-291/pairings.csv")],
        [Member(row["id"]) for row in rows("instances/ladder-291/crew.csv")],
        [own(row["kind"], *task(row), row["crew"]) for row in rows("instances/ladder-291/activities.csv")],
    )
    verdict = audit(month, [Assignment(**row) for row in rows("rosters/ladder-291.csv")])
    assert verdict.legal
    figures = verdict.equity.credit_sd, verdict.equity.days_off_sd, verdict.equity.inequity
    assert figures == pytest.approx((155.7139, 0.9434, 192.5171), abs=5e-5)
