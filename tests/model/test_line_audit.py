"""Each rule of a line, on either side of its limit."""

from datetime import date, datetime

import pytest

from fairline_model.records import Member
from tests.model.months import alone, at, broken, own, trip

FIRST = trip(at(5, 8), at(5, 18), name="first")

TOTALS = {
    "an empty line": ([], 0, 31),
    "an end at midnight": ([trip(at(5, 8), at(6))], 100, 30),
    "an end just after midnight": ([trip(at(5, 8), at(6, 0, 1))], 100, 29),
    "two pairings on one day": ([trip(at(4, 20), at(5, 2)), trip(at(5, 14), at(5, 20))], 200, 29),
    "rest that reaches the next day": ([trip(at(5, 8), at(5, 23))], 100, 30),
    "a pairing across the start": ([trip(at(-1, 8), at(1, 9), 900)], 900, 30),
    "a pairing across the end": ([trip(at(31, 8), at(34, 9), 900)], 900, 30),
    "a pairing outside": ([trip(at(33, 8), at(33, 9))], 100, 31),
    "a carry-in": ([own("carry_in", at(0, 8), at(2, 9), 400)], 400, 29),
    "a duty": ([own("duty", at(9, 8), at(9, 17), 240)], 240, 30),
    "a granted day off": ([own("day_off", at(9), at(10), 240)], 0, 31),
    "3 days of vacation": ([own("vacation", at(9), at(12))], 450, 28 + 1),
    "7 days of vacation": ([own("vacation", at(9), at(16))], 1050, 24 + 3),
    "a vacation with its own credit": ([own("vacation", at(9), at(10), 999)], 150, 30 + 1),
    "two vacations that meet": (
        [own("vacation", at(9), at(10)), own("vacation", at(10), at(11))],
        300,
        29 + 1,
    ),
    "a vacation across the start": ([own("vacation", at(-9), at(5))], 600, 27 + 2),
    "a vacation across the end": ([own("vacation", at(30), at(44))], 300, 29 + 1),
    "a vacation outside": ([own("vacation", at(40), at(44))], 0, 31),
}


@pytest.mark.parametrize(("tasks", "credit", "days_off"), TOTALS.values(), ids=TOTALS)
def test_credit_and_days_off(tasks, credit, days_off) -> None:
    verdict = alone(tasks)
    assert verdict.legal
    assert (verdict.lines[0].credit, verdict.lines[0].days_off) == (credit, days_off)


SPACING = {
    "exactly the rest": ([FIRST, trip(at(6, 6), at(6, 9))], []),
    "a minute short": ([FIRST, trip(at(6, 5, 59), at(6, 9))], ["min_rest"]),
    "back to back": ([FIRST, trip(at(5, 18), at(5, 20))], ["min_rest"]),
    "a minute of overlap": ([FIRST, trip(at(5, 17, 59), at(5, 20))], ["overlap"]),
    "two inside a third": ([trip(at(4), at(9)), FIRST, trip(at(7), at(7, 5))], ["overlap", "overlap"]),
    "after a carry-in": ([own("carry_in", at(1), at(4, 20, 1)), FIRST], ["min_rest"]),
    "after a duty": ([own("duty", at(4, 9), at(4, 20, 1)), FIRST], ["min_rest"]),
    "before a duty": ([FIRST, own("duty", at(6, 5), at(6, 9))], ["min_rest"]),
    "before a vacation": ([FIRST, own("vacation", at(6), at(9))], ["min_rest"]),
    "rested before a vacation": ([trip(at(5, 8), at(5, 12)), own("vacation", at(6), at(9))], []),
    "straight after a vacation": ([own("vacation", at(2), at(5)), trip(at(5), at(5, 9))], []),
    "during a vacation": ([own("vacation", at(2), at(6)), FIRST], ["overlap"]),
    "up to a granted day": ([trip(at(5, 8), at(6)), own("day_off", at(6), at(7))], []),
    "straight after a granted day": ([own("day_off", at(4), at(5)), trip(at(5), at(5, 9))], []),
    "into a granted day": ([trip(at(5, 8), at(6, 0, 1)), own("day_off", at(6), at(7))], ["overlap"]),
}


@pytest.mark.parametrize(("tasks", "rules"), SPACING.values(), ids=SPACING)
def test_overlap_and_rest(tasks, rules) -> None:
    assert broken(alone(tasks)) == rules


def test_a_long_rest_outlasts_a_granted_day() -> None:
    tasks = [FIRST, own("day_off", at(6), at(7)), trip(at(7), at(7, 5))]
    assert broken(alone(tasks, min_rest=30 * 60)) == []
    assert broken(alone(tasks, min_rest=30 * 60 + 1)) == ["min_rest"]


def test_without_rest_pairings_may_touch() -> None:
    assert alone([FIRST, trip(at(5, 18), at(5, 20))], min_rest=0).legal


RUNS = {
    "to midnight": ([trip(at(1, 8), at(7))], 6),
    "a shared day": ([trip(at(1, 8), at(3, 2)), trip(at(3, 20), at(5, 9))], 5),
    "adjacent days": ([trip(at(1, 8), at(3, 2)), trip(at(4, 20), at(5, 9))], 5),
    "ended by a day off": ([trip(at(1, 8), at(3, 2)), trip(at(5), at(6, 9))], 3),
    "ended by a vacation": ([trip(at(1), at(3, 2)), own("vacation", at(4), at(5)), trip(at(5), at(7))], 3),
    "from before the horizon": ([own("carry_in", at(-2, 8), at(1, 2)), trip(at(2, 8), at(2, 9))], 5),
    "past the horizon": ([trip(at(31, 8), at(32, 9)), own("duty", at(33, 8), at(33, 9))], 3),
}


@pytest.mark.parametrize(("tasks", "run"), RUNS.values(), ids=RUNS)
def test_longest_run(tasks, run) -> None:
    assert alone(tasks, max_consecutive_days=run).legal
    assert broken(alone(tasks, max_consecutive_days=run - 1)) == ["max_consecutive_days"]


@pytest.mark.parametrize(
    ("fte", "least", "most"), [(1, 3900, 5100), (0.7, 2730, 3570), (0.333, 1299, 1698)], ids=str
)
def test_credit_window_is_inclusive_and_scaled_by_fte(fte, least, most) -> None:
    verdicts = [
        broken(alone([trip(at(5), at(6), credit)], Member("ann", fte=fte), min_credit=3900))
        for credit in (least - 1, least, most, most + 1)
    ]
    assert verdicts == [["min_credit"], [], [], ["max_credit"]]


def test_least_days_off() -> None:
    assert alone([FIRST], min_days_off=30).legal
    assert broken(alone([FIRST], min_days_off=31)) == ["min_days_off"]


def test_a_member_needs_the_base_and_every_tag() -> None:
    pairing = trip(at(5), at(6), base="YUL", requires=frozenset("ab"))
    assert alone([pairing], Member("ann", "YUL", qualifications=frozenset("abc"))).legal
    assert broken(alone([pairing], Member("ann", "YYZ", qualifications=frozenset("ac")))) == [
        "base",
        "qualification",
    ]


@pytest.mark.parametrize(
    ("eve", "hour", "rules"), [((3, 9), 8, ["min_rest"]), ((3, 9), 9, []), ((11, 2), 7, [])]
)
def test_rest_is_elapsed_time_across_a_clock_change(eve, hour, rules) -> None:
    month, day = eve
    evening = trip(datetime(2024, month, day, 12), datetime(2024, month, day, 20))
    morning = trip(datetime(2024, month, day + 1, hour), datetime(2024, month, day + 2))
    verdict = alone([evening, morning], start=date(2024, month, 1), timezone="America/Montreal")
    assert broken(verdict) == rules
    assert verdict.lines[0].days_off == 29


def test_a_violation_names_member_tasks_and_date() -> None:
    (violation,) = alone([trip(at(6, 5), at(6, 9), name="second"), FIRST]).violations
    assert (violation.crew, violation.tasks, violation.date) == ("ann", ("first", "second"), date(2000, 1, 6))
    assert (
        violation.message == "ann: second on 2000-01-06 starts 660 minutes after first ends; the rest is 720"
    )
