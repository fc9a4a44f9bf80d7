"""Column generation at one node (thesis, 4.2 and figure 4.6): a run is phases, and a phase is iterations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.aggregation import admit_from_pool, reaggregated
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.column_pool import ColumnPool
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.duals import disaggregate_duals
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.master import NEGLIGIBLE, Master, Solution
from fairline_coordinator.solver.columns.networks import clusters_kept_whole, pricing_network
from fairline_coordinator.solver.columns.partial_pricing import choose_subproblems
from fairline_coordinator.solver.columns.pricer import Pricer, Pricing
from fairline_model.progress import Stage
from fairline_workers.pricing.labelling import TIE
from fairline_workers.pricing.network import Subproblem
from fairline_workers.problem.arrays import Floats, longest_line


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """What sets the methods apart. Without `dynamic`, every column enters at once, whatever it splits."""

    dynamic: bool = False
    phases: tuple[int, ...] = ()  # Limits on the degree of incompatibility. A phase with none follows.
    whole_share: float = 0.0  # BDCA's β.
    spread: bool = False  # Whether the last phase first looks for lines that overlap little.
    columns: int = 2  # Wanted of each subproblem.
    exact_steps: int = 3_000_000
    stage: Stage = Stage.COLUMN_GENERATION  # As reported before any branching.


class ColumnGeneration:
    """`bound` is a Lagrangian bound on this node's relaxation, with no cluster and no shortfall.

    It holds for any duals, as it takes each class's proven least value on the full network, never the value
    of the master or of a line that a heuristic found.
    """

    def __init__(self, search: BaseSearch, master: Master, scheme: Scheme) -> None:
        self._search, self._scheme, self._pricer = search, scheme, Pricer(search)
        self._tuning, self._aggregation = search.parameters.columns, search.parameters.aggregation
        self._dearest_shortfall = self._tuning.dearest_shortfall * (master.terms.costs.dearest() + 1)
        self.pool = ColumnPool(master.terms.costs, longest_line(search.problem))
        self.move_to(master)

    def move_to(self, master: Master) -> None:
        """Go on with a master that is new, or that has been restricted to another node."""
        self.master = master
        self.pool.keep(np.array([master.allows(column) for column in self.pool.columns], np.bool_))
        self.bound = master.fixed_cost + master.terms.costs.least_total(master.demand)
        self._tidied_at = math.inf

    def run(self, ending: Ending) -> Solution:
        """The master's last solution. If it is short, the node has no roster that could be found."""
        solution = self._solve_master()
        for max_degree in (*self._scheme.phases, None):
            solution = self._phase(solution, max_degree, ending)
        while solution.short and self._can_raise and self.bound < ending.enough:
            solution = self._phase(self._raise_shortfall_cost(), None, ending)
        below_root = self.master.decisions != Decisions()  # There, crossover costs more than it tells.
        return solution if solution.vertex or below_root else self._solve_master(vertex=True)

    def _phase(self, solution: Solution, max_degree: int | None, ending: Ending) -> Solution:
        values, last_phase = [solution.value], max_degree is None
        while self.bound < ending.enough and not ending.stalled(values, self.bound, last_phase):
            reached, clusters = ending.reached(solution.value, self.bound), self.master.clusters
            if reached and not solution.short:
                break
            if reached and self._can_raise:
                solution, values = self._raise_shortfall_cost(), []
                continue
            exact_finish = last_phase and (not self._can_raise if solution.short else ending.exact_finish)
            if not self._iterate(solution, max_degree, exact_finish):
                break
            solution = self._solve_master()
            # Splitting clusters is progress too, though the value may not move until many have been split.
            if not (last_phase and self._scheme.dynamic and self.master.clusters > 1.02 * clusters):
                values.append(solution.value)
        return solution

    @property
    def _can_raise(self) -> bool:
        return self.master.terms.shortfall_cost < self._dearest_shortfall

    def _raise_shortfall_cost(self) -> Solution:
        """A low cost keeps the duals in a box, which steadies them. It rises once it has had its use."""
        self.master.raise_shortfall_cost(self._tuning.shortfall_rise)
        self._tidied_at = math.inf
        return self._solve_master()

    def _solve_master(self, vertex: bool = False) -> Solution:
        search, master = self._search, self.master
        large = master.clusters >= max(
            self._tuning.interior_rows, self._tuning.interior_rows_per_seat * int(master.available.sum())
        )
        with search.timing("master_seconds"):
            solution = master.solve(search.time_left, large and not master.terms.packing, vertex)
        search.add_statistics(iterations=1)
        search.report(self._scheme.stage if master.decisions == Decisions() else Stage.BRANCHING)
        return solution

    def _iterate(self, solution: Solution, max_degree: int | None, exact_finish: bool) -> bool:
        """Add columns to the master. False if there are none to add."""
        search, pool = self._search, self.pool
        with search.timing("aggregation_seconds"):
            duals, _, dropped = disaggregate_duals(
                solution, self.master.partition, pool, search.problem.seats.credit
            )
            favoured = {pool.columns[index] for index in np.flatnonzero(dropped)}
        for columns in self._pricing_stages(solution, duals, max_degree, exact_finish):
            with search.timing("aggregation_seconds"):
                self._tidy_master(solution)
                if self._scheme.dynamic:
                    pool.add(columns)
                    reduced = pool.reduced_costs(solution.class_duals, duals)
                    added = admit_from_pool(
                        self.master, pool, reduced, favoured, max_degree, self._aggregation
                    )
                else:
                    added = self.master.add(columns)
            if added:
                return True
        return False

    def _tidy_master(self, solution: Solution) -> None:
        if solution.value < self._tidied_at - NEGLIGIBLE:  # Only after a gain, or it could go in circles.
            self._tidied_at = solution.value
            if self._scheme.dynamic and not solution.short:
                self.master = reaggregated(self.master, solution, self.pool, self._aggregation)
            wanted = self._tuning.columns_per_row * (self.master.clusters + len(self.master.demand))
            if len(self.master.columns) > 1.5 * wanted:
                self.master.shed(solution, wanted)

    def _pricing_stages(
        self, solution: Solution, duals: Floats, max_degree: int | None, exact_finish: bool
    ) -> Iterator[list[Column]]:
        """Columns from ever more thorough pricing, for as long as the caller asks."""
        master, scheme = self.master, self._scheme
        first, rest = choose_subproblems(master, solution, scheme.columns, self._search.random)
        if not first:
            return
        if scheme.whole_share:
            whole = clusters_kept_whole(master, solution, scheme.whole_share)
            yield self._pricer.price(pricing_network(master, duals, max_degree, whole), first).columns
        network = pricing_network(master, duals, max_degree)
        if scheme.spread and max_degree is None:
            yield self._pricer.spread(network, first)
        stages = [(first, 0), (rest, 0), (first + rest if exact_finish else [], scheme.exact_steps)]
        for subproblems, exact_steps in stages:
            if subproblems:
                pricing = self._pricer.price(network, subproblems, exact_steps)
                if max_degree is None and len(subproblems) == len(first + rest):
                    self._raise_bound(duals, subproblems, pricing)
                yield pricing.columns

    def _raise_bound(self, duals: Floats, subproblems: list[Subproblem], pricing: Pricing) -> None:
        master = self.master
        least = np.where(master.demand > 0, math.inf, 0.0)
        np.minimum.at(least, [wanted.crew_class for wanted in subproblems], pricing.bounds - 2 * TIE)
        lagrangian = master.fixed_cost + duals[master.available].sum() + (master.demand * least).sum()
        self.bound = max(self.bound, float(lagrangian))
