"""The linear relaxation at one mean of days off, with exact costs, for some members or for all."""

import math
import time
from collections.abc import Iterable

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column, columns_of
from fairline_coordinator.solver.columns.master import Master, Solution
from fairline_coordinator.solver.columns.objective import exact_costs
from fairline_coordinator.solver.columns.partition import Partition
from fairline_coordinator.solver.columns.pricer import Pricer
from fairline_model.progress import Stage
from fairline_workers.pricing.labelling import TIE
from fairline_workers.pricing.network import Subproblem, open_network
from fairline_workers.problem import Floats, Ints
from fairline_workers.tally import Tally

_EXACT_STEPS = 3_000_000
_COLUMNS_PER_CLASS = 4
_GAP_SHARE = 0.005
_GAP_PER_MEMBER = 0.005  # Squared minutes.
_ITERATIONS = 300


class Relaxation:
    """Lines for `members` alone. Unless they are the whole crew, the seats that they leave cost nothing.

    `bound` is a Lagrangian bound on the total cost of any complete roster about this mean. It holds for any
    duals, because it takes each class's proven least value on the full network, never the master's value.
    """

    def __init__(
        self,
        search: BaseSearch,
        roster: Tally,
        members: Ints,
        mean_days_off: float,
        known: Iterable[Column] = (),
    ) -> None:
        problem = search.problem
        self._search, self._pricer = search, Pricer(search)
        costs, lines = exact_costs(problem, mean_days_off), columns_of(problem, roster.owner)
        demand = np.bincount(problem.member_class[members], minlength=len(problem.classes.size))
        others = problem.classes.size - demand
        self._others_cost = sum(
            others.item(each) * costs.least_cost(each) for each in np.flatnonzero(others).tolist()
        )
        own_lines = [lines[member] for member in members.tolist()]
        known_cost = sum(cost for cost in map(costs.cost, own_lines) if math.isfinite(cost))
        shortfall_cost = 10 * (known_cost + problem.day_weight + 1000) * (1 if roster.legal else 100)
        partition = Partition(len(roster.owner), (line.seats for line in lines))
        self.master = Master(costs, partition, demand, shortfall_cost, packing=bool(others.any()))
        self.master.add([*own_lines, *(column for column in known if demand[column.crew_class])])
        self.bound = 0.0

    def solve(self, enough: float = math.inf, iterations: int = _ITERATIONS) -> Solution:
        """Generate columns until the gap closes, no more are found, or `bound` reaches `enough`."""
        search, master = self._search, self.master
        proven, exact = -math.inf, False
        for _ in range(iterations):
            began = time.perf_counter()
            solution = master.solve(search.time_left)
            search.add_statistics(master_seconds=time.perf_counter() - began, iterations=1)
            search.report(Stage.COLUMN_GENERATION)
            tolerance = _GAP_SHARE * solution.value + _GAP_PER_MEMBER * len(search.problem.member_class)
            if solution.value - tolerance <= max(proven, 0.0) or self.bound >= enough:
                break
            duals = self._seat_duals(solution)
            columns, lagrangian = self._price(duals, solution, exact)
            proven = max(proven, lagrangian)
            if not master.fixed:
                self.bound = max(self.bound, proven + self._others_cost)
            if not master.add(columns):
                if exact:
                    break
                exact = True
        else:
            solution = master.solve(search.time_left)
        return solution

    def _seat_duals(self, solution: Solution) -> Floats:
        """Each cluster's dual, shared among its seats by their credit."""
        heads, weight = self.master.partition.head_of_each(), self._search.problem.seats.credit + 1.0
        duals: Floats = solution.cluster_duals[heads] * weight / np.bincount(heads, weight)[heads]
        return duals

    def _price(self, duals: Floats, solution: Solution, exact: bool) -> tuple[list[Column], float]:
        master = self.master
        classes = np.flatnonzero(master.demand)
        subproblems = [
            Subproblem(
                crew_class,
                *master.costs.levels[crew_class][0],
                cutoff=solution.class_duals.item(crew_class),
                columns=_COLUMNS_PER_CLASS + master.demand.item(crew_class),
            )
            for crew_class in classes.tolist()
        ]
        network = open_network(duals)._replace(available=master.available)
        pricing = self._pricer.price(network, subproblems, _EXACT_STEPS if exact else 0)
        fixed_cost = sum(map(master.costs.cost, master.fixed))
        lagrangian = (
            fixed_cost
            + duals[master.available].sum()
            + (master.demand[classes] * (pricing.bounds - 2 * TIE)).sum()
        )
        return [column for found in pricing.columns for column in found], float(lagrangian)
