"""The linear relaxation at one mean of days off, for some members or for all."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column, columns_of
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.generation import ColumnGeneration, Scheme
from fairline_coordinator.solver.columns.master import Master, Solution, Terms
from fairline_coordinator.solver.columns.objective import LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_coordinator.solver.columns.tree import dive
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Ints
from fairline_workers.problem.tally import Tally


class Relaxation:
    """Lines for `members` alone. Unless they are the whole crew, the seats that they leave cost nothing.

    The master starts out aggregated by the roster's lines, which open as columns need them. `tolerance`
    is the gap that may be left, in squared minutes for each member of the base.
    """

    def __init__(
        self,
        search: BaseSearch,
        roster: Tally,
        members: Ints,
        costs: LineCosts,
        known: Iterable[Column] = (),
        tolerance: float = 0.005,
        stage: Stage = Stage.COLUMN_GENERATION,
    ) -> None:
        tuning = search.parameters.columns
        problem = search.problem
        lines = columns_of(problem, roster.owner)
        demand = np.bincount(problem.member_class[members], minlength=len(problem.classes.size))
        others = problem.classes.size - demand
        own_lines = [lines[member] for member in members.tolist()]
        known_cost = sum(cost for cost in map(costs.cost, own_lines) if math.isfinite(cost))
        terms = Terms(
            costs, demand, 10 * (known_cost + problem.day_weight + 1000), packing=bool(others.any())
        )
        master = Master(terms, Partition(len(roster.owner), (line.seats for line in lines)))
        master.add([*own_lines, *known])
        self._search, self._generation = (
            search,
            ColumnGeneration(search, master, Scheme(columns=5, stage=stage)),
        )
        self._others_cost = costs.least_total(others)
        self._ending = Ending(
            tolerance_share=tuning.relaxation_gap_share,
            tolerance=tolerance * len(lines),
            patience=tuning.relaxation_patience,
        )
        self.bound = 0.0  # On the total cost of any complete roster.

    def solve(self, enough: float = math.inf) -> Solution:
        """Generate columns until the gap closes, no more are found, or `bound` reaches `enough`."""
        tuning = self._search.parameters.columns
        until = time.monotonic() + tuning.relaxation_time_share * self._search.time_left()
        solution = self._generation.run(replace(self._ending, enough=enough - self._others_cost, until=until))
        self._search.hurried |= time.monotonic() > until
        self.bound = self._generation.bound + self._others_cost
        return solution

    def whole_lines(self, root: Solution, cutoff: float = math.inf) -> list[Column] | None:
        return dive(self._search, self._generation, root, self._ending, cutoff)
