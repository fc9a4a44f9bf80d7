"""Pricing against brute force, which knows lines only through the audit."""

import math
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairline_model.line_audit import audit_line
from fairline_workers.pricing.finder import Priced
from fairline_workers.pricing.network import (
    BARRED,
    NO_SEAT,
    Network,
    Parabola,
    Subproblem,
    legal_windows,
    open_network,
)
from fairline_workers.pricing.task import EXACT_STEPS, PricingTask
from fairline_workers.problem.tally import tally
from tests.strategies import bidding, instances
from tests.workers.edge_months import EDGE_MONTHS
from tests.workers.seat_lines import SeatMonth, as_seat_months, seat_months

TOLERANCE = 1e-4
Values = dict[tuple[int, ...], float]

months = seat_months(max_pairings=9, max_crew=3) | seat_months(max_pairings=9, max_crew=3, regulated=True)
randoms = st.randoms(use_true_random=True)


def random_duals(month: SeatMonth, random: Random) -> np.ndarray:
    """Noise, whole numbers that tie, or a price on credit as a converged master would give."""
    scale, price = random.choice([0, 1, 300, 30_000]), random.choice([0, 0, random.uniform(-300, 300)])
    noise = random.choice([lambda: random.gauss(0.3, 1), lambda: random.randint(-1, 2)])
    return np.array([scale * noise() + price * credit for credit in month.problem.seats.credit], np.float64)


def restricted_network(month: SeatMonth, random: Random) -> Network:
    seats, follower = range(month.seats), month.problem.seats.follower
    successor = [random.choice([NO_SEAT, *seats[follower[seat] :][:3]]) for seat in seats]
    entry, leave = (
        np.array(random.choices([0, 1, 2, BARRED], [5, 4, 1, 1], k=len(seats)), int) for _ in "io"
    )
    available = np.array([random.random() < 0.85 for _ in seats], np.bool_)
    duals = random_duals(month, random)
    return Network(duals, available, np.array(successor, int), entry, leave, random.randrange(5))


def random_network(month: SeatMonth, random: Random) -> Network:
    return random.choice([open_network(random_duals(month, random)), restricted_network(month, random)])


def random_parabola(random: Random, least: int, most: int, near: int, step: int, weight: float) -> Parabola:
    """Two-sided, one-sided or flat, over all that the rules allow or a narrow part of it around `near`."""
    if random.random() < 0.4:
        least = max(least, near - random.choice([0, 1, step]))
        most = min(most, near + random.choice([0, 1, step]))
    under, over = random.choice([(1, 1), (1, 1), (3, 0.5), (1, 0), (0, 1), (0, 0)])
    target = near + random.choice([0, 0.5, random.uniform(-3, 3) * step])
    return Parabola(least, most, float(target), float(under * weight), float(over * weight))


def cost(curve: Parabola, amount: int) -> float:
    if not curve.least <= amount <= curve.most:
        return math.inf
    return (amount - curve.target) ** 2 * (curve.under if amount < curve.target else curve.over)


def permitted(network: Network, line: tuple[int, ...]) -> bool:
    degree = network.entry[line[0]] + network.exit[line[-1]] if line else 0
    degree += sum(network.exit[p] + network.entry[q] for p, q in pairwise(line) if network.successor[p] != q)
    return degree <= network.max_degree and all(network.available[seat] for seat in line)


def random_subproblems(month: SeatMonth, network: Network, random: Random) -> list[tuple[Subproblem, Values]]:
    """A few for each member, in any order, each with the value of every line that it may return."""
    problem, classes, cases = month.problem, month.problem.classes, []
    for member, crew_class in enumerate(problem.member_class.tolist()):
        legal = {line: audited for line, audited in month.sound_lines(member) if not audited.broken}
        for _ in range(3):
            near = random.choice(list(legal.values()) or [month.audit(member, [])])
            window = int(classes.min_credit[crew_class]), int(classes.max_credit[crew_class])
            credit = random_parabola(random, *window, near.credit, 100, 1.0)
            off = random_parabola(
                random,
                int(classes.min_days_off[crew_class]),
                round(problem.mean_days),
                near.days_off,
                1,
                problem.day_weight,
            )
            constant = random.choice([0.0, random.uniform(-1e4, 1e4)])
            values = {
                line: constant + own - network.duals[list(line)].sum()
                for line, audited in legal.items()
                if (own := cost(credit, audited.credit) + cost(off, audited.days_off)) < math.inf
                and permitted(network, line)
            }
            best, some = min(values.values(), default=0), random.choice(list(values.values()) or [0])
            cutoff = float(random.choice([best - 1, best + 0.01, some + 0.01, some + 1e5, 1e9]))
            cases.append(
                (Subproblem(crew_class, credit, off, constant, cutoff, random.choice([1, 2, 6])), values)
            )
    random.shuffle(cases)
    return cases


def priced_cases(month: SeatMonth, network: Network, random: Random, steps: int):
    subproblems, values = zip(*random_subproblems(month, network, random), strict=True)
    return zip(subproblems, values, PricingTask(network, subproblems, steps).run(month.problem), strict=True)


def check_promises(wanted: Subproblem, values: Values, priced: Priced) -> None:
    """All that a `Priced` says of itself, whichever stage made it."""
    best = min(values.values(), default=math.inf)
    assert len(set(priced.lines)) == len(priced.lines) <= wanted.columns
    assert set(priced.lines) <= values.keys(), "a line is illegal, or outside the windows or the network"
    assert all(values[line] < wanted.cutoff for line in priced.lines)
    assert priced.bound <= min(best, wanted.cutoff) + TOLERANCE
    if priced.exact:
        found = values[priced.lines[0]] if priced.lines else wanted.cutoff
        assert found == pytest.approx(min(best, wanted.cutoff), abs=TOLERANCE)
        assert priced.bound == pytest.approx(found, abs=TOLERANCE)


def check_exact(month: SeatMonth, network: Network, random: Random) -> None:
    for wanted, values, priced in priced_cases(month, network, random, EXACT_STEPS):
        assert priced.exact
        check_promises(wanted, values, priced)


@settings(max_examples=150)
@given(months, randoms)
def test_exact_pricing_equals_enumeration(month, random):
    check_exact(month, open_network(random_duals(month, random)), random)


@given(months, randoms)
def test_a_restricted_network_is_obeyed_and_priced_exactly(month, random):
    check_exact(month, restricted_network(month, random), random)


@pytest.mark.parametrize("name", EDGE_MONTHS)
def test_exact_pricing_equals_enumeration_on_the_edge_cases(name):
    month, random = SeatMonth(EDGE_MONTHS[name]), Random(0)
    for _ in range(6):
        check_exact(month, random_network(month, random), random)


@given(months, randoms)
def test_the_heuristic_stage_gives_legal_lines_and_a_valid_bound(month, random):
    for case in priced_cases(month, random_network(month, random), random, steps=0):
        check_promises(*case)


@given(months, randoms, st.integers(1, 40))
def test_the_bound_stays_valid_when_exact_steps_run_out(month, random, steps):
    for case in priced_cases(month, random_network(month, random), random, steps):
        check_promises(*case)


@given(months, randoms, st.sampled_from([0, 15, EXACT_STEPS]))
def test_a_batch_in_any_order_gives_what_each_subproblem_gives_alone(month, random, steps):
    network = random_network(month, random)
    for wanted, _, priced in priced_cases(month, network, random, steps):
        assert [priced] == PricingTask(network, [wanted], steps).run(month.problem)


def any_line(columns: int) -> Subproblem:
    return Subproblem(0, Parabola(0, 5100, 0.0, 0.0, 0.0), Parabola(1, 7, 0.0, 0.0, 0.0), 0.0, 0.5, columns)


def test_an_exact_search_that_runs_out_of_steps_says_so():
    problem, network = SeatMonth(EDGE_MONTHS["one member"]).problem, open_network(np.ones(7))
    (cut_short,), (whole,) = (
        PricingTask(network, [any_line(1)], steps).run(problem) for steps in (1, 10_000)
    )
    assert not cut_short.exact
    assert whole.exact
    assert whole.lines == [(0, 1, 2, 4, 5, 6)]


def test_the_empty_line_is_returned_when_every_seat_costs():
    problem = SeatMonth(EDGE_MONTHS["one member"]).problem
    task = PricingTask(open_network(-np.ones(7)), [any_line(3)], EXACT_STEPS)
    assert task.run(problem) == [Priced([()], 0.0, True)]


def test_the_heuristic_stage_returns_several_lines_that_share_no_seat():
    problem = SeatMonth(EDGE_MONTHS["one member"]).problem
    wanted = any_line(3)._replace(days_off=Parabola(5, 5, 0.0, 0.0, 0.0))
    (priced,) = PricingTask(open_network(np.ones(7)), [wanted]).run(problem)
    assert [len(line) for line in priced.lines] == [2, 2, 2]
    assert len({seat for line in priced.lines for seat in line}) == 6


months_with_bids = as_seat_months(bidding(instances(8, 3) | instances(8, 3, regulated=True)))


def audited_points(month: SeatMonth, member: int, line: tuple[int, ...]) -> float:
    """In the member's unit, and without those that are certain."""
    instance, who, wishes = month.instance, month.instance.crew[member], month.problem.wishes
    names = {pin.pairing for pin in instance.pins if pin.crew == who.id}
    names.update(month.base.pairings[seat] for seat in line)
    flown = [pairing for pairing in instance.pairings if pairing.id in names]
    points = audit_line(instance, who, flown, instance.activities_of(who.id))[0].points
    crew_class = month.problem.member_class[member]
    return (points - wishes.class_certain[crew_class]) / wishes.class_unit[crew_class]


@given(months_with_bids)
def test_the_tally_counts_the_points_that_the_audit_does(month):
    for member in range(len(month.instance.crew)):
        for line, _ in month.sound_lines(member):
            owner = np.full(month.seats, -1)
            owner[list(line)] = member
            assert tally(month.problem, owner).points[member] == audited_points(month, member, line)


@settings(max_examples=120)
@given(months_with_bids, randoms, st.sampled_from([0, 15, EXACT_STEPS, EXACT_STEPS]))
def test_pricing_with_points_equals_enumeration(month, random, steps):
    network = random_network(month, random)
    for member, crew_class in enumerate(month.problem.member_class.tolist()):
        worth, curvature = random.choice([1.0, 200.0, -30.0, 0.0]), random.choice([0.0, 0.5, 40.0])
        usual, values = random.uniform(-5, 20), {}
        for line, audited in month.sound_lines(member):
            if not audited.broken and permitted(network, line):
                points = audited_points(month, member, line)
                own = curvature * (points - usual) ** 2 - worth * points
                values[line] = own - network.duals[list(line)].sum()
        cutoff = float(random.choice([1e9, min(values.values(), default=0) + 0.01]))
        windows = legal_windows(month.problem, crew_class)
        wanted = Subproblem(crew_class, *windows, 0.0, cutoff, random.choice([1, 3]), worth, curvature, usual)
        (priced,) = PricingTask(network, [wanted], steps).run(month.problem)
        assert priced.exact or steps < EXACT_STEPS
        check_promises(wanted, values, priced)
