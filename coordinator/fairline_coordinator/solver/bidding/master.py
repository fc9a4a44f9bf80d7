"""The master for bids, which prices for each member on the workers: a bound, a dive, then parts."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.annealing import BidAnnealer, Run
from fairline_coordinator.solver.bidding.costs import SCALE, BidCosts
from fairline_coordinator.solver.bidding.ejection import placed
from fairline_coordinator.solver.bidding.goal import BidGoal
from fairline_coordinator.solver.bidding.lagrangian import Lagrangian
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.aggregation import common_partition
from fairline_coordinator.solver.columns.column import Column, columns_of, with_lines
from fairline_coordinator.solver.columns.decisions import Decisions
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.generation import ColumnGeneration, Scheme
from fairline_coordinator.solver.columns.master import Master, Terms
from fairline_coordinator.solver.columns.tree import dive
from fairline_workers.problem.arrays import OPEN, Ints
from fairline_workers.problem.tally import Tally


class BidMaster:
    """`pricing` is the search on whose workers a change costs what it does beside bids."""

    def __init__(
        self,
        search: BaseSearch,
        pricing: BaseSearch,
        standing: Standing,
        annealer: BidAnnealer,
        keeps_limit: bool,
    ) -> None:
        self._search, self._pricing, self._standing, self._annealer = search, pricing, standing, annealer
        self._tuning, self._crew = search.parameters.bidding, len(search.problem.member_class)
        self._goal = BidGoal(
            pricing.problem, standing, search.best, annealer.fairness * (keeps_limit and annealer.limit_binds)
        )
        self._lagrangian = Lagrangian(pricing, self._goal, columns_of(search.problem, search.best.owner))
        self._round_seconds = 0.0  # For each member who has no line yet. Only a time limit consults it.
        self._columns: list[Column] = []

    def _round(self) -> Iterator[None]:
        self._pricing.deadline, began = self._search.deadline, time.monotonic()
        self._lagrangian.iterate()
        self._round_seconds = (time.monotonic() - began) / self._lagrangian.unfixed
        yield

    def _affordable_rounds(self) -> float:
        return self._search.time_left() / max(self._round_seconds * self._lagrangian.unfixed, 1e-9)

    def solve_root(self, share: float) -> Iterator[None]:
        """In that share of the rounds that the time allows."""
        search, tuning, lagrangian = self._search, self._tuning, self._lagrangian
        for done in range(1, tuning.rounds + 1):
            yield from self._round()
            if done > share * (done + self._affordable_rounds()):
                search.hurried = True
                break
            if lagrangian.settled:
                break
        lagrangian.prove()
        if not search.problem.replanning:  # Or it would be a bound on the points with the changes.
            self._standing.least_cost = max(lagrangian.bound / SCALE - self._standing.uncertain_cost, 0.0)
        self._columns = lagrangian.best_columns(tuning.columns_per_row * len(search.best.owner))

    def dive(self) -> Iterator[None]:
        """Fix the lines that are most in use, a few at a time, and leave the last members to the simplex."""
        search, tuning, lagrangian = self._search, self._tuning, self._lagrangian
        kept_back = tuning.finish_time_share * search.time_left() if search.options.time_limit else 0.0
        while lagrangian.unfixed > tuning.last_members and not search.optimal:
            if search.time_left() < kept_back:
                search.hurried = True
                lagrangian.fix(lagrangian.unfixed - 1)
                break
            # The rounds left add up to this one's time over the share that is fixed after each.
            hurried = tuning.dive_rounds / (tuning.dive_time_share * max(self._affordable_rounds(), 1e-9))
            search.hurried |= hurried > tuning.fixed_share
            before = lagrangian.unfixed
            lagrangian.fix(
                max(math.ceil(min(max(tuning.fixed_share, hurried), 0.5) * before), tuning.fewest_fixed)
            )
            if lagrangian.unfixed == before:
                break
            for done in range(1, tuning.most_dive_rounds + 1):
                yield from self._round()
                if lagrangian.steady or (done >= tuning.dive_rounds and hurried > tuning.fixed_share):
                    break
        fixed, costs = lagrangian.fixed, lagrangian.costs
        lines = None
        for freed in (0, tuning.last_members):
            if lines is None and not search.optimal and lagrangian.unfixed <= tuning.last_members:
                known = [*lagrangian.best_columns(len(search.best.owner)), *self._columns, *fixed]
                lines = self._rest_of(fixed[: max(len(fixed) - freed, 0)], [], known, costs, math.inf)
        if not search.optimal:
            yield from self.polish(self._roster_of(lines) if lines else self._completed(fixed))

    def improve_part(self) -> Iterator[None]:
        """New lines for some members at random, from a master that is aggregated by their present ones."""
        search, costs = self._search, self._lagrangian.costs
        lines = columns_of(search.problem, search.best.owner)
        shuffled = [lines[member] for member in search.random.permutation(self._crew)]
        free, fixed = shuffled[: self._tuning.part_members], shuffled[self._tuning.part_members :]
        if found := self._rest_of(fixed, free, self._columns, costs, sum(map(costs.cost, lines)) - 1e-3):
            self._annealer.quench(self._roster_of(found), self._tuning.epoch_pairs_per_member * self._crew)
        yield

    def polish(self, roster: Tally) -> Iterator[None]:
        tuning = self._tuning
        yield from self._annealer.anneal(
            roster, Run(tuning.polish_pairs_per_member, 0.5, tuning.polish_begin)
        )

    def _rest_of(
        self,
        fixed: Sequence[Column],
        present: Sequence[Column],
        known: Sequence[Column],
        costs: BidCosts,
        cutoff: float,
    ) -> list[Column] | None:
        """A line for every member, with the `fixed` among them, that cost less than `cutoff` together."""
        pricing, tuning = self._pricing, self._tuning
        pricing.deadline = self._search.deadline
        terms = Terms(costs, pricing.problem.classes.size, self._goal.dearest)
        partition = common_partition(len(pricing.problem.seats.credit), present)
        master = Master(terms, partition, Decisions(fixed=tuple(fixed)))
        master.add([*present, *known])
        generation = ColumnGeneration(pricing, master, Scheme(columns=tuning.columns))
        ending = Ending(
            tolerance_share=tuning.settled_share * tuning.part_members / self._crew / 4,
            patience=tuning.part_patience,
            exact_finish=False,
        )
        return dive(pricing, generation, generation.run(ending), ending, cutoff)

    def _owner_of(self, lines: Sequence[Column]) -> Ints:
        search = self._search
        return with_lines(search.problem, search.best.owner, np.arange(self._crew), list(lines))

    def _roster_of(self, lines: Sequence[Column]) -> Tally:
        return self._search.offer(self._owner_of(lines))

    def _completed(self, fixed: Sequence[Column]) -> Tally:
        """After a dead end: annealing places the open seats, first among the members who have no line."""
        search, roster = self._search, self._roster_of(fixed)
        held = search.random.permutation(np.unique(roster.owner[roster.owner != OPEN]))
        while (roster := placed(search, roster, held)).open_seats and len(held):
            held = held[max(self._tuning.last_members, self._crew - len(held)) :]
        return search.best if roster.open_seats else roster
