"""Each rule of legs, history and limits, at its limit and one minute past it."""

import csv
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from fairline import load
from fairline_model.audit import audit
from fairline_model.records import Limit, PastDuty
from fairline_model.roster import Assignment
from tests.model.months import at, broken, flying, own, regulated, standby

LATE = pytest.mark.parametrize("late", [0, 1], ids=["at the limit", "a minute past it"])


def articles(verdict):
    return [violation.article for violation in verdict.violations]


def past(first, count, hours, block=0, every=1):
    """Duty periods from 06:00, a day or more apart."""
    days = range(first, first + count * every, every)
    return [PastDuty("ann", at(day, 6), at(day, 6 + hours), block) for day in days]


@LATE
def test_a_window_cuts_a_leg(late):
    trips = [flying((at(5, 8), at(5, 14))), flying((at(6, 6, -late), at(6, 12)))]
    verdict = regulated(trips, limits=[Limit("block", 480, "24h", name="clause 7")])
    assert broken(verdict) == ["limit"] * late
    if late:
        assert verdict.violations[0].message == (
            "ann: block in 24h is 481 minutes from 2000-01-05 12:00 to 2000-01-06 12:00; "
            "the most is 480 (clause 7)"
        )


@LATE
def test_a_calendar_window_begins_at_midnight(late):
    verdict = regulated([flying((at(5, 18, -late), at(6, 6)))], limits=[Limit("block", 360, "1d")])
    assert broken(verdict) == ["limit"] * late


@LATE
def test_history_alone_over_a_limit_matters_once_the_window_holds_a_pairing(late):
    history = [PastDuty("ann", at(0, 10), at(0, 20), 600)]
    trip = flying((at(1, 18, 20 - late), at(1, 19)))  # The window then holds 100 minutes of history, or 101.
    assert broken(regulated([], history=history, limits=[Limit("block", 100, "24h")])) == []
    assert broken(regulated([trip], history=history, limits=[Limit("block", 100, "24h")])) == ["limit"] * late


@LATE
@pytest.mark.parametrize(
    ("regulation", "history", "minutes", "article"),
    [
        ("far117", past(-23, 12, 9, 480, every=2), 240, "14 CFR 117.23(b)(1)"),
        ("far117", past(-4, 4, 13), 480, "14 CFR 117.23(c)(1)"),
        ("far117", past(-25, 13, 14, every=2), 480, "14 CFR 117.23(c)(2)"),
        ("easa", past(-4, 4, 13), 480, "ORO.FTL.210(a)(1)"),
        ("easa", past(-11, 6, 17, every=2), 480, "ORO.FTL.210(a)(2)"),
        ("easa", past(-25, 13, 14, every=2), 480, "ORO.FTL.210(a)(3)"),
        ("easa", past(-23, 12, 9, 480, every=2), 240, "ORO.FTL.210(b)(1)"),
    ],
)
def test_each_cumulative_limit(regulation, history, minutes, article, late):
    verdict = regulated(
        [flying((at(1, 6), at(1, 6, minutes + late)))], history=history, regulation=regulation
    )
    assert [each for each in articles(verdict) if each != "ORO.FTL.235(d)"] == [article] * late


def test_a_deadhead_at_the_end_of_a_duty_is_duty_alone():
    legs = [(at(5, 8), at(5, 9), "deadhead"), (at(5, 10), at(5, 12)), (at(5, 13), at(5, 16), "deadhead")]
    limits = [Limit(measure, 1000) for measure in ("block", "fdp", "duty")]
    assert regulated([flying(*legs)], limits=limits).lines[0].measures == {
        "block": 120,
        "fdp": 240,
        "duty": 480,
    }


@LATE
def test_a_gap_of_min_layover_parts_duty_periods(late):
    trip = flying((at(5, 8), at(5, 10)), (at(5, 18, -late), at(5, 20)))
    assert regulated([trip], limits=[Limit("duty", 0)]).lines[0].measures == {"duty": 720 if late else 315}


def test_a_carry_in_counts_its_history_rows_or_else_its_credit():
    def block(history):
        tasks = [own("carry_in", at(0, 6), at(1, 12), 700), flying((at(3, 8), at(3, 9)))]
        return regulated(tasks, history=history, limits=[Limit("block", 0, "7d")]).violations[0].amount

    assert (block([]), block(past(0, 1, 5, 200))) == (760, 260)


@LATE
def test_a_layover_is_a_weekly_rest(late):
    trip = flying((at(1, 6), at(1, 10)), (at(2, 16, -late), at(2, 20)), (at(3, 12), at(3, 14)))
    verdict = regulated([trip], history=past(-4, 5, 4), regulation="far117", briefing=0, debriefing=0)
    assert broken(verdict) == ["weekly_rest"] * late


def test_a_duty_period_without_flying_needs_no_weekly_rest():
    for leg, faults in [((), ["weekly_rest"]), (("deadhead",), [])]:
        trip = flying((at(1, 6), at(1, 10), *leg))
        assert broken(regulated([trip], history=past(-9, 10, 2), regulation="far117")) == faults


@LATE
@pytest.mark.parametrize(
    ("changes", "hours", "rest_after", "rest", "article"),
    [
        ({"regulation": "far117"}, 4, 0, 600, "14 CFR 117.25(e)"),
        ({"regulation": "easa"}, 4, 0, 720, "ORO.FTL.235(a)"),
        ({"regulation": "easa"}, 14, 0, 840, "ORO.FTL.235(a)"),
        ({"regulation": "easa"}, 4, 900, 900, "rest_after"),
        ({}, 4, 30, 60, ""),
    ],
)
def test_the_rest_after_a_pairing(changes, hours, rest_after, rest, article, late):
    first = flying((at(5), at(5, hours)), rest_after=rest_after)
    second = flying((at(5, hours, rest - late), at(7)))
    assert articles(regulated([first, second], min_rest=60, **changes)) == [article] * late


@LATE
def test_168_hours_between_recovery_rests(late):
    verdict = regulated([flying((at(1, 4), at(1, 6, late)))], history=past(-6, 7, 2), regulation="easa")
    assert broken(verdict) == ["recovery_rest"] * late


@LATE
@pytest.mark.parametrize(
    ("release", "report"), [(at(-1, 20), at(1, 8)), (at(-1, 12), at(1, 6))], ids=["36 hours", "two nights"]
)
def test_a_recovery_rest(release, report, late):
    history = [*past(-8, 7, 2), PastDuty("ann", at(-1, 6), release)]
    trip = flying((report - timedelta(minutes=late), at(1, 10)))
    assert broken(regulated([trip], history=history, regulation="easa")) == ["recovery_rest"] * late


@LATE
def test_two_days_free_twice(late):
    trips = [flying((at(day, 12), at(day, 13))) for day in range(1, 22, 2)]
    trips.append(flying((at(24, 20), at(25, 0, late))))  # Leaves the 22nd and 23rd, and the 25th and 26th.
    trips.append(flying((at(27, 12), at(27, 13))))
    assert broken(regulated(trips, regulation="easa", days=28)) == ["double_days_free"] * late
    assert broken(regulated(trips, regulation="easa", days=27)) == []


@LATE
def test_days_off_together(late):
    trips = [flying((at(5, 20), at(6, 0, late))), flying((at(8, 8), at(8, 9)))]
    assert broken(regulated(trips, min_days_off_together=2)) == ["min_days_off_together"] * late


def test_a_short_break_between_activities_is_no_fault():
    duties = [own("duty", at(day, 8), at(day, 9)) for day in (5, 7)]
    assert broken(regulated(duties, min_days_off_together=2)) == []


@LATE
def test_a_night_is_from_two_to_five(late):
    trips = [flying((at(5), at(5, 2, late))), flying((at(8, 5, -late), at(8, 9)))]
    assert regulated(trips, limits=[Limit("nights", 9)]).lines[0].measures == {"nights": 2 * late}


@LATE
def test_a_clock_change_lengthens_a_calendar_day_and_no_window_of_hours(late):
    def verdict(limit):
        trip = flying((datetime(2024, 10, 26, 23), datetime(2024, 10, 28, 1)))
        return regulated([trip], limits=[limit], start=date(2024, 10, 1), timezone="Europe/Paris")

    assert broken(verdict(Limit("block", 25 * 60 - late, "1d"))) == ["limit"] * late
    assert broken(verdict(Limit("block", 24 * 60 - late, "24h"))) == ["limit"] * late


@LATE
def test_a_pairing_may_not_overlap_history(late):
    assert (
        broken(regulated([flying((at(1, 8, -late), at(1, 12)))], history=past(1, 1, 2))) == ["overlap"] * late
    )


def test_own_amounts_add_up_as_written():
    trips = [standby(day, amount) for day, amount in [(3, 0.1), (5, 0.2), (7, 0.7), (9, -0.7)]]
    assert broken(regulated(trips, limits=[Limit("standby", 0.3, least=0.3)])) == []
    limits = [Limit("standby", 0.299999), Limit("standby", least=0.300001, crew="ann")]
    assert broken(regulated(trips, limits=limits)) == ["limit", "limit_least"]


@pytest.mark.filterwarnings("ignore:.*is ignored")
def test_the_published_figures_of_a_real_roster(shared_data):
    month = load(shared_data / "instances" / "bos-737")
    with (shared_data / "rosters" / "bos-737.csv").open() as file:
        roster = [Assignment(row["pairing"], row["crew"]) for row in csv.DictReader(file)]
    faults = audit(month, roster).violations

    def amounts(article):
        return {fault.crew[-3:]: fault.amount for fault in faults if fault.article == article}

    assert len({fault.crew for fault in faults}) == 8
    block = {"004": 6342, "014": 6455, "018": 6042, "027": 6482, "030": 6224, "033": 6060, "043": 6220}
    assert amounts("14 CFR 117.23(b)(1)") == block
    assert amounts("14 CFR 117.23(c)(1)") == {"014": 3662, "064": 3685}

    faults = audit(replace(month, rules=replace(month.rules, regulation="easa")), roster).violations
    assert len({fault.crew for fault in faults}) == 16
    by_article = Counter(fault.article for fault in faults)
    assert by_article == {"ORO.FTL.210(b)(1)": 7, "ORO.FTL.235(d)": 9, "ORO.FTL.210(a)(1)": 3}
