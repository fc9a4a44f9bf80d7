from itertools import pairwise
from random import Random

import numpy as np
import pytest

from fairline_coordinator.solver.columns.aggregation import common_partition, should_disaggregate
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.column_pool import ColumnPool
from fairline_coordinator.solver.columns.duals import disaggregate_duals
from fairline_coordinator.solver.columns.master import Master, Solution, Terms
from fairline_coordinator.solver.columns.objective import Level, LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_workers.pricing.network import Parabola
from fairline_workers.pricing.potentials import feasible_potentials

# A line costs the square of its credit, so a test sets the cost through the credit.
SQUARED_CREDIT = LineCosts([[Level(Parabola(0, 99, 0.0, 1.0, 1.0), Parabola(0, 0, 0.0, 0.0, 0.0))]])


def line(*seats, credit=0):
    return Column(0, seats, credit, 0)


def seat_duals(clusters, cluster_duals, columns):
    seats = sum(map(len, clusters))
    by_head = np.zeros(seats)
    by_head[[cluster[0] for cluster in clusters]] = cluster_duals
    pool = ColumnPool(SQUARED_CREDIT, seats)
    pool.add(columns)
    solution = Solution(0.0, {}, False, True, np.zeros(1), by_head)
    return pool, disaggregate_duals(solution, Partition(seats, clusters), pool, np.ones(seats, np.int64))


def test_a_dual_is_split_unevenly_when_a_column_demands_it():
    _, (duals, priced_out, _) = seat_duals([[0, 1]], [10.0], [line(0, credit=1)])
    assert duals.tolist() == pytest.approx([1, 9])
    assert priced_out.all()


def test_one_column_of_a_negative_cycle_is_dropped():
    swapped_tails = [line(0, 3, credit=3), line(1, 2, credit=3)]
    _, (_, priced_out, dropped) = seat_duals([[0, 2], [1, 3]], [10.0, 10.0], swapped_tails)
    assert priced_out.tolist() == [True, False]
    assert dropped.tolist() == [False, True]


@pytest.mark.parametrize("seed", range(20))
def test_disaggregated_duals_add_up_and_price_out_the_columns_kept(seed):
    random = Random(seed)
    clusters = [list(range(first, 24, 4)) for first in range(4)]
    totals = [random.uniform(-50, 150) for _ in clusters]
    columns = []
    for _ in range(60):
        (first, second), cut = random.sample(clusters, 2), random.randint(1, 5)
        head_and_tail, middle = first[:cut] + second[cut:], first[cut : random.randint(cut + 1, 6)]
        scattered = sorted(random.sample(range(24), 4))
        seats = random.choice([head_and_tail, head_and_tail, first[:cut], middle, scattered])
        columns.append(line(*seats, credit=random.randint(3, 10)))
    pool, (duals, priced_out, dropped) = seat_duals(clusters, totals, columns)
    assert [duals[cluster].sum() for cluster in clusters] == pytest.approx(totals)  # 4.26
    assert priced_out.sum() > 10
    assert not (priced_out & dropped).any()
    for column, kept in zip(pool.columns, priced_out, strict=True):
        assert not kept or duals[list(column.seats)].sum() <= column.credit**2 + 1e-5  # 4.27


@pytest.mark.parametrize("seed", range(20))
def test_an_arc_is_dropped_exactly_when_it_closes_a_negative_cycle(seed):
    random = np.random.default_rng(seed)
    tail, head = random.integers(7, size=(2, 30))
    length = random.integers(-6, 10, size=30).astype(float)
    potential, kept = feasible_potentials(7, tail, head, length)
    distance = np.where(np.eye(7), 0.0, np.inf)
    for arc in range(30):
        assert kept[arc] == (distance[head[arc], tail[arc]] + length[arc] >= 0)
        if kept[arc]:
            distance = np.minimum(distance, distance[:, [tail[arc]]] + length[arc] + distance[[head[arc]]])
    assert potential[0] == 0
    assert (potential[head] - potential[tail] <= length + 1e-6)[kept].all()


@pytest.mark.parametrize(
    ("compatible", "incompatible", "expected"),
    [(0, -1, True), (-1, -10, True), (-9, -10, False), (-1, 0, False), (5, 2, False)],
)
def test_the_lambda_test(compatible, incompatible, expected):
    assert should_disaggregate(compatible, incompatible) == expected


def test_a_master_splits_just_the_links_that_new_columns_break_and_can_be_joined_again():
    master = Master(Terms(SQUARED_CREDIT, np.array([2]), 1e4), Partition(6, [[0, 2, 4], [1, 3, 5]]))
    master.add([line(0, 2, 4, credit=5), line(1, 3, 5, credit=5)])
    assert (master.clusters, master.solve(lambda: np.inf).value) == (2, 50)
    master.add([line(0, 2, 5, credit=1), line(1, 3, 4, credit=2)])
    solution = master.solve(lambda: np.inf)
    assert (master.clusters, solution.value) == (4, 5)
    joined = common_partition(6, solution.amounts)
    assert all(joined.successor[a] == b for seats in ((0, 2, 5), (1, 3, 4)) for a, b in pairwise(seats))
