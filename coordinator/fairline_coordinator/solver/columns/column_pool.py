"""Columns that wait outside the master, most of them because they break a cluster (thesis, 4.3.2)."""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.objective import LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_workers.pricing.network import NO_SEAT
from fairline_workers.problem.arrays import Flags, Floats


class Breaks(NamedTuple):
    """Shaped like the pool's `seats`: where a line leaves a cluster early, and where it joins one late."""

    exits: Flags
    entries: Flags

    @property
    def degree(self) -> np.ndarray:
        return np.asarray(self.exits.sum(axis=1) + self.entries.sum(axis=1))


class ColumnPool:
    """`seats` has a row for each column, with NO_SEAT before and after its seats."""

    def __init__(self, costs: LineCosts, longest_line: int) -> None:
        self._line_costs = costs
        self.columns: list[Column] = []
        self.seats = np.zeros((0, longest_line + 2), np.int64)
        self._cost, self._class = np.zeros(0), np.zeros(0, np.int64)

    def add(self, columns: Iterable[Column]) -> None:
        known = set(self.columns)
        new = [column for column in dict.fromkeys(columns) if column not in known]
        seats = np.full((len(new), self.seats.shape[1]), NO_SEAT)
        for row, column in enumerate(new):
            seats[row, 1 : 1 + len(column.seats)] = column.seats
        self.columns += new
        self.seats = np.concatenate([self.seats, seats])
        self._cost = np.append(self._cost, [self._line_costs.cost(column) for column in new])
        self._class = np.append(self._class, np.array([column.crew_class for column in new], np.int64))

    def keep(self, wanted: Flags) -> None:
        self.columns = list(compress(self.columns, wanted))
        self.seats, self._cost, self._class = self.seats[wanted], self._cost[wanted], self._class[wanted]

    def reduced_costs(self, class_duals: Floats, seat_duals: Floats) -> Floats:
        reduced: Floats = (
            self._cost - class_duals[self._class] - np.append(seat_duals, 0.0)[self.seats].sum(axis=1)
        )
        return reduced

    def breaks(self, partition: Partition) -> Breaks:
        successor = np.array([*partition.successor, NO_SEAT])[self.seats]
        predecessor = np.array([*partition.predecessor, NO_SEAT])[self.seats]
        return Breaks(
            exits=(successor != NO_SEAT) & (successor != np.roll(self.seats, -1, axis=1)),
            entries=(predecessor != NO_SEAT) & (predecessor != np.roll(self.seats, 1, axis=1)),
        )
