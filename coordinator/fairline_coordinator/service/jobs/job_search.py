"""A job's search, on a thread of its own. It leaves news for others to save, and never waits for them."""

import math
import threading
import time
from collections import deque
from dataclasses import replace

from fairline_coordinator.service.jobs.journal import now, state_event
from fairline_coordinator.service.jobs.resuming import BestSoFar
from fairline_coordinator.service.jobs.workforce import CappedPool, Workforce
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.storage.store import Store
from fairline_coordinator.solver.pipeline import MonthSearch
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.progress import Progress
from fairline_model.result import Result, Status, StopReason
from fairline_model.stopping import Condition, Stopped, after_working, stop_when
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import seconds_from_proto
from fairline_proto.v1.instances import instance_from_proto
from fairline_proto.v1.results import result_from_proto
from fairline_proto.v1.searches import options_from_proto, progress_to_proto
from fairline_workers.pools.interface import Pool

_SHORTEST_SECONDS = 1.0  # A search that goes on from an earlier one gets at least this.
_ROUTINE_SECONDS = 0.5  # Between reports that bring no news. Each is kept for as long as the job.
_WINDING_DOWN_SECONDS = 4.0  # Of processor time after a stop, for the audit of the last roster.
_BACKLOG = 1000  # Reached only while the store cannot be written.


class SearchClock:
    """Seconds of search over all of a job's attempts. It stands still while there are no workers."""

    def __init__(self, seconds: float) -> None:
        self._reading: tuple[float, float | None] = (seconds, None)

    def seconds(self) -> float:
        seconds, since = self._reading
        return seconds if since is None else seconds + time.monotonic() - since

    def set_running(self, running: bool) -> None:
        self._reading = (self.seconds(), time.monotonic() if running else None)


class JobSearch:
    """Once `finished` is set there is a `result` or an `error`. `news` holds events without numbers."""

    def __init__(self, job: pb.Job, store: Store, workforce: Workforce, metrics: Metrics) -> None:
        self._job, self._store, self._workforce, self._metrics = job, store, workforce, metrics
        self.stop, self.finished = threading.Event(), threading.Event()
        self.news: deque[pb.Event] = deque(maxlen=_BACKLOG)
        self.result: Result | None = None
        self.error: Exception | None = None
        self.improvements = 0
        self.is_complete = False
        self._clock = SearchClock(seconds_from_proto(job.progress.elapsed))
        self._options = Options()  # As submitted, once the search has read them.
        self._earlier: Result | None = None
        self._best_so_far: BestSoFar | None = None  # Only in a search that goes on from an earlier one.
        self._bid_figures: tuple[int | None, float | None] = (None, None)
        self._earlier_iterations = job.progress.iteration
        self._last_report: Progress | None = None
        self._gave_up = False
        self._current: MonthSearch | None = None
        self._improved: MonthSearch | None = None

    def run(self) -> None:
        try:
            with stop_when(self._wound_down()):
                self.result = self._search()
        except Exception as error:
            self.error = error
        finally:
            self.finished.set()

    def snapshot(self) -> Result | None:
        """The audited best roster, if this attempt has improved on the last. Any thread may ask."""
        if not self._improved:
            return None
        try:
            with stop_when(self._wound_down()):
                result, best = self._improved.best_result(), self._best_so_far
        except Stopped:
            return None  # The job keeps the roster that it saved last.
        return self._as_whole_job(result) if not best or best.offer(result) else None

    def _wound_down(self) -> Condition:
        """Once one thread has given up an audit, another would fare no better."""
        spent = after_working(_WINDING_DOWN_SECONDS, once=self.stop.is_set)

        def holds() -> bool:
            if spent():
                self._gave_up = True
            return self._gave_up

        return holds

    def _search(self) -> Result:
        request = self._store.request(self._job.id)
        if request is None:
            raise LookupError("the job's submission is missing from the store")
        with stop_when(self.stop.is_set):
            instance = instance_from_proto(request.instance)
        self._options = options_from_proto(request.options)
        if saved := self._store.result(self._job.id):
            self._earlier = result_from_proto(saved[1])
        with self._workforce.for_job(self.stop, self._on_waiting) as share:
            pool = CappedPool(share, request.max_workers) if request.max_workers else share
            while True:
                began, seconds_before = time.monotonic(), self._clock.seconds()
                self._earlier = result = self._search_once(instance, pool)
                # The solver's deadline is on the wall clock, so time lost without workers is made up here.
                lost = time.monotonic() - began - (self._clock.seconds() - seconds_before)
                owed = min(lost, self._seconds_left())
                if self.stop.is_set() or result.stop_reason != StopReason.TIME_LIMIT or owed < 0.1:
                    return result

    def _search_once(self, instance: Instance, pool: Pool) -> Result:
        options, earlier = self._options, self._earlier
        if options.time_limit:
            shortest = min(_SHORTEST_SECONDS, options.time_limit)
            options = replace(options, time_limit=max(self._seconds_left(), shortest))
        resume = earlier.roster if earlier and earlier.status != Status.NONE else None
        self._best_so_far = best = BestSoFar(instance, earlier) if earlier and resume else None
        if self._last_report:
            self._earlier_iterations = self._last_report.iteration
        self._clock.set_running(True)
        self._current = MonthSearch(instance, options, self.stop, self._on_progress, resume=resume)
        result = self._current.run(pool)
        self._metrics.add_solver_time(result.statistics)
        return self._as_whole_job(best.at_the_end(result) if best else result)

    def _seconds_left(self) -> float:
        return (self._options.time_limit or math.inf) - self._clock.seconds()

    def _as_whole_job(self, result: Result) -> Result:
        """With the options as submitted, the whole time and history, and any better bound proven earlier."""
        earlier, seconds = self._earlier, self._clock.seconds()
        history = result.history
        if earlier:
            before = max(seconds - result.seconds, earlier.seconds)
            history = (*earlier.history, *(each._replace(seconds=before + each.seconds) for each in history))
        result = replace(result, options=self._options, seconds=seconds, history=history)
        if earlier and result.status == Status.COMPLETE and _bound(earlier) > _bound(result):
            return replace(
                result,
                lower_bound=earlier.lower_bound,
                base_bounds=earlier.base_bounds,
                rank_bounds=earlier.rank_bounds,
            )
        return result

    def _on_progress(self, progress: Progress) -> None:
        report = replace(
            progress, seconds=self._clock.seconds(), iteration=self._earlier_iterations + progress.iteration
        )
        # Points can change while the inequity does not, and a first shortfall means new best lines to save.
        before, self._bid_figures = self._bid_figures, (report.points, report.shortfall)
        if report.improved or before != self._bid_figures:
            self._improved = self._current
            self.is_complete = report.inequity is not None
            self.improvements += 1
        if report.improved or not self._last_report or _is_news(report, self._last_report):
            self._last_report = report
            self.news.append(pb.Event(time=now(), progress=progress_to_proto(report)))

    def _on_waiting(self, reason: str | None) -> None:
        self._clock.set_running(reason is None)
        self.news.append(state_event(pb.JOB_STATE_WAITING if reason else pb.JOB_STATE_RUNNING, reason or ""))


def _bound(result: Result) -> float:
    return result.lower_bound or 0.0


def _is_news(report: Progress, last: Progress) -> bool:
    fields = ("stage", "lower_bound", "workers", "points", "shortfall", "bid_bound")
    changed = any(getattr(report, field) != getattr(last, field) for field in fields)
    return changed or report.seconds - last.seconds >= _ROUTINE_SECONDS
