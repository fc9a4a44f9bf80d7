"""Every method reaches the same optimum, so only the way there shows whether its parts are in use."""

import math
from functools import cache
from itertools import groupby
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pytest

from fairline.generator import generate
from fairline_coordinator.solver.columns.column import columns_of
from fairline_coordinator.solver.columns.costs import line_costs
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.master import Master
from fairline_coordinator.solver.columns.pricer import Pricer
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_coordinator.solver.thesis_methods import SCHEMES, root_generation
from fairline_model.options import Method, Objective
from fairline_workers.problem.compiler import compile_instance
from tests.coordinator.solving import searching

ATTRACTIVE = -1e-3  # A reduced cost below this.


class Round(NamedTuple):
    """One call of the pricer. A column's degree counts the links of the partition that it breaks."""

    max_degree: int | None  # That the network allows.
    degree_found: int  # The highest among the columns that came back.
    cluster_gap: float  # The most by which the duals of a cluster's seats miss the cluster's own.
    attractive: int  # Columns waiting in the pool, at these duals,
    attractive_by_credit: int  # and if each cluster's dual were just shared by credit.


@cache
def rounds_at_the_root(method: Method) -> list[Round]:
    problem, rounds, solutions = compile_instance(generate(60, 1))[0].problem, [], []
    price, spread, solve = Pricer.price, Pricer.spread, Master.solve

    def solving(*arguments):
        solutions.append(solve(*arguments))
        return solutions[-1]

    def pricing(pricer, network, *arguments):
        record(network, (priced := price(pricer, network, *arguments)).columns)
        return priced

    def spreading(pricer, network, *arguments):
        record(network, columns := spread(pricer, network, *arguments))
        return columns

    def record(network, columns):
        solution, partition, weight = solutions[-1], generation.master.partition, problem.seats.credit + 1.0
        heads = partition.head_of_each()
        totals = np.bincount(heads, solution.cluster_duals)
        by_credit, as_priced = (
            generation.pool.reduced_costs(solution.class_duals, duals) < ATTRACTIVE
            for duals in (totals[heads] * weight / np.bincount(heads, weight)[heads], network.duals)
        )
        rounds.append(
            Round(
                max_degree=network.max_degree if network.max_degree or network.entry.any() else None,
                degree_found=max((len(partition.breaks(each.seats)) for each in columns), default=0),
                cluster_gap=np.abs(np.bincount(heads, network.duals) - totals).max(),
                attractive=int(as_priced.sum()),
                attractive_by_credit=int(by_credit.sum()),
            )
        )

    with searching(problem, seed=1) as search:
        lines = columns_of(problem, legal_start(search))
        costs = line_costs(problem, Objective.EXACT, search.best.mean_days_off)
        generation = root_generation(search, costs, lines, SCHEMES[method])
        with patch.multiple(Pricer, price=pricing, spread=spreading), patch.object(Master, "solve", solving):
            generation.run(Ending(tolerance=-math.inf))  # Or meeting the bound would skip the later phases.
    return rounds


@pytest.mark.parametrize(
    ("method", "phases"),
    [(Method.DCA, [None]), (Method.MPDCA, [0, 1, 2, 3, None])],
)
def test_only_the_multi_phase_method_prices_under_a_rising_limit_on_the_degree(method, phases):
    rounds = rounds_at_the_root(method)
    assert [limit for limit, _ in groupby(each.max_degree for each in rounds)] == phases


def test_a_phase_finds_columns_up_to_its_limit_where_dca_goes_beyond():
    limited = [each for each in rounds_at_the_root(Method.MPDCA) if each.max_degree is not None]
    assert all(each.degree_found <= each.max_degree for each in limited)
    assert any(each.degree_found == each.max_degree > 0 for each in limited)
    assert rounds_at_the_root(Method.DCA)[0].degree_found > 1


@pytest.mark.parametrize("method", [Method.DCA, Method.MPDCA])
def test_pricing_gets_duals_that_add_up_by_cluster_and_price_out_waiting_columns(method):
    rounds = rounds_at_the_root(method)
    assert max(each.cluster_gap for each in rounds) < 1e-6  # 4.26
    assert sum(each.attractive for each in rounds) < sum(each.attractive_by_credit for each in rounds)  # 4.27
