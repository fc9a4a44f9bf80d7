"""A dual for each seat from the dual of each cluster (thesis, 4.26 to 4.28).

The unknowns are the sums of duals from the head of a cluster up to each of its seats but the last. A column
that leaves at most one cluster early and joins at most one late has just two of them in its reduced cost, so
keeping that cost non-negative is a difference constraint. Together they are a shortest-path problem.
"""

from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.columns.column_pool import ColumnPool
from fairline_coordinator.solver.columns.master import Solution
from fairline_coordinator.solver.columns.partition import Partition
from fairline_workers.pricing.potentials import feasible_potentials
from fairline_workers.problem.arrays import Flags, Floats, Ints


class SeatDuals(NamedTuple):
    duals: Floats
    priced_out: Flags  # By column of the pool: 4.27 holds for it.
    dropped: Flags  # It closed a negative cycle, so together with others it would improve the master.


def disaggregate_duals(solution: Solution, partition: Partition, pool: ColumnPool, credit: Ints) -> SeatDuals:
    """The search starts from shares in proportion to `credit`, and moves only what the columns demand."""
    heads, weight = partition.head_of_each(), credit + 1.0
    totals = np.bincount(heads, solution.cluster_duals)  # Clusters may have been joined since the solution.
    shares: Floats = totals[heads] * weight / np.bincount(heads, weight)[heads]
    if not pool.columns:
        return SeatDuals(shares, np.zeros(0, np.bool_), np.zeros(0, np.bool_))
    breaks = pool.breaks(partition)
    usable = (breaks.exits.sum(axis=1) <= 1) & (breaks.entries.sum(axis=1) <= 1) & (breaks.degree > 0)
    # Node seat + 1 is the sum up to that seat, so NO_SEAT falls on the root.
    before = np.array(partition.predecessor, np.int64) + 1
    head = ((pool.seats + 1) * breaks.exits).sum(axis=1)[usable]
    tail = (before[pool.seats] * breaks.entries).sum(axis=1)[usable]
    slack = pool.reduced_costs(solution.class_duals, shares)[usable]
    moved, kept = feasible_potentials(len(credit) + 1, tail, head, slack)
    priced_out = usable.copy()
    priced_out[usable] = kept
    return SeatDuals(shares + moved[1:] - moved[before], priced_out, usable & ~priced_out)
