"""One run of a job: starts its search, saves what the search finds, and decides what its end means."""

import math
import threading
import time
from dataclasses import replace

from fairline_coordinator.service import logs
from fairline_coordinator.service.errors import clip
from fairline_coordinator.service.jobs.job_search import JobSearch
from fairline_coordinator.service.jobs.journal import Journal, now, state_event
from fairline_coordinator.service.storage.database import StoreError
from fairline_model.result import Result, Status, StopReason
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import seconds_from_proto
from fairline_proto.v1.results import incumbent_to_proto, result_from_proto, result_to_proto
from fairline_workers.pools.interface import PoolError

MAX_ERRORS = 3

_TICK_SECONDS = 0.1
_RETRY_SECONDS = 0.5
_UNSAVED_RUN_SECONDS = 5.0  # The most of a silent job's run time that a crash forgets.
_STOP_SECONDS = 0.5  # A search that takes longer to stop is left to wind down, and its best roster is taken.
_MOST_STOP_SECONDS = 5.0  # However long the last save took.
_SAVE_SECONDS, _SAVE_SHARE = 1.0, 0.05  # Between saved rosters, and the share of time that saving may take.


class Attempt:
    """`settled` is set once the job has ended or is queued again, which may be before `run` returns.

    `most_seconds` limits the time that the job runs for, over all of its attempts.
    """

    def __init__(self, journal: Journal, search: JobSearch, most_seconds: float | None = None) -> None:
        self.journal, self._search, self._most_seconds = journal, search, most_seconds
        # A job from a store of version 1 has only its latest report to go by.
        record = journal.record
        self._run_seconds = record.run_ms / 1000 or seconds_from_proto(record.job.progress.elapsed)
        self.settled = threading.Event()
        self._cancelled = False
        self._suspended = threading.Event()
        self._unsaved: list[pb.Event] = []
        self._saved_improvements = 0
        self._saved_complete = False
        self._next_save = self._save_cost = 0.0

    def cancel(self) -> None:
        self._cancelled = True
        self._search.stop.set()

    def suspend(self) -> None:
        """Stop, and leave the job for the next server."""
        self._suspended.set()
        self._search.stop.set()

    def run(self) -> None:
        thread = threading.Thread(target=self._search.run, name=f"search-{self.journal.id}", daemon=True)
        try:
            if self._is_out_of_time():
                self._end_at_the_limit(None)
            # Saved first, so that a crash of the server is counted against the job.
            elif self._insist([state_event(pb.JOB_STATE_RUNNING)]):
                thread.start()
                self._follow()
                self._conclude(self._search.error if self._search.finished.is_set() else None)
        except Exception as error:
            self._search.stop.set()
            self._insist(*self._after_error(error), errors=self.journal.record.errors + 1)
        finally:
            self.settled.set()
        if thread.is_alive():
            thread.join()

    def _follow(self) -> None:
        search, last_tick = self._search, time.monotonic()
        while not search.finished.wait(_TICK_SECONDS):
            tick_before, last_tick = last_tick, time.monotonic()
            if self.journal.record.job.state == pb.JOB_STATE_RUNNING:
                self._run_seconds += last_tick - tick_before
            if self._is_out_of_time():
                search.stop.set()
            if search.stop.is_set():
                # The search ends with an audit, which a second one alongside would only slow.
                search.finished.wait(min(_STOP_SECONDS + 2 * self._save_cost, _MOST_STOP_SECONDS))
                return
            try:
                self._save_news()
                if self._is_time_to_save():
                    self._save_roster()
            except StoreError as error:
                self.journal.show_trouble(str(error))

    def _is_out_of_time(self) -> bool:
        return self._most_seconds is not None and self._run_seconds >= self._most_seconds

    def _write(self, events: list[pb.Event], result: pb.Result | None = None, **counts: int) -> None:
        self.journal.write(events, result, run_ms=math.ceil(1000 * self._run_seconds), **counts)

    def _save_news(self) -> None:
        self._unsaved = self._unsaved or self._take_news()
        if self._unsaved or self._run_seconds > self.journal.record.run_ms / 1000 + _UNSAVED_RUN_SECONDS:
            self._write(self._unsaved)
            self._unsaved = []

    def _take_news(self) -> list[pb.Event]:
        return [self._search.news.popleft() for _ in range(len(self._search.news))]

    def _is_time_to_save(self) -> bool:
        first_complete = self._search.is_complete and not self._saved_complete
        return self._has_improved() and (first_complete or time.monotonic() >= self._next_save)

    def _has_improved(self) -> bool:
        return self._search.improvements > self._saved_improvements

    def _save_roster(self) -> None:
        improvements, self._saved_complete = self._search.improvements, self._search.is_complete
        began = time.monotonic()
        try:
            if result := self._snapshot():
                self._write([_incumbent_event(result)], result_to_proto(result), crashes=0)
            self._saved_improvements = improvements
        finally:
            self._save_cost = time.monotonic() - began
            self._next_save = time.monotonic() + max(_SAVE_SECONDS, self._save_cost / _SAVE_SHARE)

    def _snapshot(self) -> Result | None:
        result = self._search.snapshot() if self._has_improved() else None
        return result if result and result.status != Status.NONE else None

    def _conclude(self, error: Exception | None) -> None:
        final, stopped = self._search.result, self._search.stop.is_set()
        if error and not stopped:
            self._insist(*self._after_error(error, self._snapshot()), errors=self.journal.record.errors + 1)
        elif final and (final.stop_reason != StopReason.INTERRUPTED or not stopped):
            self._insist(*self._ending(final, pb.JOB_STATE_SUCCEEDED))
        else:
            best = final if final and final.status != Status.NONE else self._snapshot()
            if self._cancelled:
                self._insist(*self._ending(best, pb.JOB_STATE_CANCELLED))
            elif self._is_out_of_time():
                self._end_at_the_limit(best)
            else:
                self._insist(*self._ending(best, pb.JOB_STATE_QUEUED, "the server was stopped"))

    def _end_at_the_limit(self, best: Result | None) -> None:
        """As at a time limit of the job's own, unless there is no roster to give."""
        reason = f"it reached this server's limit of {self._most_seconds:,.10g} s on a job's run time"
        if not best and (saved := self.journal.saved_result()):
            best = result_from_proto(saved)
        if best:
            best = replace(best, stop_reason=StopReason.TIME_LIMIT)
            self._insist(*self._ending(best, pb.JOB_STATE_SUCCEEDED, reason))
        else:
            self._insist(*self._ending(None, pb.JOB_STATE_FAILED, f"{reason} before it had a roster"))

    def _after_error(
        self, error: Exception, best: Result | None = None
    ) -> tuple[list[pb.Event], pb.Result | None]:
        logs.error("the search failed", error, job=self.journal.id, tenant=self.journal.tenant)
        cause = clip(str(error) if isinstance(error, PoolError) else f"{type(error).__name__}: {error}")
        if self.journal.record.errors + 1 >= MAX_ERRORS:
            return self._ending(best, pb.JOB_STATE_FAILED, f"the search failed {MAX_ERRORS} times: {cause}")
        return self._ending(best, pb.JOB_STATE_QUEUED, f"the search failed and will be tried again: {cause}")

    def _ending(
        self, result: Result | None, state: pb.JobState.ValueType, reason: str = ""
    ) -> tuple[list[pb.Event], pb.Result | None]:
        events = [*self._unsaved, *self._take_news(), *([_incumbent_event(result)] if result else [])]
        return [*events, state_event(state, reason)], result_to_proto(result) if result else None

    def _insist(self, events: list[pb.Event], result: pb.Result | None = None, **counts: int) -> bool:
        """Hold on to what must be saved until the disk has room. Only the server's end gives up."""
        while True:
            try:
                self._write(events, result, **counts)
                return True
            except StoreError as error:
                self.journal.show_trouble(str(error))
                if self._suspended.wait(_RETRY_SECONDS):
                    return False


def _incumbent_event(result: Result) -> pb.Event:
    return pb.Event(time=now(), incumbent=incumbent_to_proto(result))
