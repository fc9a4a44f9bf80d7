from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fairline_coordinator.solver.annealing.means import target_means
from fairline_coordinator.solver.bounds.alone import attainable_totals, least_credit_costs
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.bounds.mixes import MixRelaxation
from fairline_coordinator.solver.bounds.shapes import find_shapes
from fairline_coordinator.solver.columns.objective import quadratic_costs
from fairline_coordinator.solver.columns.relaxation import Relaxation
from fairline_model.instance import Instance
from fairline_model.records import Member
from fairline_workers.problem.compiler import compile_instance
from tests.coordinator.solving import searching, solved
from tests.enumeration import assignments, legal_rosters, optimum
from tests.model.months import at, rules, trip
from tests.strategies import balanced, instances

MONTHS = instances() | instances(regulated=True) | balanced(instances(real=True))


def with_a_roster(instance):
    """The only base's problem, the owners of some legal roster, and the least inequity."""
    bases, lines = compile_instance(instance), next(legal_rosters(instance), None)
    assume(lines and len(bases) == 1 and bases[0].pairings)
    pins = {(pin.pairing, pin.crew) for pin in instance.pins}
    owner = bases[0].owner([seat for seat in assignments(lines) if seat not in pins])
    return bases[0].problem, owner, optimum(instance)


def bounds_by_totals(problem, owner):
    """From whole units, then from each class alone, then from mixes."""
    bound = InequityBound(problem)
    with searching(problem) as search:
        search.offer(owner)
        attainable, values = attainable_totals(search), [bound.value]
        bound.add_least_values(least_credit_costs(problem, attainable), 0.0, np.inf)
        values.append(bound.value)
        mixes = MixRelaxation(search, find_shapes(problem, search.parameters.auto), attainable)
        for _ in range(3):
            bound.add_least_values(*mixes.solve(bound.weakest_mean), np.inf)
    return [*values, bound.value]


@settings(max_examples=80)
@given(MONTHS)
def test_the_bounds_from_totals_are_at_most_the_enumerated_optimum(instance):
    problem, owner, best = with_a_roster(instance)
    assert bounds_by_totals(problem, owner)[-1] <= best + 1e-9


@settings(max_examples=60)
@given(MONTHS, st.data())
def test_the_bound_from_some_members_alone_is_at_most_the_enumerated_optimum(instance, data):
    problem, owner, best = with_a_roster(instance)
    bound, crew = InequityBound(problem), range(len(problem.member_class))
    members = np.array(sorted(data.draw(st.sets(st.sampled_from(crew), min_size=1))))
    with searching(problem) as search:
        roster = search.offer(owner)
        for mean in (roster.mean_days_off, bound.weakest_mean, roster.mean_days_off + 0.5):
            relaxation = Relaxation(search, roster, members, quadratic_costs(problem, mean))
            relaxation.solve()
            bound.add(mean, relaxation.bound)
    assert bound.value <= best + 1e-9


def month_of(credits, crew):
    pairings = [
        trip(at(2 + 2 * day, 8), at(2 + 2 * day, 16), name=f"p{day}", credit=credit)
        for day, credit in enumerate(credits)
    ]
    return Instance(rules(day_off_weight=0), pairings, [Member(f"m{each}") for each in range(crew)])


@pytest.mark.parametrize(
    ("credits", "crew", "bounds"),
    [
        ([300, 300, 300], 2, [0, 150, 150]),  # Nobody can have 450 minutes.
        ([400, 100, 300, 300, 300, 200], 4, [0, 0, 5000**0.5]),  # Anybody can have 400, but not all can.
    ],
)
def test_each_bound_sees_what_the_one_before_cannot(credits, crew, bounds):
    month = month_of(credits, crew)
    (base,) = compile_instance(month)
    found = bounds_by_totals(base.problem, base.owner(solved(month).roster))
    assert found == pytest.approx(bounds, abs=0.2)


def test_the_hard_members_alone_see_that_two_need_the_same_seat():
    month = month_of([300, 100, 500], 3)
    crew = [
        replace(each, qualifications=frozenset({"long"} if each.id == "m0" else ())) for each in month.crew
    ]
    pairings = [
        replace(each, requires=frozenset({"long"} if each.credit == 500 else ())) for each in month.pairings
    ]
    (base,) = compile_instance(replace(month, crew=crew, pairings=pairings))
    with searching(base.problem) as search:
        roster = search.offer(base.owner([("p0", "m1"), ("p1", "m2"), ("p2", "m0")]))
        costs = quadratic_costs(base.problem, roster.mean_days_off)
        relaxation = Relaxation(search, roster, np.array([1, 2]), costs)
        relaxation.solve()
    assert relaxation.bound == pytest.approx(200**2, rel=0.02)


def test_where_no_whole_mean_is_in_reach_one_aim_lies_beyond_the_far_end():
    hours = [(2, 1), (2, 20), (6, 1), (6, 20), (10, 1), (10, 20), (14, 1), (16, 1), (18, 1)]
    pairings = [trip(at(day, hour), at(day, hour + 2), name=f"p{day}-{hour}") for day, hour in hours]
    month = Instance(rules(), pairings, [Member(f"m{each}") for each in range(5)])
    days = month.rules.days
    assert target_means(compile_instance(month)[0].problem, days - 1.8, 3) == pytest.approx(
        [days - 1.8, days - 1]
    )
