"""A month with its carried rows must forbid whatever the two months as one timeline forbid."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from random import Random

import pytest

from fairline_model.audit import audit
from fairline_model.carry_over import IllegalRoster, NotConsecutive, carry_over
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import (
    Activity,
    ActivityKind,
    Balance,
    BaseRules,
    LedgerEntry,
    Leg,
    Limit,
    Member,
    Pairing,
    PastDuty,
    Pin,
    Rules,
)
from fairline_model.roster import Assignment

ANN, BOB = Member("ann"), Member("bob")
LOOSE = {"min_credit": 0, "max_credit": 99_999, "min_days_off": 0}
JANUARY, FEBRUARY = Rules(date(2000, 1, 1), 31, **LOOSE), Rules(date(2000, 2, 1), 29, **LOOSE)


def random_month(random, rules, limits, has_legs):
    pairings, legs = [], []
    for number in range(2 * rules.days):
        name, own = f"{rules.start}/{number}", []
        start = datetime.combine(rules.start, datetime.min.time())
        start = now = start + timedelta(minutes=random.randrange(rules.days * 1440))
        for _ in range(random.choice([1, 1, 2, 3])):
            for _ in range(2):
                leaves = now + timedelta(minutes=random.randint(60, 120))
                now = leaves + timedelta(minutes=random.randint(60, 330))
                own.append(Leg(name, "F", "A", "B", leaves, now, deadhead=random.random() < 0.1))
            end, now = now + timedelta(minutes=15), now + timedelta(hours=random.randint(10, 34))
        pairings.append(Pairing(name, start, end, 300, rest_after=random.choice([0, 0, 0, 3000])))
        legs += own if has_legs and random.random() < 0.9 else []
    return Instance(rules, pairings, [ANN], legs=legs, limits=limits)


def broken(month, line):
    return {each.rule for each in audit_line(month, ANN, line, month.activities)[1]}


def test_a_line_that_is_legal_after_a_carry_over_is_legal_in_the_joined_months():
    stopped, allowed = Counter(), 0
    for seed in range(20):
        random = Random(seed)
        regulation, has_legs = [("far117", True), ("easa", True), (None, True), (None, False)][seed % 4]
        limits = [Limit("days", random.randint(7, 12), "14d")] * random.randint(0, 1)
        if has_legs and random.random() < 0.5:
            limits += [Limit("block", 2400, random.choice(["168h", "9d"])), Limit("duty", 11_000, "40d")]
        rules = replace(
            JANUARY,
            start=date(2000, 10, 4),
            days=12,
            regulation=regulation,
            min_rest=random.choice([480, 720]),
            max_consecutive_days=random.choice([4, 6, 12]),
            min_days_off_together=random.choice([1, 1, 2, 3]),
            timezone=random.choice([None, "America/Montreal"]),
        )
        starts = [rules.start + timedelta(days=12 * n) for n in range(3)]
        months = [random_month(random, replace(rules, start=day), limits, has_legs) for day in starts]
        training = datetime(2000, 10, random.randint(12, 15), 20)
        duty = Activity("ann", ActivityKind.DUTY, training, training + timedelta(hours=8), 240)
        month = replace(months[0], activities=[duty])
        pairings, legs = ([row for each in months for row in getattr(each, t)] for t in ("pairings", "legs"))
        joined = replace(month, rules=replace(rules, days=36), pairings=pairings, legs=legs)
        flown = []
        for following in [*months[1:], None]:
            line = []
            for pairing in random.sample(month.pairings, len(month.pairings)):
                # Days free of duty are counted in a horizon, so the joined one has its own.
                truly = broken(joined, [*flown, *line, pairing]) - {"double_days_free"}
                if not broken(month, [*line, pairing]):
                    assert not truly, (seed, pairing.id)
                    line.append(pairing)
                    allowed += bool(flown)
                elif flown and not broken(replace(month, activities=(), history=()), [*line, pairing]):
                    stopped.update(truly)
            flown += line
            if following:
                roster = [Assignment(each.id, "ann") for each in line]
                carried, _ = carry_over(month, roster, following)
                assert carry_over(month, roster, carried)[0] == carried
                month = carried
    assert allowed > 3 * 20
    assert set(stopped) >= {
        *("overlap", "min_rest", "max_consecutive_days", "min_days_off_together"),
        *("limit", "weekly_rest", "recovery_rest"),
    }


def trip(name, month, day, hours=8, **more):
    start = datetime(2000, month, day, 10)
    return Pairing(name, start, start + timedelta(hours=hours), 300, **more)


def carried(pairings, following=None, **tables):
    month = Instance(JANUARY, pairings, [ANN, BOB], **tables)
    roster = [Assignment(each.id, "ann") for each in pairings]
    return carry_over(month, roster, following or Instance(FEBRUARY, [trip("F", 2, 9)], [ANN, BOB]))


def test_only_work_that_can_still_matter_is_carried_and_it_earns_nothing():
    rested, run, last = trip("A", 1, 20, rest_after=20_000), trip("B", 1, 30), trip("C", 1, 31, 30)
    month, _ = carried([trip("Z", 1, 28), run, last])
    assert month.activities == tuple(
        Activity("ann", "carry_in", each.start, each.end) for each in (run, last)
    )
    assert not month.history
    assert [each.rest_after for each in carried([rested])[0].activities] == [20_000]


def test_history_reaches_as_far_as_the_longest_window():
    old = [PastDuty("bob", datetime(1999, n, 9, 8), datetime(1999, n, 9, 16), 400) for n in (10, 12)]
    pairing = trip("F", 2, 9)
    legs, limits = [Leg("F", "1", "A", "B", pairing.start, pairing.end)], [Limit("block", 9000, "90d")]
    following = Instance(FEBRUARY, [pairing], [ANN, BOB], legs=legs, limits=limits)
    month, change = carried([first := trip("A", 1, 2)], following, history=old)
    assert month.history == (PastDuty("ann", first.start, first.end, 300), old[1])
    assert "has no legs" in change.warnings[0]


def test_the_ledger_drops_leavers_and_keeps_what_was_not_balanced():
    ledger = [LedgerEntry("ann", "nights", 2.5), LedgerEntry("ann", "credit", -50)]
    following = Instance(FEBRUARY, [], [ANN, Member("cy")])
    month, change = carried(
        [trip("A", 1, 1)], following, ledger=ledger, balance=[Balance("weekend_days", 60)]
    )
    assert {(each.crew, each.measure): each.ahead for each in month.ledger} == {
        ("ann", "credit"): 125,
        ("ann", "days_off"): -0.5,
        ("ann", "weekend_days"): 0.5,
        ("ann", "nights"): 2.5,
    }
    assert change.warnings == ["not in the next month's crew, so nothing is carried for them: bob"]


def test_a_pairing_that_both_months_list_is_pinned_and_not_carried():
    last = trip("C", 1, 31, 30)
    month, change = carried([last], Instance(FEBRUARY, [last], [ANN, BOB]))
    assert (month.pins, month.activities) == ((Pin("C", "ann"),), ())
    assert audit(month, [Assignment("C", "ann")]).legal
    assert "counts in both" in change.warnings[0]


def test_a_member_who_changes_base_is_carried_on_the_new_clock():
    bases = [BaseRules("", timezone="America/Montreal")]
    following = Instance(replace(FEBRUARY, timezone="Europe/Paris"), [], [replace(ANN, base="CDG")])
    month, _ = carried([trip("C", 1, 31)], following, base_rules=bases)
    assert month.activities[0].start == datetime(2000, 1, 31, 16)


def test_what_cannot_be_assured_gets_a_warning():
    leave = Activity("ann", ActivityKind.VACATION, datetime(2000, 2, 1), datetime(2000, 2, 3))
    _, change = carried([trip("C", 1, 31, 30)], Instance(FEBRUARY, [], [ANN, BOB], [leave]))
    assert change.warnings == ["ann: vacation on 2000-02-01 overlaps carry_in"]
    assert "does not list it" in carried([], activities=[leave])[1].warnings[0]
    early = trip("F", 2, 1)
    following = Instance(
        FEBRUARY, [early], [ANN, BOB], legs=[Leg("F", "1", "A", "B", early.start, early.end)]
    )
    assert "not assured" in carried([trip("C", 2, 4)], following)[1].warnings[0]


def test_a_gap_between_the_months_and_an_illegal_roster_are_refused():
    with pytest.raises(NotConsecutive, match="followed by 2000-02-01"):
        carried([], Instance(replace(FEBRUARY, start=date(2000, 2, 2)), [], [ANN]))
    with pytest.raises(IllegalRoster, match="overlaps"):
        carried([trip("A", 1, 3), trip("B", 1, 3)])
