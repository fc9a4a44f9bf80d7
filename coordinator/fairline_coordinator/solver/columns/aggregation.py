"""Dynamic constraint aggregation: when to split clusters, and when to join them again (thesis, 4.3.2)."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.column_pool import ColumnPool
from fairline_coordinator.solver.columns.master import NEGLIGIBLE, Master, Solution
from fairline_coordinator.solver.columns.partition import Partition
from fairline_coordinator.solver.parameters.columns import AggregationParameters
from fairline_workers.problem.arrays import Floats

LAMBDA = 0.5


def should_disaggregate(best_compatible: float, best_incompatible: float) -> bool:
    """The thesis's λ test, on the least reduced cost of each kind of column."""
    return best_incompatible < -NEGLIGIBLE and min(best_compatible, 0.0) / best_incompatible < LAMBDA


def admit_from_pool(
    master: Master,
    pool: ColumnPool,
    reduced: Floats,
    favoured: set[Column],
    max_degree: int | None,
    tuning: AggregationParameters,
) -> int:
    """Move columns to the master: the best incompatible ones if the λ test says so, and the compatible."""
    degree = pool.breaks(master.partition).degree
    improving = (reduced < -NEGLIGIBLE) & (degree <= (math.inf if max_degree is None else max_degree))
    incompatible = np.flatnonzero(improving & (degree > 0))
    added = 0
    if should_disaggregate(reduced[degree == 0].min(initial=0.0), reduced[incompatible].min(initial=0.0)):
        later = np.array([pool.columns[index] not in favoured for index in incompatible])
        best_first = incompatible[np.lexsort((reduced[incompatible], later))]
        share = tuning.split_share if max_degree is None else tuning.split_share_in_a_phase
        splits_before = degree[best_first].cumsum() - degree[best_first]
        chosen = best_first[splits_before < max(share * master.clusters, tuning.fewest_splits)]
        added = master.add(pool.columns[index] for index in chosen)
        degree = pool.breaks(master.partition).degree
    # Columns that price out at zero are the partners without which the new ones could not be used.
    compatible = (degree == 0) & (reduced < (NEGLIGIBLE if added else -NEGLIGIBLE))
    added += master.add(pool.columns[index] for index in np.flatnonzero(compatible))
    capacity = max(tuning.pool_per_seat * int(master.available.sum()), tuning.smallest_pool)
    worst_kept = np.partition(reduced, capacity)[capacity] if len(reduced) > capacity else math.inf
    pool.keep(~compatible & (reduced < worst_kept))
    return added


def common_partition(seats: int, columns: Iterable[Column]) -> Partition:
    """The coarsest partition with which all of these columns are compatible."""
    lines = [column.seats for column in columns]
    uses = Counter(seat for line in lines for seat in line)
    links = Counter(link for line in lines for link in pairwise(line))
    return Partition(
        seats, (link for link, count in links.items() if count == uses[link[0]] == uses[link[1]])
    )


def reaggregated(
    master: Master, solution: Solution, pool: ColumnPool, tuning: AggregationParameters
) -> Master:
    """A master with the same solution and far fewer clusters, or else the same master."""
    partition = common_partition(len(master.available), solution.amounts)
    clusters = sum(map(partition.is_head, np.flatnonzero(master.available).tolist()))
    if clusters > tuning.reaggregate_to * master.clusters:
        return master
    smaller = Master(master.terms, partition, master.decisions)
    smaller.add(solution.amounts)
    pool.add(column for column in master.columns if column not in solution.amounts)
    return smaller
