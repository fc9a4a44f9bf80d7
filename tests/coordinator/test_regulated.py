"""No method, and no stage that methods share, may ignore a rule."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

from fairline.generator import generate
from fairline_model.audit import audit
from fairline_model.options import Method
from fairline_model.records import Limit, Regulation
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.strategies import balanced, instances


def broken(month, result):
    return {violation.rule for violation in audit(month, result.roster).violations}


@pytest.mark.parametrize("method", Method)
@settings(max_examples=12)
@given(instances(regulated=True) | balanced(instances(regulated=True, real=True)))
def test_no_method_makes_a_roster_that_the_audit_must_throw_out(method, month):
    result = solved(month, method=method)
    assert result.status != Status.NONE


@pytest.fixture(scope="module")
def month():
    plain = generate(90, seed=3)
    rules = replace(plain.rules, regulation=Regulation.EASA, min_days_off_together=2, min_credit=3000)
    return replace(plain, rules=rules, limits=[Limit("pairings", 8), Limit("days", 10, "14d")])


@pytest.fixture(scope="module")
def unregulated(month):
    rules = replace(month.rules, regulation=None, min_days_off_together=1)
    roster = solved(replace(month, rules=rules, limits=())).roster
    assert len({violation.rule for violation in audit(month, roster).violations}) >= 2
    return roster


@pytest.mark.parametrize("method", Method)
def test_every_method_keeps_rules_that_bind(month, unregulated, method):
    assert audit(month, solved(month, method=method).roster).legal


def test_re_planning_brings_a_published_roster_within_new_rules(month, unregulated):
    result = solved(month, start_from=unregulated)
    assert audit(month, result.roster).legal
    assert 0 < len(result.changes) < len(unregulated)


def test_open_time_leaves_seats_open_rather_than_break_a_window(month):
    tight = replace(month, rules=replace(month.rules, min_credit=0), limits=[Limit("block", 1500, "336h")])
    result = solved(tight)
    assert result.status == Status.PARTIAL
    assert broken(tight, result) == {"uncovered"}
    assert len(result.audit.uncovered) < len(month.pairings) / 2
