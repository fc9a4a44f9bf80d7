"""The restricted master (thesis, 4.1 to 4.5), with one row for each cluster of the partition."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.linear_program import LinearProgram
from fairline_coordinator.solver.columns.objective import LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_workers.problem.arrays import Floats, Ints

NEGLIGIBLE = 1e-6
_SEATS_PER_MEMBER = 4


@dataclass(frozen=True)
class Terms:
    """Give `demand[class]` lines to each class, and each seat to one line, or with `packing` to at most one.

    A row that no column meets costs `shortfall_cost`, so there is always a solution, with duals.
    """

    costs: LineCosts
    demand: Ints
    shortfall_cost: float
    packing: bool = False


@dataclass(frozen=True)
class Solution:
    value: float  # With the fixed lines.
    amounts: dict[Column, float]  # Of the columns in use, without the fixed lines.
    short: bool  # Whether some row is not met by columns.
    vertex: bool
    class_duals: Floats
    cluster_duals: Floats  # By seat: a cluster's dual stands at its head, and the rest are zero.

    @property
    def fractional(self) -> dict[Column, float]:
        return {column: each for column, each in self.amounts.items() if abs(each - round(each)) > NEGLIGIBLE}


class Master:
    def __init__(self, terms: Terms, partition: Partition, decisions: Decisions | None = None) -> None:
        self.terms, self.partition = terms, partition
        self._decide(decisions or Decisions())
        self._program = LinearProgram()
        self._columns: list[Column | None] = []  # None stands for a shortfall.
        self._costs: dict[Column, float] = {}
        self._holders: list[list[int]] = [[] for _ in partition.successor]
        self._row_of: dict[int, int] = {}  # By the head of a cluster.
        demand = self.demand.astype(np.float64)
        self._program.add_rows(demand, demand, [()] * len(demand))
        self._add_shortfalls(range(len(demand)))
        self._add_clusters(
            [seat for seat in np.flatnonzero(self.available).tolist() if partition.is_head(seat)]
        )

    @property
    def clusters(self) -> int:
        return int(self.available[list(self._row_of)].sum())

    @property
    def columns(self) -> list[Column]:
        return list(self._costs)

    def _decide(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self.fixed_cost = sum(map(self.terms.costs.cost, decisions.fixed))
        self.demand = self.terms.demand.copy()  # Less the lines that are fixed.
        np.subtract.at(self.demand, [column.crew_class for column in decisions.fixed], 1)
        self.available = np.ones(len(self.partition.successor), np.bool_)
        self.available[list(decisions.taken)] = False

    def _add_shortfalls(self, rows: range) -> None:
        self._program.add_columns(self._shortfall_costs(rows), [(row,) for row in rows])
        self._columns += [None] * len(rows)

    def _shortfall_costs(self, rows: range) -> list[float]:
        """A member without a line costs as much as several seats, on top of the ideal line."""
        cost, least = self.terms.shortfall_cost, self.terms.costs.least_cost
        return [least(row) + _SEATS_PER_MEMBER * cost if row < len(self.demand) else cost for row in rows]

    def _add_clusters(self, heads: list[int]) -> None:
        first = len(self.demand) + len(self._row_of)
        rows = range(first, first + len(heads))
        lower = np.full(len(heads), -math.inf if self.terms.packing else 1.0)
        self._program.add_rows(lower, np.ones(len(heads)), [self._holders[head] for head in heads])
        self._row_of.update(zip(heads, rows, strict=True))
        if not self.terms.packing:
            self._add_shortfalls(rows)

    def _append(self, column: Column | None) -> None:
        for seat in column.seats if column else ():
            self._holders[seat].append(len(self._columns))
        self._columns.append(column)

    def allows(self, column: Column) -> bool:
        return bool(self.demand[column.crew_class]) and self.decisions.allow(column)

    def add(self, columns: Iterable[Column]) -> int:
        """Take in the columns that are new and allowed, splitting the clusters they break. Counts them."""
        wanted = (column for column in columns if column not in self._costs and self.allows(column))
        costs = {column: self.terms.costs.cost(column) for column in wanted}
        new = {column: cost for column, cost in costs.items() if math.isfinite(cost)}
        heads = sorted({seat for column in new for seat in self.partition.breaks(column.seats)})
        for seat in heads:
            self.partition.cut_before(seat)
        self._add_clusters(heads)
        rows = []
        for column in new:
            self._append(column)
            clusters = (self._row_of[seat] for seat in column.seats if seat in self._row_of)
            rows.append([column.crew_class, *clusters])
        self._program.add_columns(list(new.values()), rows)
        self._costs.update(new)
        return len(new)

    def restrict(self, decisions: Decisions) -> None:
        """Move to a node below this one, keeping what can be kept of the basis."""
        self._decide(decisions)
        closed = [row for head, row in self._row_of.items() if not self.available[head]]
        self._program.set_rows([*range(len(self.demand)), *closed], [*self.demand, *[0] * len(closed)])
        self._delete({column for column in self._costs if not self.allows(column)})

    def shed(self, solution: Solution, keep: int) -> None:
        """Keep only that many columns, and any others that price out at zero."""
        duals = solution.cluster_duals.tolist()
        reduced = {
            column: cost - solution.class_duals.item(column.crew_class) - sum(duals[s] for s in column.seats)
            for column, cost in self._costs.items()
        }
        worst = sorted(reduced, key=reduced.__getitem__)[keep:]
        self._delete({column for column in worst if reduced[column] > NEGLIGIBLE} - set(solution.amounts))

    def _delete(self, unwanted: set[Column]) -> None:
        columns, self._columns, self._holders = self._columns, [], [[] for _ in self._holders]
        self._program.delete_columns([index for index, column in enumerate(columns) if column in unwanted])
        for column in columns:
            if column in unwanted:
                del self._costs[column]
            else:
                self._append(column)

    def raise_shortfall_cost(self, factor: float) -> None:
        self.terms = replace(self.terms, shortfall_cost=factor * self.terms.shortfall_cost)
        shortfalls = [index for index, column in enumerate(self._columns) if column is None]
        self._program.set_costs(shortfalls, self._shortfall_costs(range(len(shortfalls))))

    def solve(self, time_left: Callable[[], float], interior: bool = False, vertex: bool = True) -> Solution:
        """By simplex, or by the `interior` point method, which goes on to a `vertex` only if asked."""
        value, amounts, duals = self._program.solve(time_left, interior, vertex)
        used = [(self._columns[index], amounts.item(index)) for index in np.flatnonzero(amounts > NEGLIGIBLE)]
        cluster_duals = np.zeros(len(self.available))
        cluster_duals[list(self._row_of)] = duals[len(self.demand) :]
        cluster_duals[~self.available] = 0.0
        return Solution(
            value=value + self.fixed_cost,
            amounts={column: amount for column, amount in used if column},
            short=any(not column for column, _ in used),
            vertex=vertex or not interior,
            class_duals=duals[: len(self.demand)],
            cluster_duals=np.minimum(cluster_duals, 0.0) if self.terms.packing else cluster_duals,
        )
