"""The tabu search, against the audit and against the thesis's description."""

import itertools
import math
import threading
from copy import deepcopy
from dataclasses import replace
from datetime import date, datetime, timedelta
from random import Random

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairline import load
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.tabu_method import legal_start, tabu_method
from fairline_model.audit import audit
from fairline_model.equity import group_equity
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules
from fairline_model.roster import Assignment
from fairline_workers.pools.opening import open_pool
from fairline_workers.problem.arrays import OPEN
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.search.tabu import Advance, OpenUnsoundSeats, RandomStart, begin_phase_two
from fairline_workers.search.tabu.state import RULES
from fairline_workers.search.tabu.weights import adjust_weights
from tests.strategies import instances

seeds = st.integers(0, 2**32)
months = instances(max_pairings=12, max_crew=4)


def audit_of(instance, base, owner):
    return audit(
        instance, [*base.assignments(owner), *(Assignment(pin.pairing, pin.crew) for pin in instance.pins)]
    )


def with_vacation_days_charged(instance, report):
    """The search takes a day off for each vacation day worked. Only a seat with an overlap can do that."""
    pairings, touched, lines = {p.id: p for p in instance.pairings}, instance.calendar.days_touched, []
    for line in report.lines:
        own = [a for a in instance.activities if a.crew == line.crew]
        tasks = [pairings[name] for name in line.pairings] + [a for a in own if a.is_work]
        worked = {day for task in tasks for day in touched(task)} & set(range(instance.rules.days))
        vacation = {day for a in own if a.kind == ActivityKind.VACATION for day in touched(a)}
        lines.append(replace(line, days_off=line.days_off - len(worked & vacation)))
    equity = group_equity(instance, lines)
    return replace(report, lines=tuple(lines), equity=equity)


def breaches(instance, report):
    """F2, F3 and F4 of each member, from the audit, with the two sides of the credit window apart."""
    rules, rows = instance.rules, []
    for member, line in zip(instance.crew, report.lines, strict=True):
        runs = [v for v in report.violations if v.crew == member.id and v.rule == "max_consecutive_days"]
        lengths = [int(violation.message.split()[2]) for violation in runs]
        rows.append(
            (
                max(math.ceil(round(rules.min_credit * member.fte, 6)) - line.credit, 0),
                max(line.credit - math.floor(round(rules.max_credit * member.fte, 6)), 0),
                max(rules.min_days_off - line.days_off, 0),
                sum(length - rules.max_consecutive_days for length in lengths),
            )
        )
    return np.array(rows)


def one_pairing_per_seat(instance):
    """The same problem, but the audit credits a member who holds two seats of a pairing with both."""
    copies = {
        pairing.id: [
            replace(pairing, id=f"{pairing.id}-{seat}", crew_needed=1) for seat in range(pairing.crew_needed)
        ]
        for pairing in instance.pairings
    }
    pairings = list(itertools.chain(*copies.values()))
    pins = [Pin(copies[pin.pairing].pop().id, pin.crew) for pin in instance.pins]
    return replace(instance, pairings=pairings, pins=pins)


def overlaps(instance, base, owner):
    """F1: the pairs of seats that cannot share a line, and the seats that could not be flown even alone."""
    found = audit_of(instance, base, owner).violations
    conflicts = [set(v.tasks) for v in found if v.rule in ("overlap", "min_rest", "qualification")]
    movable = set(base.pairings)
    pairs = sum(len(tasks & movable) == 2 for tasks in conflicts)
    return pairs + len({tuple(tasks & movable) for tasks in conflicts if len(tasks & movable) == 1})


def audited_terms(instance, base, owner):
    report, crew = with_vacation_days_charged(instance, audit_of(instance, base, owner)), len(instance.crew)
    under, *rest = breaches(instance, report).sum(axis=0)
    own = breaches(instance, audit_of(instance, base, np.full_like(owner, OPEN))).sum(axis=0)
    over, short, excess = rest - own[1:]
    spreads = [crew * report.equity.credit_sd**2, crew * report.equity.days_off_sd**2]
    return [overlaps(instance, base, owner), under + over, short, excess, 0, *spreads, 0]


@given(months.map(one_pairing_per_seat), seeds, st.lists(st.integers(1, 300), max_size=3))
def test_incremental_terms_equal_the_audits_in_phase_one(instance, seed, steps):
    (base,) = compile_instance(instance)
    state = RandomStart(seed).run(base.problem)
    for work in [0, *steps]:
        state = Advance(state, work).run(base.problem)
        expected = audited_terms(instance, base, state.colouring.owner)
        assert state.colouring.terms[:RULES].tolist() == expected[:RULES]


@given(months.map(one_pairing_per_seat), seeds, st.lists(st.integers(1, 30_000), min_size=1, max_size=3))
def test_incremental_terms_equal_the_audits_in_phase_two(instance, seed, steps):
    (base,) = compile_instance(instance)
    state = Advance(RandomStart(seed).run(base.problem), 5000).run(base.problem)
    started_legal = state.legal
    state = begin_phase_two(base.problem, state)
    for work in steps:
        state = Advance(state, work).run(base.problem)
        expected = audited_terms(instance, base, state.colouring.owner)
        assert state.colouring.terms == pytest.approx(expected, abs=1e-5)
    if started_legal:
        assert state.best_terms == pytest.approx(audited_terms(instance, base, state.best_owner), abs=1e-5)
        assert not state.best_terms[:RULES].any()


@given(months, seeds)
def test_opening_seats_leaves_no_rule_broken_by_a_taken_seat(instance, seed):
    (base,) = compile_instance(instance)
    owner = OpenUnsoundSeats(RandomStart(seed).run(base.problem)).run(base.problem)
    report, own = audit_of(instance, base, owner), audit_of(instance, base, np.full_like(owner, OPEN))
    assert np.array_equal(breaches(instance, report)[:, 1:], breaches(instance, own)[:, 1:])
    clashes = {"overlap", "min_rest", "qualification", "overcovered"}
    assert {v for v in report.violations if v.rule in clashes} <= set(own.violations)


def month(pairings, crew, activities=(), **rules):
    """Day trips and two-day trips spread over four weeks."""
    random, first = Random(pairings), datetime(2000, 1, 1, 6)
    trips = []
    for number in range(pairings):
        start, nights = first + timedelta(days=number % 27, hours=random.randrange(8)), random.randrange(2)
        end = start + timedelta(days=nights, hours=8)
        trips.append(Pairing(f"P{number}", start, end, random.randint(200, 400) * (1 + nights)))
    members = [Member(f"M{number}") for number in range(crew)]
    return Instance(Rules(date(2000, 1, 1), 28, **{"min_credit": 0} | rules), trips, members, activities)


def searched(instance, method, workers=1, seed=0, stop=None):
    (base,) = compile_instance(instance)
    with open_pool(workers, None) as pool, pool.share(base.problem) as team:
        search = BaseSearch(
            base.problem, pool, team, Options(seed=seed), stop or threading.Event(), lambda _: None
        )
        method(search)
    return search, audit_of(instance, base, search.best.owner)


def both_phases(search):
    for _ in tabu_method(search, effort=0.1):
        pass


def test_a_task_leaves_its_state_alone_so_that_it_can_run_twice():
    (base,) = compile_instance(month(80, 8))
    start = RandomStart(1).run(base.problem)
    before = deepcopy(start)
    first, second = (Advance(start, 2000).run(base.problem) for _ in range(2))
    assert np.array_equal(start.colouring.owner, before.colouring.owner)
    assert np.array_equal(first.colouring.owner, second.colouring.owner)
    assert not np.array_equal(first.colouring.owner, start.colouring.owner)


def test_a_seat_does_not_go_straight_back_where_it_came_from():
    """One seat is too much for any of nine members, so it wanders, with a tenure of the root of 8 moves."""
    (base,) = compile_instance(month(1, 9, max_credit=10))
    state = RandomStart(0).run(base.problem)
    owners = [state.colouring.owner[0]]
    for _ in range(200):
        state = Advance(state, 1).run(base.problem)
        owners.append(state.colouring.owner[0])
    soonest_return = next(gap for gap in itertools.count(1) if np.equal(owners[gap:], owners[:-gap]).any())
    assert soonest_return == 1 + math.isqrt(8) + 1


@numba.njit
def adjusted(weights, recently_broken, legal_iterations):
    adjust_weights(weights, recently_broken, legal_iterations)
    return weights


@pytest.mark.parametrize(
    ("weight", "legal_iterations", "factors"),
    [
        (6.0, 99, [1.5, 1 / 1.5, 1.5, 1 / 1.5, 1.5, 1, 1, 1]),
        (6.0, 150, [1] * 8),
        (6.0, 201, [1, 1, 1, 1, 1, 1.5, 1.5, 1.5]),
        (1.2e6, 150, [1 / 1.5] * 8),
    ],
)
def test_weights_follow_algorithm_3_2(weight, legal_iterations, factors):
    broken = np.array([True, False, True, False, True])
    assert adjusted(np.full(8, weight), broken, legal_iterations) / weight == pytest.approx(factors)
    assert not broken.any()


def test_phase_two_is_fairer_than_the_first_legal_roster_and_says_so():
    instance = month(80, 8, min_credit=3900)
    _, first = searched(instance, legal_start)
    search, best = searched(instance, both_phases)
    assert first.legal
    assert best.legal
    assert best.equity.inequity < first.equity.inequity / 2
    figures = search.statistics
    assert figures["tabu_first_credit_squares"] == pytest.approx(8 * first.equity.credit_sd**2)
    assert figures["tabu_first_days_off_squares"] == pytest.approx(8 * first.equity.days_off_sd**2)
    assert (
        0
        < figures["tabu_iterations_to_legal"]
        < figures["tabu_iterations_to_best"]
        <= figures["tabu_iterations"]
    )


def test_the_seed_alone_decides_the_roster():
    one, three, reseeded = (
        searched(month(40, 5), both_phases, workers, seed)[0].best.owner.tolist()
        for workers, seed in ((1, 7), (3, 7), (1, 8))
    )
    assert one == three != reseeded


@pytest.mark.parametrize("method", [legal_start, both_phases])
@pytest.mark.parametrize(("pairings", "crew"), [(0, 1), (0, 3), (1, 1), (1, 3)])
def test_the_smallest_months_are_solved(method, pairings, crew):
    assert searched(month(pairings, crew), method)[1].legal


@pytest.mark.parametrize("method", [legal_start, both_phases])
def test_a_month_with_too_few_crew_opens_no_more_seats_than_it_must(method):
    trips = [
        Pairing(f"P{day}", datetime(2000, 1, day, 8), datetime(2000, 1, day, 16), 500) for day in range(1, 15)
    ]
    rules = Rules(date(2000, 1, 1), 28, min_credit=0, max_credit=2000)
    _, report = searched(Instance(rules, trips, [Member(name) for name in "abc"]), method)
    assert [violation.rule for violation in report.violations] == ["uncovered"] * 2


def test_a_rule_broken_by_own_activities_does_not_keep_the_rest_from_being_solved():
    training = Activity("M0", ActivityKind.DUTY, datetime(2000, 1, 3), datetime(2000, 1, 12), 6000)
    search, report = searched(month(60, 8, [training]), both_phases)
    assert report.legal
    assert {(v.crew, v.rule) for v in report.warnings} == {
        ("M0", "max_credit"),
        ("M0", "max_consecutive_days"),
    }
    assert search.statistics["tabu_iterations"] > search.statistics["tabu_iterations_to_legal"] > 0


def test_a_search_stopped_at_once_still_offers_sound_lines():
    stop = threading.Event()
    stop.set()
    search, report = searched(month(80, 8), both_phases, stop=stop)
    assert search.statistics["tabu_iterations"] == 0
    assert {violation.rule for violation in report.violations} <= {"uncovered"}
    assert len(report.uncovered) < 20


def test_a_real_month_comes_out_as_fair_as_in_the_thesis(shared_data):
    _, report = searched(load(shared_data / "instances" / "ladder-291"), both_phases)
    assert report.legal
    assert report.equity.inequity < 200
