from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from fairline.generator import generate
from fairline_coordinator.solver.columns.branching import branches
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.levels import step_costs
from fairline_coordinator.solver.columns.master import Solution
from fairline_coordinator.solver.thesis_methods import SCHEMES
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Objective
from fairline_model.records import Member
from fairline_model.result import Status
from fairline_workers.problem.compiler import compile_instance
from tests.coordinator.solving import solved
from tests.enumeration import optimum
from tests.model.months import at, rules, trip
from tests.strategies import instances


def children(amounts):
    columns = {Column(0, seats, 0, 0): amount for seats, amount in amounts.items()}
    return branches(Solution(0.0, columns, False, True, np.zeros(1), np.zeros(9)), Decisions())


def test_columns_above_the_threshold_are_fixed_together():
    first, *_ = children({(0, 1): 0.8, (2, 3): 0.8, (0, 3): 0.2, (1, 2): 0.2})
    assert [column.seats for column in first.fixed] == [(0, 1), (2, 3)]


def test_pairs_are_imposed_where_no_column_stands_out():
    first, second, *_ = children({(0, 1, 2): 0.3, (0, 1, 3): 0.3, (0, 1, 4): 0.3, (0, 5): 0.1})
    assert first == Decisions(pairs=((0, 1),))
    assert len(second.fixed) == 1
    assert not any(first.allow(Column(0, seats, 0, 0)) for seats in [(0, 5), (0,), (1, 2)])


def test_the_levels_of_the_thesis_example():
    """Its smallest month has a mean credit of 4466, and table 5.8 shows lines from 4357 to 4591."""
    pairings = [trip(at(day, 8), at(day + 2, 8), credit) for day, credit in ((1, 2233), (9, 2233))]
    (base,) = compile_instance(Instance(rules(min_credit=3900), pairings, [Member("a")]))
    (levels,) = step_costs(base.problem, 14).levels
    assert [level.credit[:2] for level in (levels[0], levels[4])] == [(4352, 4592), (3900, 5100)]
    assert levels[0].days_off[:2] == (13, 16)
    assert levels[4].constant == pytest.approx(2 * 634**2)
    for tight, wide in combinations(levels, 2):
        assert tight.constant < wide.constant


@pytest.mark.parametrize("method", SCHEMES)
@settings(max_examples=12)
@given(instances())
def test_a_method_finds_a_legal_roster_whenever_there_is_one(method, instance):
    best, result = optimum(instance), solved(instance, method=method)
    assert (result.status == Status.COMPLETE) == (best is not None)
    assert result.lower_bound is None


@pytest.fixture(scope="module")
def month():
    return generate(60, seed=2)


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize("method", SCHEMES)
def test_every_method_works_with_every_objective(month, method, objective):
    result = solved(month, method=method, objective=objective)
    assert audit(month, result.roster).legal
    statistics = result.statistics
    assert sum(statistics["lines_per_level"]) == len(month.crew)
    assert statistics["first_clusters"] == (len(month.pairings) if method == "cg" else len(month.crew))
    assert min(statistics[name] for name in ("nodes", "iterations", "subproblems", "master_seconds")) > 0


def test_branching_does_not_depend_on_the_workers(month):
    one, three = (solved(month, workers, method="bdca", objective="exact") for workers in (1, 3))
    assert one.statistics["nodes"] > 1
    assert one.roster == three.roster


def test_a_month_that_only_halves_of_lines_can_cover_is_a_dead_end():
    """A line is two pairings of one day, and each of the two days has three."""
    pairings = [trip(at(day, hour), at(day, hour + 1)) for day in (3, 9) for hour in (6, 12, 18)]
    limits = rules(min_credit=200, max_credit=200, min_days_off=30, min_rest=60)
    month = Instance(limits, pairings, [Member(name) for name in "xyz"])
    result = solved(month, method="cg", objective="exact")
    assert optimum(month) is None
    assert result.status != Status.COMPLETE
    assert result.statistics["backtracks"] > 0
