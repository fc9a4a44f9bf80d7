"""Solves a month: the bases take turns on the workers, and the audit judges what they make together."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial

from fairline_coordinator.solver.assembly import BaseOutcome, judge
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.awarding import BaseBids, bound_of, points_of, shortfall_so_far
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.stages import search_base
from fairline_model.equity import over_bases
from fairline_model.freezing import freeze
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.progress import Progress, Stage
from fairline_model.reasons import OWN_TASKS, impossibilities
from fairline_model.result import Milestone, Result, Status, StopReason
from fairline_model.roster import Roster
from fairline_workers.pools.interface import Pool, PoolError
from fairline_workers.problem.compiler import CompiledBase, compile_instance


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
        self._options, self._stop, self._on_progress = options, stop, on_progress
        limit = options.time_limit or math.inf
        kept_back = min(self._tuning.audit_seconds_per_pairing * len(instance.pairings), limit / 4)
        self._deadline = self._began + limit - kept_back
        self._bases: list[_Base] = []
        self._last_event: Progress | None = None
        self._last_ranks: list[object] = []
        self._iteration = 0
        self._unoffered_seats = 0  # Those with nobody to fly them, and the open ones of the frozen past.
        self._history: list[Milestone] = []
        self._reasons = impossibilities(self._frozen.instance)

    def run(self, pool: Pool) -> Result:
        options, (instance, past) = self._options, self._frozen
        bases = compile_instance(instance, options.start_from or (), options.change_price, past)
        seats = sum(pairing.crew_needed for pairing in instance.pairings) - len(instance.pins)
        self._unoffered_seats = max(seats - sum(len(base.pairings) for base in bases), 0)
        with ExitStack() as teams:
            self._bases = [self._start(compiled, pool, teams) for compiled in bases]
            self._last_ranks = [base.search.rank(base.search.best) for base in self._bases]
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
                base.compiled,
                base.search.best,
                base.search.lower_bound,
                base.search.statistics.copy(),
                base.search.standing,
            )
            for base in self._bases
        ]
        result = judge(self._frozen, self._options, outcomes, reason, self._began)
        return replace(result, reasons=self._reasons, history=tuple(self._history))

    def _start(self, compiled: CompiledBase, pool: Pool, teams: ExitStack) -> _Base:
        team = teams.enter_context(pool.share(compiled.problem))
        report = partial(self._report, str(compiled.group))
        search = BaseSearch(compiled.problem, pool, team, self._options, self._stop, report, self._parameters)
        for roster in filter(None, (self._options.start_from, self._resume)):
            search.earlier.append(compiled.owner([seat for seat in roster if seat not in self._pins]))
            search.offer(search.earlier[-1])
        # The kernels forgive what pins break, so the others can still be rostered as usual.
        impossible = any(
            (each.base, each.rank) == compiled.group and each.kind != OWN_TASKS for each in self._reasons
        )
        return _Base(compiled, search, search_base(search, compiled.source, impossible))

    def _take_turns(self) -> bool:
        """Run the base that has had least of its share. Returns whether time or a signal ended any."""
        waiting, cut_short = list(self._bases), False
        while waiting:
            base, now = min(waiting, key=lambda base: base.seconds / base.weight), time.monotonic()
            seconds = self._deadline - now + sum(other.seconds for other in waiting)
            share = seconds * base.weight / sum(other.weight for other in waiting)
            if not base.search.best.legal:  # A small base's share may be less than one wait for a worker.
                share = max(share, min(self._tuning.least_share * seconds, self._tuning.least_seconds))
            base.search.deadline = min(now + share - base.seconds, self._deadline)
            try:
                next(base.turns)
            except (StopIteration, OutOfTime):
                waiting = [other for other in waiting if other is not base]
                cut_short |= base.search.must_stop or base.search.hurried
                if self._last_event:
                    self._report(str(base.compiled.group), self._last_event.stage)
            base.seconds += time.monotonic() - now
        return cut_short

    def _report(self, base_name: str, stage: Stage) -> None:
        self._iteration += 1
        searches = [base.search for base in self._bases]
        crews = [len(base.compiled.members) for base in self._bases]
        ranks: list[object] = [search.rank(search.best) for search in searches]
        complete = not self._unoffered_seats and all(search.best.legal for search in searches)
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
            uncovered=self._unoffered_seats + sum(search.best.open_seats for search in searches),
        )
        if complete and self._frozen.instance.bids:
            event = self._with_bids(event)
        last = self._last_event
        news = (
            not last
            or event.improved
            or (stage, event.lower_bound, event.bid_bound) != (last.stage, last.lower_bound, last.bid_bound)
        )
        if news or (last and event.seconds - last.seconds >= self._tuning.quiet_seconds):
            self._last_event, self._last_ranks = event, ranks
            self._note(event)
            self._on_progress(event)

    def _with_bids(self, event: Progress) -> Progress:
        bases = [BaseBids(base.compiled, base.search.best, base.search.standing) for base in self._bases]
        policies, points = (
            {base.standing.policy for base in bases if base.standing},
            sum(map(points_of, bases)),
        )
        return replace(
            event,
            bid_policy=policies.pop() if len(policies) == 1 else None,
            points=points,
            shortfall=shortfall_so_far(bases),
            bid_bound=bound_of(bases, points),
        )

    def _note(self, event: Progress) -> None:
        """Milestones thin out as the search goes on, so that there are never many."""
        history = self._history
        if event.inequity is None or (history and history[-1][1:] == (event.inequity, event.lower_bound)):
            return
        if len(history) > 1 and event.seconds < self._tuning.milestone_spacing * history[-2].seconds:
            history.pop()
        history.append(Milestone(event.seconds, event.inequity, event.lower_bound))
