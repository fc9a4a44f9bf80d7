"""Turns what the bases report, from any thread, into the progress of the whole month."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from fairline_coordinator.solver.bidding.awarding import BaseBids, bound_of, points_of, shortfall_so_far
from fairline_coordinator.solver.parameters.turns import TurnParameters
from fairline_coordinator.solver.turns import Base
from fairline_model.equity import over_bases
from fairline_model.progress import Progress, Stage
from fairline_model.result import Milestone


class Reporter:
    """`on_progress` is called only in the thread that called `follow`. `began` is on time.monotonic()."""

    def __init__(
        self, on_progress: Callable[[Progress], None], began: float, has_bids: bool, tuning: TurnParameters
    ) -> None:
        self._on_progress, self._began, self._has_bids, self._tuning = on_progress, began, has_bids, tuning
        self._bases: Sequence[Base] = ()
        self._unoffered_seats = self._iteration = 0
        self._thread = threading.current_thread()
        self._unread: deque[tuple[str, Stage]] = deque()
        self._last_event: Progress | None = None
        self._last_ranks: list[object] = []
        self.history: list[Milestone] = []

    def follow(self, bases: Sequence[Base], unoffered_seats: int) -> None:
        """`unoffered_seats` are those with nobody to fly them, and the open ones of the frozen past."""
        self._bases, self._unoffered_seats, self._thread = bases, unoffered_seats, threading.current_thread()
        self._last_ranks = [base.search.best_rank for base in bases]

    def report(self, base_name: str, stage: Stage) -> None:
        self._unread.append((base_name, stage))
        if threading.current_thread() is self._thread:
            self.pass_on()

    def report_end(self, base: Base) -> None:
        self.pass_on()
        if self._last_event:
            self.report(str(base.compiled.group), self._last_event.stage)

    def pass_on(self) -> None:
        """Reports that have piled up make one event for each stage among them."""
        reports = [self._unread.popleft() for _ in range(len(self._unread))]
        latest = {stage: (number, name) for number, (name, stage) in enumerate(reports, self._iteration + 1)}
        self._iteration += len(reports)
        for stage, (number, name) in sorted(latest.items(), key=lambda entry: entry[1]):
            self._tell(name, stage, number)

    def _tell(self, base_name: str, stage: Stage, iteration: int) -> None:
        searches = [base.search for base in self._bases]
        ranks: list[object] = [search.best_rank for search in searches]
        rosters = [search.best for search in searches]
        crews = [len(base.compiled.members) for base in self._bases]
        complete = not self._unoffered_seats and all(roster.legal for roster in rosters)
        bounds = [search.lower_bound or 0.0 for search in searches]
        bounded = complete and any(search.lower_bound is not None for search in searches)
        event = Progress(
            stage=stage,
            seconds=time.monotonic() - self._began,
            iteration=iteration,
            base=base_name,
            inequity=over_bases([roster.inequity for roster in rosters], crews) if complete else None,
            lower_bound=over_bases(bounds, crews) if bounded else None,
            improved=ranks != self._last_ranks,
            workers=searches[0].team.workers,
            uncovered=self._unoffered_seats + sum(roster.open_seats for roster in rosters),
        )
        if complete and self._has_bids:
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
        history = self.history
        if event.inequity is None or (history and history[-1][1:] == (event.inequity, event.lower_bound)):
            return
        if len(history) > 1 and event.seconds < self._tuning.milestone_spacing * history[-2].seconds:
            history.pop()
        history.append(Milestone(event.seconds, event.inequity, event.lower_bound))
