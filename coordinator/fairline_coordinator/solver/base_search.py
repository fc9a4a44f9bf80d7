"""What a method is given to solve one base, and the best that it has found."""

import copy
import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.parameters import Parameters
from fairline_model.options import Options
from fairline_model.progress import Stage
from fairline_workers.pools.interface import Pool, Team
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.problem.tally import Tally, tally

_OPTIMAL_WITHIN = 1e-4  # Minutes.


class BaseSearch:
    def __init__(
        self,
        problem: Problem,
        pool: Pool,
        team: Team,
        options: Options,
        stop: threading.Event,
        report: Callable[[Stage], None],
        parameters: Parameters | None = None,
    ) -> None:
        self.problem = problem
        self.team, self._pool = team, pool
        self.options, self.parameters = options, parameters or Parameters()
        self.report = report
        self.deadline = math.inf  # The end of this base's share of the time, on time.monotonic().
        self.grace = -math.inf  # Until then it may go on all the same, while it has no complete roster.
        self.random = np.random.default_rng(options.seed)
        self.best = tally(problem, np.full(len(problem.seats.credit), OPEN))
        self.lower_bound: float | None = None  # Proven, on this base's inequity.
        self.statistics: dict[str, Any] = defaultdict(int)  # Sums, so that bases add up.
        self.pairs_per_second = 1e6  # Of annealing, as last measured. Only a time limit consults it.
        # An objective that comes before inequity, and the test of a roster that it proves to be the best.
        self.cost_of: Callable[[Tally], tuple[float, ...]] | None = None
        self.is_best_possible: Callable[[Tally], bool] | None = None
        self.standing: Standing | None = None  # Of the bids, once the members' best lines are known.
        self.earlier: list[Ints] = []  # The owners of a published roster, and of a search that was cut short.
        self.fair_enough = -math.inf  # An inequity at which a search for fairness may end.
        self.hurried = False  # Whether the time limit has shortened any step.
        self.month_share = 1.0  # Of the work of all the bases that are still being searched.
        self.idle_rounds = 0  # That have not paid. Each shrinks this base's share of the time.
        self._halted = threading.Event()
        self._ranked: tuple[Tally, object, tuple[float, ...]] | None = None
        self._stop, self._kept_back, self._kept_for_bids = stop, 0.0, 0.0

    @property
    def own_workers(self) -> int:
        """How many are worth splitting a round for, as other bases keep the rest busy."""
        workers = max(self.team.workers, 1)
        return min(max(math.ceil(2 * self.month_share * workers), 2), workers)

    def new_seed(self) -> int:
        return int(self.random.integers(2**62))

    def add_statistics(self, **amounts: float | Ints) -> None:
        for name, amount in amounts.items():
            self.statistics[name] += amount

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self.statistics[name] += time.perf_counter() - began

    def time_left(self) -> float:
        """Seconds. Infinite without a time limit, so that the clock then decides nothing."""
        if self.stopped:
            return 0.0
        if self.best.legal:
            return self.deadline - time.monotonic() - self._kept_for_bids
        return max(self.deadline, self.grace) - time.monotonic() - self._kept_back

    @contextmanager
    def keeping_back(self, share: float) -> Iterator[None]:
        """Inside, that share of the time left is out of reach until there is a complete roster."""
        self._kept_back = share * max(self.time_left(), 0.0) if math.isfinite(self.deadline) else 0.0
        try:
            yield
            self.hurried |= self.must_stop
        finally:
            self._kept_back = 0.0

    @contextmanager
    def before_bids(self, share: float, fair_enough: float) -> Iterator[None]:
        """Inside, a complete roster leaves only that share of the time, and none once it is fair enough."""
        seconds = max(self.deadline - time.monotonic(), 0.0)
        self._kept_for_bids = (1 - share) * seconds if math.isfinite(seconds) else 0.0
        self.fair_enough = fair_enough
        try:
            yield
        finally:
            self._kept_for_bids, self.fair_enough = 0.0, -math.inf

    @property
    def stopped(self) -> bool:
        """By a signal, which unlike the time limit allows no grace."""
        return self._stop.is_set() or self._halted.is_set()

    def halt(self) -> None:
        """Stop as at a signal, without touching the caller's own."""
        self._halted.set()

    @property
    def must_stop(self) -> bool:
        return self.time_left() <= 0

    @property
    def optimal(self) -> bool:
        if self.is_best_possible:
            return self.is_best_possible(self.best)
        enough = max((self.lower_bound or 0.0) + _OPTIMAL_WITHIN, self.fair_enough)
        return self.best.legal and self.best.score <= enough

    @contextmanager
    def within(self, part: Problem) -> Iterator["BaseSearch"]:
        """A search of a part of this base, on the same clock, random numbers and statistics."""
        with self._pool.share(part) as team:
            inner = copy.copy(self)
            inner.problem, inner.team = part, team
            yield inner
            self.hurried |= inner.hurried

    def rank(self, roster: Tally) -> tuple[float, ...]:
        """Lower is better."""
        *faults, score = roster.rank
        return (*faults, *(self.cost_of(roster) if self.cost_of else ()), score)

    @property
    def best_rank(self) -> tuple[float, ...]:
        """Any thread may ask."""
        best, cost_of, known = self.best, self.cost_of, self._ranked
        if not known or known[0] is not best or known[1] is not cost_of:
            self._ranked = known = best, cost_of, self.rank(best)
        return known[2]

    def offer(self, owner: Ints) -> Tally:
        """Keep a roster if it is the best so far. Its lines must have no overlap and no ineligible seat."""
        offered = tally(self.problem, owner.copy())
        if self.rank(offered) < self.best_rank:
            self.best = offered
        return offered


# A method yields wherever another base may take a turn: first as soon as it has any roster.
BaseMethod = Callable[[BaseSearch], Iterator[None]]
