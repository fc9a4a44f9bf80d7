"""The random months really hold the cases that the property tests rely on."""

from collections import Counter
from dataclasses import replace
from itertools import islice, permutations, product

import pytest
from hypothesis import HealthCheck, given, settings

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import ActivityKind, Regulation
from fairline_model.regulations import regulation_limits
from fairline_model.roster import Assignment
from tests.enumeration import every_line, legal_lines, legal_rosters, optimum
from tests.planted_regulated import sample
from tests.strategies import instances

SAMPLES = 300
LOOSE = {"min_credit": 0, "max_credit": 100_000, "min_days_off": 0, "max_consecutive_days": 63}
REAL_KINDS = {ActivityKind.ABSENT, ActivityKind.UNAVAILABLE}
PLAIN_KINDS = set(ActivityKind) - REAL_KINDS


def cases(month: Instance) -> dict[str, bool]:
    calendar, rules, pairings = month.calendar, month.rules, month.pairings
    touched = [calendar.days_touched(pairing) for pairing in pairings]
    away = [calendar.days_touched(task) for task in month.activities if task.kind == ActivityKind.VACATION]
    gaps = [
        (calendar.minute(later.start) - calendar.minute(earlier.end), earlier, later)
        for earlier, later in permutations(pairings, 2)
    ]
    rosters = len(list(islice(legal_rosters(month), 5)))
    lines = legal_lines(month, month.crew[0])
    return {
        "a legal roster": rosters > 0,
        "many legal rosters": rosters == 5,
        "no legal roster": rosters == 0,
        "an empty legal line": any(not line.pairings for line in lines),
        "an end at midnight": any(calendar.is_midnight(pairing.end) for pairing in pairings),
        "two pairings on a day": any(
            gap >= rules.min_rest and calendar.days_touched(earlier)[-1] == calendar.day(later.start)
            for gap, earlier, later in gaps
        ),
        "exactly the rest": any(gap == rules.min_rest for gap, _, _ in gaps),
        "a pairing before the horizon": any(days.start < 0 for days in touched),
        "a pairing after the horizon": any(days.stop > rules.days for days in touched),
        "a vacation across the start": any(days.start < 0 < days.stop for days in away),
        "a vacation across the end": any(days.start < rules.days < days.stop for days in away),
        "one member": len(month.crew) == 1,
        "no pairings": not pairings,
        "7 days": rules.days == 7,
        "45 days": rules.days == 45,
        **{kind: any(task.kind == kind for task in month.activities) for kind in PLAIN_KINDS},
        **{
            f"{rule} binds": legal_lines(replace(month, rules=replace(rules, **{rule: loose})), month.crew[0])
            != lines
            for rule, loose in LOOSE.items()
        },
        **extensions(month),
    }


def extensions(month: Instance) -> dict[str, bool]:
    return {
        "several seats": any(pairing.crew_needed > 1 for pairing in month.pairings),
        "qualifications": any(pairing.requires for pairing in month.pairings),
        "part time": any(member.fte < 1 for member in month.crew),
        "pins": bool(month.pins),
        "a time zone": month.rules.timezone is not None,
        "duties or granted days": any(task.kind in ("duty", "day_off") for task in month.activities),
    }


def test_real_months_have_the_other_kinds_of_activity() -> None:
    seen: Counter[str] = Counter()

    @settings(max_examples=SAMPLES, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
    @given(instances(max_pairings=5, real=True))
    def count(month: Instance) -> None:
        seen.update({task.kind for task in month.activities})

    count()
    assert min(seen[kind] for kind in REAL_KINDS) >= SAMPLES * 0.02


def test_every_case_occurs() -> None:
    seen: Counter[str] = Counter()

    @settings(max_examples=SAMPLES, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
    @given(instances(max_pairings=5))
    def count(month: Instance) -> None:
        seen.update({case: int(occurs) for case, occurs in cases(month).items()})

    count()
    assert seen["a legal roster"] > SAMPLES * 0.7
    assert {case: times for case, times in seen.items() if times < SAMPLES * 0.02} == {}


@given(instances(max_pairings=4, max_crew=2, extensions=False))
def test_sizes_and_extensions_are_as_asked(month: Instance) -> None:
    assert len(month.pairings) <= 4
    assert 1 <= len(month.crew) <= 2
    assert not any(extensions(month).values())


@settings(max_examples=40, deadline=None)
@given(instances(max_pairings=4, max_crew=2))
def test_optimum_equals_auditing_every_way_to_fill_the_seats(month: Instance) -> None:
    seats = [pairing.id for pairing in month.pairings for _ in range(pairing.crew_needed)]
    verdicts = (
        audit(month, list(map(Assignment, seats, owners)))
        for owners in product([member.id for member in month.crew], repeat=len(seats))
    )
    least = min((verdict.equity.inequity for verdict in verdicts if verdict.legal), default=None)
    assert optimum(month) == (None if least is None else pytest.approx(least))


def regulated_cases(month: Instance) -> set[str]:
    """For each limit, whether some line meets it exactly, and whether it alone rules out some line."""
    found = {"a legal roster"} if next(legal_rosters(month), None) else set()
    for member, pairings, activities in every_line(month):
        line, violations = audit_line(month, member, pairings, activities)
        if len(broken := {(each.rule, each.article) for each in violations if each.rule not in LOOSE}) == 1:
            found.add("{} {} binds".format(*broken.pop()))
        found |= {f"{each.rule} {each.article} is met" for each in line.approaches if each.room == 0}
    return found


def test_every_regulated_rule_binds() -> None:
    seen = Counter(case for seed in range(SAMPLES) for case in regulated_cases(sample(seed)))
    limits = [
        *(f"limit {limit.name}" for regulation in Regulation for limit in regulation_limits(regulation)),
        *("weekly_rest 14 CFR 117.25(b)", "recovery_rest ORO.FTL.235(d)", "double_days_free ORO.FTL.235(d)"),
        *("limit ", "limit_least "),
    ]
    others = [
        "min_days_off_together ",
        "min_rest rest_after",
        "min_rest 14 CFR 117.25(e)",
        "min_rest ORO.FTL.235(a)",
    ]
    wanted = [f"{rule} binds" for rule in limits + others] + [f"{rule} is met" for rule in limits]
    assert seen["a legal roster"] > SAMPLES * 0.6
    assert {case: seen[case] for case in wanted if not seen[case]} == {}
