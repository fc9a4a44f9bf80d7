"""Raises the proven bound, always at the mean of days off where it is weakest."""

from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.hard_members import hard_members, stuck_members
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.alone import attainable_totals, least_credit_costs
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.bounds.mixes import MixRelaxation
from fairline_coordinator.solver.bounds.shapes import find_shapes
from fairline_coordinator.solver.columns.column import Column, with_lines
from fairline_coordinator.solver.columns.linear_program import MasterFailed
from fairline_coordinator.solver.columns.objective import quadratic_costs
from fairline_coordinator.solver.columns.relaxation import Relaxation
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Floats, Ints
from fairline_workers.rules.line import has_further_rules


class Proof:
    """The quick relaxations come first: each class alone, and then mixes. Those over whole lines follow."""

    def __init__(self, search: BaseSearch, bound: InequityBound) -> None:
        self._search, self._bound = search, bound
        self._tried: set[tuple[float, int]] = set()
        self._columns: list[Column] = []
        self._tried_totals = False

    @property
    def _wanted(self) -> bool:
        search, tuning, inequity = self._search, self._search.parameters.auto, self._search.best.inequity
        close = self._bound.value >= min(tuning.close_share * inequity, inequity - tuning.worth_proving)
        return search.best.legal and not (close or search.problem.replanning or search.must_stop)

    def try_totals(self) -> Iterator[None]:
        """The relaxations that know only a line's totals. They run once."""
        search, bound, tuning = self._search, self._bound, self._search.parameters.auto
        if self._tried_totals or not self._wanted:
            return
        self._tried_totals = True
        yield
        if (attainable := attainable_totals(search)) is None:
            return
        self._take_in(least_credit_costs(search.problem, attainable), 0.0)
        if self._wanted and (shapes := find_shapes(search.problem, tuning)):
            mixes, means = MixRelaxation(search, shapes, attainable), set[float]()
            while self._wanted and bound.weakest_mean not in means and len(means) < tuning.mix_totals:
                yield
                means.add(bound.weakest_mean)
                try:
                    self._take_in(*mixes.solve(bound.weakest_mean))
                except MasterFailed:
                    search.add_statistics(master_failures=1)

    def _take_in(self, least: Floats, constant: float) -> None:
        self._bound.add_least_values(least, constant, self._search.best.inequity)
        self._search.lower_bound = self._bound.value

    def try_lines(self) -> Iterator[None]:
        """The hard members alone often give the bound. A small base takes its whole crew."""
        search = self._search
        while self._wanted and len(self._tried) < search.parameters.auto.proof_relaxations:
            mean = self._bound.weakest_mean
            untried = [members for members in self._crews(mean) if (mean, len(members)) not in self._tried]
            if not untried:
                return
            yield
            self._tried.add((mean, len(untried[0])))
            try:
                self._relax(mean, untried[0])
            except MasterFailed:
                search.add_statistics(master_failures=1)

    def _crews(self, mean_days_off: float) -> list[Ints]:
        problem, best, parameters = self._search.problem, self._search.best, self._search.parameters
        slow = has_further_rules(problem) and len(best.owner) > parameters.auto.further_rules_seats
        if slow and not self._search.options.time_limit:
            return []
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
