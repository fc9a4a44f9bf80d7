"""The restricted master (thesis, 4.1 to 4.5), with one row for each cluster of the partition."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.linear_program import LinearProgram
from fairline_coordinator.solver.columns.objective import LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_workers.problem import Floats, Ints

NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Solution:
    value: float
    amounts: dict[Column, float]  # Of the columns in use, beyond what is fixed.
    shortfall: float  # How much of the rows no column meets.
    class_duals: Floats
    cluster_duals: Floats  # By seat: a cluster's dual stands at its head, and the rest are zero.


class Master:
    """Gives `demand[class]` lines to each class, and each seat to one line, or with `packing` to at most one.

    A row that no column meets costs `shortfall_cost`, so there is always a solution, with duals.
    """

    def __init__(
        self,
        costs: LineCosts,
        partition: Partition,
        demand: Ints,
        shortfall_cost: float,
        packing: bool = False,
    ) -> None:
        self.costs, self.partition, self.packing = costs, partition, packing
        self.demand = demand.copy()  # Less the lines that are fixed.
        self.available = np.ones(len(partition.successor), np.bool_)
        self.fixed: list[Column] = []
        self.index: dict[Column, int] = {}
        self._shortfall_cost = shortfall_cost
        self._program = LinearProgram()
        self._columns: list[Column | None] = []  # None stands for a shortfall.
        self._holders: list[list[int]] = [[] for _ in partition.successor]
        self._heads: list[int] = []
        self._row_of: dict[int, int] = {}
        self._program.add_rows(demand.astype(np.float64), demand.astype(np.float64), [()] * len(demand))
        self._add_shortfalls(range(len(demand)))
        self._add_clusters([seat for seat in range(len(self.available)) if partition.is_head(seat)])

    @property
    def clusters(self) -> int:
        return len(self._heads)

    def _add_shortfalls(self, rows: range) -> None:
        self._program.add_columns([self._shortfall_cost] * len(rows), [(row,) for row in rows])
        self._columns += [None] * len(rows)

    def _add_clusters(self, heads: list[int]) -> None:
        first = len(self.demand) + len(self._heads)
        rows = range(first, first + len(heads))
        lower = np.full(len(heads), -math.inf if self.packing else 1.0)
        self._program.add_rows(lower, np.ones(len(heads)), [self._holders[head] for head in heads])
        self._heads += heads
        self._row_of.update(zip(heads, rows, strict=True))
        if not self.packing:
            self._add_shortfalls(rows)

    def add(self, columns: Iterable[Column]) -> int:
        """Take in the legal columns that are new, splitting the clusters they break. Returns how many."""
        costs = {column: self.costs.cost(column) for column in columns if column not in self.index}
        new = [column for column, cost in costs.items() if math.isfinite(cost)]
        heads = sorted({seat for column in new for seat in self.partition.breaks(column.seats)})
        for seat in heads:
            self.partition.cut_before(seat)
        self._add_clusters(heads)
        rows = []
        for column in new:
            self.index[column] = len(self._columns)
            for seat in column.seats:
                self._holders[seat].append(len(self._columns))
            self._columns.append(column)
            rows.append(
                [column.crew_class, *(self._row_of[seat] for seat in column.seats if seat in self._row_of)]
            )
        self._program.add_columns([costs[column] for column in new], rows)
        return len(new)

    def fix(self, column: Column) -> None:
        """Give this line to one member of its class for good."""
        self.fixed.append(column)
        self.demand[column.crew_class] -= 1
        self.available[list(column.seats)] = False
        self._program.bound_columns([self.index[column]], self.fixed.count(column), math.inf)

    def solve(self, time_left: Callable[[], float]) -> Solution:
        value, amounts, duals = self._program.solve(time_left)
        np.subtract.at(amounts, [self.index[column] for column in self.fixed], 1)
        used = [(self._columns[index], amounts.item(index)) for index in np.flatnonzero(amounts > NEGLIGIBLE)]
        cluster_duals = np.zeros(len(self.available))
        cluster_duals[self._heads] = duals[len(self.demand) :]
        return Solution(
            value=value,
            amounts={column: amount for column, amount in used if column},
            shortfall=sum(amount for column, amount in used if not column),
            class_duals=duals[: len(self.demand)],
            cluster_duals=np.minimum(cluster_duals, 0.0) if self.packing else cluster_duals,
        )
