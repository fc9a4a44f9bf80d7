"""Solves a month: the bases are searched side by side, and the audit judges what they make together."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from fairline_coordinator.solver.assembly import BaseOutcome, judge
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.reporting import Reporter
from fairline_coordinator.solver.stages import search_base
from fairline_coordinator.solver.turns import Base, Turns
from fairline_model.freezing import freeze
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.progress import Progress
from fairline_model.reasons import OWN_TASKS, impossibilities
from fairline_model.result import Result, Status, StopReason
from fairline_model.roster import Roster
from fairline_model.stopping import Condition, Stopped, after_working, check_stop, stop_when
from fairline_workers.pools.interface import Pool, PoolError
from fairline_workers.problem.compiler import CompiledBase, compile_instance

_PREPARING_SECONDS = 1.0  # Of processor time past a stop or a deadline, so a small month is always prepared.


def solve(
    instance: Instance,
    options: Options,
    pool: Pool,
    stop: threading.Event,
    on_progress: Callable[[Progress], None],
    parameters: Parameters | None = None,
) -> Result:
    """The time limit counts from this call. Losing the workers does not lose a complete roster."""
    search = MonthSearch(instance, options, stop, on_progress, parameters=parameters)
    try:
        return search.run(pool)
    except PoolError as error:
        result = search.best_result()
        if not stop.is_set():
            if result.status != Status.COMPLETE:
                raise
            logging.getLogger("fairline").warning("The search ended early: %s", error)
        return result


class MonthSearch:
    """`resume` is an audited roster of this instance, from an earlier search that was cut short."""

    def __init__(
        self,
        instance: Instance,
        options: Options,
        stop: threading.Event,
        on_progress: Callable[[Progress], None],
        resume: Roster | None = None,
        parameters: Parameters | None = None,
    ) -> None:
        self._parameters = parameters or Parameters()
        self._tuning = self._parameters.turns
        self._began, self._frozen = time.monotonic(), freeze(instance, options)
        self._resume, self._pins = resume, {(pin.pairing, pin.crew) for pin in self._frozen.instance.pins}
        self._options, self._stop = options, stop
        limit = options.time_limit or math.inf
        kept_back = min(self._tuning.audit_seconds_per_pairing * len(instance.pairings), limit / 4)
        self._deadline = self._began + limit - kept_back
        self._bases: list[Base] = []
        self._reporter = Reporter(on_progress, self._began, bool(instance.bids), self._tuning)
        with stop_when(self._cut_off(self._began + limit / 4)):  # The search needs the time more.
            self._reasons = impossibilities(self._frozen.instance)

    def run(self, pool: Pool) -> Result:
        options, (instance, past) = self._options, self._frozen
        seats = sum(pairing.crew_needed for pairing in instance.pairings) - len(instance.pins)
        with ExitStack() as teams:
            try:
                with stop_when(self._cut_off(self._deadline)):
                    bases = compile_instance(instance, options.start_from or (), options.change_price, past)
                    self._bases = [self._start(compiled, pool, teams) for compiled in bases]
            except Stopped:
                return self.best_result(
                    StopReason.INTERRUPTED if self._stop.is_set() else StopReason.TIME_LIMIT
                )
            unoffered_seats = max(seats - sum(len(base.pairings) for base in bases), 0)
            self._reporter.follow(self._bases, unoffered_seats)
            turns = Turns(self._bases, self._deadline, self._tuning, self._reporter.report_end)
            turns.run(self._reporter.pass_on)
        if self._bases and all(base.search.optimal for base in self._bases):
            reason = StopReason.OPTIMAL
        elif turns.cut_short:
            reason = StopReason.INTERRUPTED if self._stop.is_set() else StopReason.TIME_LIMIT
        else:
            reason = StopReason.CONVERGED
        return self.best_result(reason)

    def best_result(self, reason: StopReason = StopReason.INTERRUPTED) -> Result:
        """The audited best roster so far. Another thread may ask for it while the search runs."""
        outcomes = [
            BaseOutcome(
                base.compiled,
                base.search.best,
                base.search.lower_bound,
                base.search.statistics.copy(),
                base.search.standing,
            )
            for base in self._bases
        ]
        earlier = [roster for roster in (self._resume, self._options.start_from) if roster]
        result = judge(self._frozen, self._options, outcomes, reason, self._began, self._stop, earlier)
        return replace(result, reasons=self._reasons, history=tuple(self._reporter.history))

    def _cut_off(self, deadline: float) -> Condition:
        return after_working(_PREPARING_SECONDS, lambda: self._stop.is_set() or time.monotonic() > deadline)

    def _start(self, compiled: CompiledBase, pool: Pool, teams: ExitStack) -> Base:
        check_stop()
        team = teams.enter_context(pool.share(compiled.problem))
        report = partial(self._reporter.report, str(compiled.group))
        search = BaseSearch(compiled.problem, pool, team, self._options, self._stop, report, self._parameters)
        for roster in filter(None, (self._options.start_from, self._resume)):
            search.earlier.append(compiled.owner([seat for seat in roster if seat not in self._pins]))
            search.offer(search.earlier[-1])
        # The kernels forgive what pins break, so the others can still be rostered as usual.
        impossible = any(
            (each.base, each.rank) == compiled.group and each.kind != OWN_TASKS for each in self._reasons
        )
        return Base(compiled, search, search_base(search, compiled.source, impossible))
