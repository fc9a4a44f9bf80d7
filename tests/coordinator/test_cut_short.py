"""A stop or a time limit that comes before the search, or after it."""

import threading
from contextlib import closing
from dataclasses import replace

import pytest

from fairline_coordinator.solver import assembly, pipeline
from fairline_model.options import Options
from fairline_model.records import Member
from fairline_model.result import Status, StopReason
from fairline_model.roster import Assignment
from fairline_workers.pools.threads import ThreadPool
from tests.coordinator.solving import solved
from tests.service.calls import WEEK

LEGAL = tuple(map(Assignment, ("T1", "T2", "T4", "T6"), ("ann", "bob", "ann", "bob")))


@pytest.fixture(autouse=True)
def as_if_the_month_were_large(monkeypatch):
    monkeypatch.setattr(pipeline, "_PREPARING_SECONDS", 0)
    monkeypatch.setattr(assembly, "_EXPLAINING_SECONDS", 0)


def stopped():
    stop = threading.Event()
    stop.set()
    return stop


@pytest.mark.parametrize(
    ("how", "reason"),
    [({"stop": stopped()}, StopReason.INTERRUPTED), ({"time_limit": 1e-9}, StopReason.TIME_LIMIT)],
)
def test_no_stage_goes_on(how, reason):
    impossible = replace(WEEK, rules=replace(WEEK.rules, max_credit=500))
    result = solved(impossible, **how)
    assert (result.status, result.stop_reason) == (Status.PARTIAL, reason)
    assert (result.reasons, result.statistics) == ((), {})
    assert [each.kind for each in result.obstacles] == ["unexamined"] * 4


def test_a_search_stopped_before_it_begins_keeps_the_roster_that_it_had():
    with closing(ThreadPool(1)) as pool:
        result = pipeline.MonthSearch(WEEK, Options(), stopped(), lambda _: None, resume=LEGAL).run(pool)
    assert (result.status, result.roster) == (Status.COMPLETE, LEGAL)


def test_a_published_roster_is_kept_only_as_far_as_it_is_sound():
    assert solved(WEEK, stop=stopped(), start_from=LEGAL).roster == LEGAL
    without_bob = replace(WEEK, crew=[Member("ann")])
    assert solved(without_bob, stop=stopped(), start_from=LEGAL).audit.uncovered == ("T2", "T6")
    too_much = replace(WEEK, rules=replace(WEEK.rules, max_credit=500))
    assert len(solved(too_much, stop=stopped(), start_from=LEGAL).audit.uncovered) == 4
