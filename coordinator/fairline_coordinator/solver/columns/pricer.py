"""Sends subproblems to the workers in batches, and turns what they find into columns."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column, make_column
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_workers.pricing.network import Network, Subproblem
from fairline_workers.pricing.task import PricingTask
from fairline_workers.problem import Floats, eligible_seats


class Pricing(NamedTuple):
    """`columns` and `bounds` have an entry for each subproblem."""

    columns: list[list[Column]]
    bounds: Floats
    exact: bool


class Pricer:
    def __init__(self, search: BaseSearch) -> None:
        self._search = search
        self._last_barred: dict[int, int] = {}

    def _sweep_order(self, crew_class: int) -> tuple[int, int]:
        """A worker redoes its sweep only up to a class's last own activity, so early ones go first."""
        if crew_class not in self._last_barred:
            barred = np.flatnonzero(~eligible_seats(self._search.problem, crew_class))
            self._last_barred[crew_class] = int(barred.max(initial=-1))
        return self._last_barred[crew_class], crew_class

    def price(self, network: Network, subproblems: Sequence[Subproblem], exact_steps: int = 0) -> Pricing:
        search, began = self._search, time.perf_counter()
        if search.must_stop:
            raise OutOfTime
        by_class: dict[int, list[int]] = {}
        for position, wanted in enumerate(subproblems):
            by_class.setdefault(wanted.crew_class, []).append(position)
        classes = sorted(by_class, key=self._sweep_order)
        count = min(max(search.team.workers, 1), len(classes))
        batches = [
            [position for each in classes[first::count] for position in by_class[each]]
            for first in range(count)
        ]
        tasks = [
            PricingTask(network, [subproblems[position] for position in batch], exact_steps)
            for batch in batches
        ]
        priced = {
            position: outcome
            for batch, outcomes in zip(batches, search.team.run(tasks), strict=True)
            for position, outcome in zip(batch, outcomes, strict=True)
        }
        columns = [
            [make_column(search.problem, wanted.crew_class, line) for line in priced[position].lines]
            for position, wanted in enumerate(subproblems)
        ]
        search.add_statistics(
            pricing_seconds=time.perf_counter() - began, subproblems_solved=len(subproblems)
        )
        bounds = np.array([priced[position].bound for position in range(len(subproblems))])
        return Pricing(columns, bounds, all(outcome.exact for outcome in priced.values()))
