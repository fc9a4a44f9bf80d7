"""Solves a month: the bases take turns on the workers, and the audit judges what they make together."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

from fairline_coordinator.solver.auto.method import auto_method
from fairline_coordinator.solver.base_search import BaseMethod, BaseSearch
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_coordinator.solver.tabu_method import tabu_method
from fairline_coordinator.solver.thesis_methods import SCHEMES, branch_and_price
from fairline_coordinator.solver.verdict import BaseOutcome, judge
from fairline_model.equity import over_bases
from fairline_model.instance import Instance
from fairline_model.options import Method, Options
from fairline_model.progress import Progress, Stage
from fairline_model.result import Result, StopReason
from fairline_model.roster import Roster
from fairline_workers.compiler import CompiledBase, compile_instance
from fairline_workers.pool import Pool

METHODS: dict[Method, BaseMethod] = {
    Method.AUTO: auto_method,
    Method.TABU: tabu_method,
    **dict.fromkeys(SCHEMES, branch_and_price),
}

_AUDIT_SECONDS_PER_PAIRING = 4e-5  # Kept back from the time limit.
_QUIET_SECONDS = 0.1  # Between events that bring no news.


@dataclass
class _Base:
    compiled: CompiledBase
    search: BaseSearch
    turns: Iterator[None]
    seconds: float = 0.0

    @property
    def weight(self) -> int:
        return len(self.compiled.pairings) + len(self.compiled.members)


def solve(
    instance: Instance,
    options: Options,
    pool: Pool,
    stop: threading.Event,
    on_progress: Callable[[Progress], None],
) -> Result:
    """The time limit counts from this call."""
    return MonthSearch(instance, options, stop, on_progress).run(pool)


class MonthSearch:
    """`resume` is an audited roster of this instance, from an earlier search that was cut short."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        stop: threading.Event,
        on_progress: Callable[[Progress], None],
        resume: Roster | None = None,
    ) -> None:
        self._resume = resume
        self._instance, self._options, self._stop, self._on_progress = instance, options, stop, on_progress
        self._began = time.monotonic()
        limit = options.time_limit or math.inf
        kept_back = min(_AUDIT_SECONDS_PER_PAIRING * len(instance.pairings), limit / 4)
        self._deadline = self._began + limit - kept_back
        self._bases: list[_Base] = []
        self._last_event: Progress | None = None
        self._last_ranks: list[object] = []
        self._iteration = 0

    def run(self, pool: Pool) -> Result:
        with ExitStack() as teams:
            self._bases = [
                self._start(compiled, pool, teams) for compiled in compile_instance(self._instance)
            ]
            self._last_ranks = [base.search.best.rank for base in self._bases]
            cut_short = self._take_turns()
        if self._bases and all(base.search.optimal for base in self._bases):
            reason = StopReason.OPTIMAL
        elif cut_short:
            reason = StopReason.INTERRUPTED if self._stop.is_set() else StopReason.TIME_LIMIT
        else:
            reason = StopReason.CONVERGED
        return self.best_result(reason)

    def best_result(self, reason: StopReason = StopReason.INTERRUPTED) -> Result:
        """The audited best roster so far. Another thread may ask for it while the search runs."""
        outcomes = [
            BaseOutcome(
                base.compiled, base.search.best, base.search.lower_bound, base.search.statistics.copy()
            )
            for base in self._bases
        ]
        return judge(self._instance, self._options, outcomes, reason, self._began)

    def _start(self, compiled: CompiledBase, pool: Pool, teams: ExitStack) -> _Base:
        team = teams.enter_context(pool.share(compiled.problem))
        report = partial(self._report, compiled.name)
        search = BaseSearch(compiled.problem, team, self._options, self._stop, report)
        if self._resume:
            search.offer(compiled.owner(self._resume))
        return _Base(compiled, search, METHODS[self._options.method](search))

    def _take_turns(self) -> bool:
        """Run the base that has had least of its share. Returns whether time or a signal ended any."""
        waiting, cut_short = list(self._bases), False
        while waiting:
            base, now = min(waiting, key=lambda base: base.seconds / base.weight), time.monotonic()
            seconds = self._deadline - now + sum(other.seconds for other in waiting)
            share = seconds * base.weight / sum(other.weight for other in waiting)
            base.search.deadline = min(now + share - base.seconds, self._deadline)
            try:
                next(base.turns)
            except (StopIteration, OutOfTime):
                waiting = [other for other in waiting if other is not base]
                cut_short |= base.search.must_stop or base.search.hurried
                if self._last_event:
                    self._report(base.compiled.name, self._last_event.stage)
            base.seconds += time.monotonic() - now
        return cut_short

    def _report(self, base_name: str, stage: Stage) -> None:
        self._iteration += 1
        searches = [base.search for base in self._bases]
        crews = [len(base.compiled.members) for base in self._bases]
        ranks: list[object] = [search.best.rank for search in searches]
        complete = all(search.best.legal for search in searches)
        bounds = [search.lower_bound or 0.0 for search in searches]
        bounded = complete and any(search.lower_bound is not None for search in searches)
        event = Progress(
            stage=stage,
            seconds=time.monotonic() - self._began,
            iteration=self._iteration,
            base=base_name,
            inequity=over_bases([search.best.inequity for search in searches], crews) if complete else None,
            lower_bound=over_bases(bounds, crews) if bounded else None,
            improved=ranks != self._last_ranks,
            workers=searches[0].team.workers,
        )
        last = self._last_event
        news = not last or event.improved or (stage, event.lower_bound) != (last.stage, last.lower_bound)
        if news or (last and event.seconds - last.seconds >= _QUIET_SECONDS):
            self._last_event, self._last_ranks = event, ranks
            self._on_progress(event)
