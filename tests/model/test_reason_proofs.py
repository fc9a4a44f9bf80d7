"""Reasons and obstacles against brute force, on random months that are squeezed until many have no roster."""

from collections import Counter
from dataclasses import replace
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.reasons import OWN_TASKS, impossibilities, obstacles
from fairline_model.records import Pin
from fairline_model.result import PARTIAL_RULES
from fairline_model.roster import Assignment
from tests.enumeration import legal_lines, legal_rosters
from tests.planted_regulated import sample
from tests.strategies import instances


def squeeze(month: Instance, random: Random) -> Instance:
    """Take a member away, or move a limit a little."""
    rules = month.rules
    if len(month.crew) > 1 and random.random() < 0.25:
        gone = random.choice(month.crew).id
        return replace(
            month,
            crew=[member for member in month.crew if member.id != gone],
            activities=[activity for activity in month.activities if activity.crew != gone],
            pins=[pin for pin in month.pins if pin.crew != gone],
        )
    changes = [
        {},
        {},
        {"min_credit": min(rules.min_credit + random.choice([1, 100, 400]), rules.max_credit)},
        {"max_credit": max(rules.max_credit - random.choice([1, 100, 400]), rules.min_credit)},
        {"min_days_off": rules.min_days_off + 1},
        {"min_rest": rules.min_rest + random.choice([1, 600])},
        {"max_consecutive_days": max(rules.max_consecutive_days - 1, 1)},
    ]
    return replace(month, rules=replace(rules, **random.choice(changes)))


months = st.builds(squeeze, instances(max_pairings=6), st.randoms(use_true_random=True))


def pinned(month: Instance) -> list[Assignment]:
    return [Assignment(pin.pairing, pin.crew) for pin in month.pins]


def fits(month: Instance, roster: list[Assignment]) -> bool:
    return {violation.rule for violation in audit(month, roster).violations} <= PARTIAL_RULES


def test_no_reason_is_given_for_a_month_that_has_a_roster():
    kinds: Counter[str] = Counter()

    @settings(max_examples=500)
    @given(months)
    def check(month):
        reasons = impossibilities(month)
        kinds.update({reason.kind for reason in reasons} or ["no reason"])
        assert not reasons or next(legal_rosters(month), None) is None, reasons
        assert any(reason.kind == OWN_TASKS for reason in reasons) != fits(month, pinned(month))
        for reason in reasons:
            if reason.kind == "credit_floor":
                assert not legal_lines(month, next(m for m in month.crew if m.id == reason.crew)), reason

    check()
    assert kinds["no reason"] > 100
    assert set(kinds) >= {
        OWN_TASKS,
        "too_much_credit",
        "too_little_credit",
        "too_few_days",
        "too_many_at_once",
        "unflyable",
        "credit_floor",
    }


def test_no_reason_is_given_for_a_regulated_month_that_has_a_roster():
    kinds: Counter[str] = Counter()
    for seed in range(150):
        month = sample(seed)
        for each in (month, tighten(month, Random(seed))):
            reasons = impossibilities(each)
            kinds.update({reason.kind for reason in reasons} or ["no reason"])
            assert not reasons or next(legal_rosters(each), None) is None, (seed, reasons)
            for reason in reasons:
                if reason.kind in (OWN_TASKS, "credit_floor"):
                    assert not legal_lines(each, next(m for m in each.crew if m.id == reason.crew)), seed
    assert kinds["no reason"] > 80
    assert set(kinds) >= {OWN_TASKS, "over_limit", "under_limit", "window_too_full", "unflyable"}


def tighten(month: Instance, random: Random) -> Instance:
    """Pin a pairing or two, and move the limits in."""
    limits = [
        replace(limit, most=limit.most * random.choice([1, 0.9, 0.4]), least=None) if limit.most else limit
        for limit in month.limits
    ]
    pins = [Pin(each.id, random.choice(month.crew).id) for each in month.pairings if random.random() < 0.15]
    return replace(month, limits=limits, pins=pins)


def test_under_any_rules_a_member_is_called_free_exactly_when_the_audit_agrees():
    said: Counter[str] = Counter()
    for seed in range(150):
        random = Random(seed)
        month = sample(seed)
        floorless = [replace(limit, least=None) for limit in month.limits if limit.most is not None]
        month, roster = replace(month, limits=floorless, pins=()), []
        for pairing in month.pairings:
            seat = Assignment(pairing.id, random.choice(month.crew).id)
            if random.random() < 0.7 and fits(month, [*roster, seat]):
                roster.append(seat)
        for obstacle in obstacles(month, audit(month, roster)) if fits(month, roster) else ():
            free = [m.id for m in month.crew if fits(month, [*roster, Assignment(obstacle.pairing, m.id)])]
            assert (obstacle.kind == "unassigned") == bool(free), seed
            assert [m.id for m in month.crew if free and m.id in obstacle.message] == free, seed
            said["by the audit" if "would break a rule" in obstacle.message else obstacle.kind] += 1
    assert min(said[kind] for kind in ("unassigned", "stopped", "by the audit")) > 0


@settings(max_examples=120)
@given(months, st.randoms(use_true_random=True))
def test_an_obstacle_says_that_a_member_is_free_exactly_when_the_audit_agrees(month, random):
    roster = pinned(month)
    if not fits(month, roster):
        return
    for pairing in month.pairings:
        seat = Assignment(pairing.id, random.choice(month.crew).id)
        if fits(month, [*roster, seat]):
            roster.append(seat)
    audited = audit(month, roster)
    found = obstacles(month, audited)
    assert [obstacle.pairing for obstacle in found] == list(dict.fromkeys(audited.uncovered))
    for obstacle in found:
        free = [m.id for m in month.crew if fits(month, [*roster, Assignment(obstacle.pairing, m.id)])]
        assert (obstacle.kind == "unassigned") == bool(free)
        assert [m.id for m in month.crew if free and m.id in obstacle.message] == free
