"""Raises the proven bound, always at the mean of days off where it is weakest."""

from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.hard_members import hard_members, stuck_members
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.columns.column import Column, with_lines
from fairline_coordinator.solver.columns.linear_program import MasterFailed
from fairline_coordinator.solver.columns.objective import quadratic_costs
from fairline_coordinator.solver.columns.relaxation import Relaxation
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Ints


class Proof:
    """The hard members alone often give the bound. A small base then tries its whole crew."""

    def __init__(self, search: BaseSearch, bound: InequityBound) -> None:
        self._search, self._bound = search, bound
        self._tried: set[tuple[float, int]] = set()
        self._columns: list[Column] = []

    def advance(self) -> Iterator[None]:
        search, tuning = self._search, self._search.parameters.auto
        while (
            search.best.legal
            and not search.problem.replanning
            and len(self._tried) < tuning.proof_relaxations
            and not search.must_stop
        ):
            wanted = min(
                tuning.close_share * search.best.inequity, search.best.inequity - tuning.worth_proving
            )
            mean = self._bound.weakest_mean
            untried = [members for members in self._crews(mean) if (mean, len(members)) not in self._tried]
            if self._bound.value >= wanted or not untried:
                return
            yield
            self._tried.add((mean, len(untried[0])))
            try:
                self._relax(mean, untried[0])
            except MasterFailed:
                search.add_statistics(master_failures=1)

    def _crews(self, mean_days_off: float) -> list[Ints]:
        problem, best, parameters = self._search.problem, self._search.best, self._search.parameters
        if len(best.owner) <= parameters.auto.whole_crew_seats:
            return [np.arange(len(problem.member_class))]
        stuck = stuck_members(best, parameters.annealing)
        hard = hard_members(
            problem, best, mean_days_off, stuck, parameters.annealing, parameters.auto.proof_members
        )
        return [hard] if len(hard) else []

    def _relax(self, mean_days_off: float, members: Ints) -> None:
        search, problem, best = self._search, self._search.problem, self._search.best
        crew = len(problem.member_class)
        costs = quadratic_costs(problem, mean_days_off)
        relaxation = Relaxation(search, best, members, costs, self._columns, stage=Stage.BOUNDING)
        # A cost this high also settles every mean within half a day.
        solution = relaxation.solve(enough=crew * (best.inequity**2 + problem.day_weight / 4))
        self._columns += solution.amounts
        self._bound.add(mean_days_off, relaxation.bound)
        search.lower_bound = self._bound.value
        if len(members) == crew and (lines := relaxation.whole_lines(solution, crew * best.inequity**2 - 1)):
            search.offer(with_lines(problem, best.owner, members, lines))
