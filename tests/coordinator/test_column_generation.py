import math
from itertools import pairwise
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fairline.generator import generate
from fairline_coordinator.solver.columns.column import columns_of
from fairline_coordinator.solver.columns.costs import line_costs
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.master import Master, Terms
from fairline_coordinator.solver.columns.networks import pricing_network
from fairline_coordinator.solver.columns.partition import Partition
from fairline_coordinator.solver.columns.pricer import Pricer, deal_evenly
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_coordinator.solver.thesis_methods import SCHEMES, root_generation
from fairline_model.options import Objective
from fairline_workers.pricing.network import Subproblem, open_network
from fairline_workers.problem.compiler import compile_instance
from tests.coordinator.full_lp import every_column, full_lp_value
from tests.coordinator.solving import searching
from tests.workers.seat_lines import TOTALS, seat_months

randoms = st.randoms(use_true_random=True)


@pytest.mark.parametrize("objective", Objective)
@settings(max_examples=30)
@given(seat_months(9, 4), randoms)
def test_every_method_run_to_the_end_reaches_the_value_of_the_full_lp(objective, month, random):
    assume(all(month.audit(member, []).broken <= TOTALS for member in range(len(month.instance.crew))))
    with searching(month.problem) as search:
        lines = columns_of(month.problem, legal_start(search))
        costs = line_costs(month.problem, objective, search.best.mean_days_off + random.uniform(-1, 1))
        expected = full_lp_value(month, costs)
        for scheme in SCHEMES.values():
            generation = root_generation(search, costs, lines, scheme)
            solution = generation.run(Ending())
            assert solution.short == (expected is None)
            if expected is not None:
                assert solution.value == pytest.approx(expected, rel=1e-6, abs=1e-3)
                assert generation.bound <= expected * (1 + 1e-9) + 1e-6


def random_clusters(month, random) -> list[list[int]]:
    clusters: list[list[int]] = []
    for seat in range(month.seats):
        fitting = [cluster for cluster in clusters if seat >= month.problem.seats.follower[cluster[-1]]]
        if fitting and random.random() < 0.8:
            random.choice(fitting).append(seat)
        else:
            clusters.append([seat])
    return clusters


def degree(line, clusters) -> int:
    """Each link of a cluster counts once for each of its ends that the line has without the link."""
    links = [link for cluster in clusters for link in pairwise(cluster) if link not in pairwise(line)]
    return sum(seat in line for link in links for seat in link)


@settings(max_examples=100)
@given(seat_months(9, 4), randoms)
def test_pricing_finds_the_best_line_that_obeys_the_decisions_the_phase_and_the_reduction(month, random):
    problem, legal, clusters = month.problem, every_column(month), random_clusters(month, random)
    costs = line_costs(problem, Objective.EXACT, problem.mean_days / 2)
    joinable = [(a[-1], b[0]) for a in clusters for b in clusters if b[0] >= problem.seats.follower[a[-1]]]
    fixed = random.sample(legal, min(len(legal), random.randint(0, 1)))
    pairs = random.sample(joinable, min(len(joinable), 1))
    max_degree = random.choice([None, 0, 1, 2])
    whole = random.sample(clusters, random.randint(0, len(clusters) // 2))

    def obeys(line):
        return (
            not any(seat in column.seats for column in fixed for seat in line)
            and degree(line, [*pairs, *whole]) == 0
            and degree(line, clusters) <= (math.inf if max_degree is None else max_degree)
        )

    decisions = Decisions(tuple(fixed), tuple(pairs))
    master = Master(Terms(costs, problem.classes.size, 1e6), Partition(month.seats, clusters), decisions)
    duals = np.array([random.uniform(-1e4, 1e5) for _ in range(month.seats)])
    kept_whole = np.isin(np.arange(month.seats), [seat for cluster in whole for seat in cluster])
    network = pricing_network(master, duals, max_degree, kept_whole)
    wanted = [Subproblem(index, *levels[0], 1e12, 3) for index, levels in enumerate(costs.levels)]
    with searching(month.problem) as search:
        pricing = Pricer(search).price(network, wanted, exact_steps=10**7)
        spread = Pricer(search).spread(network, wanted)
    for column in (*pricing.columns, *spread):
        assert column in legal
        assert obeys(column.seats)
        assert decisions.allow(column)
    for index, bound in enumerate(pricing.bounds):
        own = [column for column in legal if column.crew_class == index and obeys(column.seats)]
        best = min((costs.cost(column) - duals[list(column.seats)].sum() for column in own), default=1e12)
        assert bound == pytest.approx(best, abs=1e-3)


@given(st.lists(st.integers(1, 50), min_size=4, max_size=30), st.integers(1, 4))
def test_batches_hold_every_class_in_order_and_differ_by_at_most_one_class(efforts, count):
    hands = deal_evenly(efforts, count)
    loads = [sum(efforts[position] for position in hand) for hand in hands]
    assert sorted(position for hand in hands for position in hand) == list(range(len(efforts)))
    assert all(hand and hand == sorted(hand) for hand in hands)
    assert max(loads) - min(loads) <= min(efforts[position] for position in hands[loads.index(max(loads))])


@pytest.mark.parametrize("exact_steps", [0, 10**7])
def test_pricing_in_several_batches_finds_what_one_batch_does(exact_steps):
    problem = compile_instance(generate(200, 1))[0].problem
    costs = line_costs(problem, Objective.STEP, 16)
    network = open_network(np.random.default_rng(0).uniform(0, 1e4, len(problem.seats.credit)))
    wanted = [Subproblem(index, *level, 1e12, 2) for index, own in enumerate(costs.levels) for level in own]

    def priced(workers):
        with searching(problem, workers) as search:
            search.team = team = Mock(wraps=search.team, workers=workers)
            columns, bounds = Pricer(search).price(network, wanted, exact_steps)
        return sum(len(call.args[0]) for call in team.run.call_args_list), columns, bounds.tolist()

    (one, *whole), (several, *split) = priced(1), priced(3)
    assert (one, several) == (1, 3)
    assert len(whole[0]) >= len(costs.levels)
    assert split == whole
