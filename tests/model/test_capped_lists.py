"""Violations grow in step with the input, and a capped list hides no broken rule."""

from collections import Counter
from dataclasses import replace
from itertools import combinations
from random import Random

from fairline_model.audit import activity_warnings, audit
from fairline_model.instance import Instance
from fairline_model.line_audit import examine_line
from fairline_model.listing import MOST_LISTED, MOST_OF_A_RULE, MOST_TASKS
from fairline_model.reasons import OWN_TASKS, impossibilities
from fairline_model.records import ActivityKind, Limit, Member, Pin
from fairline_model.redeals.faults import faults_of, is_no_worse
from fairline_model.result import Status
from fairline_model.roster import Assignment
from fairline_model.status import status_of
from fairline_model.tasks import task_of
from fairline_proto.v1.audits import audit_from_proto, audit_to_proto
from tests.model.months import ANN, alone, at, own, rules, trip


def pile(count, day=5, prefix="p"):
    return [trip(at(day, 8), at(day, 9), 0, f"{prefix}{number}") for number in range(count)]


def pairs(count):
    return count * (count - 1) // 2


def on_ann(pairings):
    return [Assignment(each.id, "ann") for each in pairings]


def pinned(pairings, others=()):
    return Instance(rules(), [*pairings, *others], [ANN], pins=[Pin(each.id, "ann") for each in pairings])


def test_overlaps_beyond_the_cap_are_counted():
    verdict = alone(pile(2000))
    assert len(verdict.violations) == MOST_OF_A_RULE
    assert verdict.unlisted_violations == 1_999_000 - MOST_OF_A_RULE
    assert not verdict.legal


def test_a_rule_is_listed_even_after_a_flood_of_another():
    later = [trip(at(5, 10), at(5, 11), 30, f"q{number}") for number in range(200)]
    verdict = alone([*pile(200), *later])
    listed = Counter(each.rule for each in verdict.violations)
    assert listed == {"overlap": MOST_OF_A_RULE, "min_rest": MOST_OF_A_RULE, "max_credit": 1}
    assert listed.total() + verdict.unlisted_violations == pairs(400) + 1


def test_warnings_are_capped_too_and_leave_the_roster_legal():
    duties = [own("duty", at(5, 8), at(5, 9))] * 300
    verdict = alone(duties)
    assert (len(verdict.warnings), verdict.unlisted_warnings) == (MOST_OF_A_RULE, pairs(300) - MOST_OF_A_RULE)
    assert verdict.legal
    assert (
        activity_warnings(Instance(rules(), [], [ANN], duties)).unlisted.total() == verdict.unlisted_warnings
    )


def test_every_illegal_line_is_named_after_the_list_is_full():
    crew = [Member(f"m{number}") for number in range(14)]
    pairings = [replace(each, crew_needed=len(crew)) for each in pile(50)]
    roster = [Assignment(each.id, member.id) for each in pairings for member in crew]
    verdict = audit(Instance(rules(), pairings, crew), roster)
    assert len(verdict.violations) == MOST_LISTED + 4
    assert {each.crew for each in verdict.violations} == {member.id for member in crew}
    assert len(verdict.violations) + verdict.unlisted_violations == 14 * pairs(50)


def test_strangers_share_one_cap():
    roster = [Assignment("p0", f"nobody{number}") for number in range(MOST_LISTED + 7)]
    verdict = audit(Instance(rules(), pile(1), [ANN]), roster)
    assert verdict.unlisted_violations == 7
    assert verdict.violations[-1].rule == "uncovered"


def test_a_broken_limit_names_only_so_many_pairings():
    pairings = pile(MOST_TASKS + 1)
    verdict = audit(Instance(rules(), pairings, [ANN], limits=[Limit("pairings", 1)]), on_ann(pairings))
    assert [len(each.tasks) for each in verdict.violations if each.rule == "limit"] == [MOST_TASKS]


def test_clashes_are_those_of_every_pair_in_order():
    for seed in range(30):
        random = Random(seed)
        days = [random.randrange(1, 9) for _ in range(14)]
        pairings = [
            trip(at(day, random.randrange(9)), at(day, 20), 0, f"p{n}") for n, day in enumerate(days[:6])
        ]
        activities = [own(random.choice(list(ActivityKind)), at(day), at(day + 1)) for day in days[6:]]
        month = Instance(rules(max_consecutive_days=31), pairings, [ANN], activities)
        tasks = sorted(
            (task_of(month, each) for each in pairings + activities), key=lambda t: (t.start, t.end)
        )
        violations, warnings = [], []
        for one, other in combinations(tasks, 2):
            kinds, gap = (one.kind, other.kind), other.start - one.end
            if "pairing" not in kinds and ("unavailable" in kinds or not (one.is_work or other.is_work)):
                continue
            if gap < 0 or (gap < one.rest.minutes and other.needs_rest_before):
                clash = ("overlap" if gap < 0 else "min_rest", (one.name, other.name))
                (violations if "pairing" in kinds else warnings).append(clash)
        found = examine_line(month, ANN, pairings, activities)
        assert [(each.rule, each.tasks) for each in found.violations] == violations, seed
        assert [(each.rule, each.tasks) for each in found.warnings] == warnings, seed


def test_an_unlisted_clash_is_not_blamed_on_the_pins():
    pins, apart, clashing = pile(60), pile(1, 10, "a"), pile(2, 20, "c")
    month = pinned(pins, apart + clashing)
    assert status_of(month, audit(month, on_ann(pins + apart))) == Status.PARTIAL
    verdict = audit(month, on_ann(pins + clashing))
    assert not any("c0" in each.tasks for each in verdict.violations)
    assert status_of(month, verdict) == Status.NONE


def test_an_unlisted_clash_makes_an_exchange_worse():
    pins, clashing = pile(60), pile(2, 20, "c")
    month = pinned(pins, clashing)
    before, after = (examine_line(month, ANN, flown, ()) for flown in (pins, pins + clashing))
    assert before.violations == after.violations
    old, new = (faults_of(each.line, each.violations, each.unlisted_violations) for each in (before, after))
    assert is_no_worse(old, old)
    assert not is_no_worse(new, old)


def test_the_faults_of_pins_are_capped_among_the_reasons():
    reasons = [each for each in impossibilities(pinned(pile(300))) if each.kind == OWN_TASKS]
    assert len(reasons) == MOST_OF_A_RULE + 1
    assert f"cause {pairs(300) - MOST_OF_A_RULE:,} more violations" in reasons[-1].message


def test_the_counts_cross_the_wire_and_an_older_full_list_is_capped_alike():
    verdict = alone([*pile(46), *[own("duty", at(9, 8), at(9, 9))] * 47])
    message = audit_to_proto(verdict)
    assert (message.unlisted_violations, message.unlisted_warnings) == (35, 81)
    assert audit_from_proto(message) == verdict
    message.violations.extend([message.violations[0]] * 35)
    message.unlisted_violations = 0
    assert audit_from_proto(message) == verdict
