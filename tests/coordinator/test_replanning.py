from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fairline.generator import generate
from fairline_coordinator.solver.columns.column import columns_of
from fairline_coordinator.solver.columns.costs import line_costs
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_coordinator.solver.thesis_methods import SCHEMES, root_generation
from fairline_model.audit import audit
from fairline_model.changes import Change, changes_between
from fairline_model.options import Method, Objective
from fairline_model.records import Activity, ActivityKind
from fairline_model.result import Status
from fairline_model.roster import Assignment
from fairline_workers.problem.compiler import compile_instance
from tests.coordinator.full_lp import full_lp_value
from tests.coordinator.solving import searching, solved
from tests.enumeration import assignments, legal_rosters
from tests.strategies import instances
from tests.workers.seat_lines import SeatMonth

randoms = st.randoms(use_true_random=True)


def any_roster(month, random):
    return [Assignment(pairing.id, random.choice(month.crew).id) for pairing in month.pairings]


@settings(max_examples=25)
@given(instances(), randoms, st.sampled_from([30, 120, 1000]))
def test_replanning_finds_the_best_trade_of_fairness_and_changes(month, random, price):
    published = any_roster(month, random)

    def cost(roster):
        squares = len(month.crew) * audit(month, roster).equity.inequity ** 2
        return squares + price**2 * len(set(published) - set(roster))

    assume(all(pairing.crew_needed == 1 for pairing in month.pairings))
    best = min((cost(assignments(lines)) for lines in legal_rosters(month)), default=None)
    result = solved(month, start_from=published, change_price=price)
    assert (result.status == Status.COMPLETE) == (best is not None)
    if best is not None:
        assert cost(result.roster) == pytest.approx(best, abs=1e-2)


@settings(max_examples=25)
@given(instances(), randoms)
def test_column_generation_prices_changes_exactly(instance, random):
    assume(next(legal_rosters(instance), None))
    month = SeatMonth(instance)
    (month.base,) = compile_instance(instance, any_roster(instance, random), 120)
    month.problem = month.base.problem
    costs = line_costs(month.problem, Objective.EXACT, instance.rules.days / 2)
    with searching(month.problem) as search:
        lines = columns_of(month.problem, legal_start(search))
        value = root_generation(search, costs, lines, SCHEMES[Method.BDCA]).run(Ending()).value
    assert value == pytest.approx(full_lp_value(month, costs), rel=1e-6, abs=1e-3)


@pytest.fixture(scope="module")
def planned():
    month = generate(100, seed=1)
    return month, solved(month).roster


def test_an_unchanged_month_changes_nothing(planned):
    month, published = planned
    assert solved(month, start_from=published).changes == ()


@pytest.mark.parametrize("method", Method)
def test_an_absence_is_mended_with_few_changes(planned, method):
    month, published = planned
    busy = {activity.crew for activity in month.activities}
    pairing, crew = next(seat for seat in published[40:] if seat.crew not in busy)
    day = datetime.combine(next(each for each in month.pairings if each.id == pairing).start, time())
    absence = Activity(crew, ActivityKind.DAY_OFF, day, day + timedelta(days=5))
    changed = replace(month, activities=[*month.activities, absence])
    result = solved(changed, method=method, start_from=published)
    assert audit(changed, result.roster).legal
    assert (pairing, crew) in {(change.pairing, change.was) for change in result.changes}
    assert len(result.changes) <= len(published) / 5


def test_every_kind_of_change_is_listed():
    published = [Assignment(*seat) for seat in ["sa", "ma", "oa", "ca", "ta", "tb"]]
    roster = [Assignment(*seat) for seat in ["sa", "mb", ("o", None), "nb", "tb"]]
    assert set(changes_between(published, roster)) == {
        Change("m", "moved", "a", "b"),
        Change("o", "opened", "a", None),
        Change("c", "cancelled", "a", None),
        Change("n", "added", None, "b"),
        Change("t", "cancelled", "a", None),
    }
