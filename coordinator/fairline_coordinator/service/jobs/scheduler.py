"""The jobs that have not ended: which wait, which run, and whose turn is next."""

import threading
import time
from collections import Counter
from collections.abc import Callable

from fairline_coordinator.service.jobs.attempt import Attempt
from fairline_coordinator.service.jobs.job_search import JobSearch
from fairline_coordinator.service.jobs.journal import Journal, state_event
from fairline_coordinator.service.jobs.recovery import must_run_alone, recover
from fairline_coordinator.service.jobs.workforce import Workforce
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.storage.store import Record, Store
from fairline_proto.v1 import fairline_pb2 as pb

_SUSPEND_SECONDS = 10.0


class Scheduler:
    """`on_change` gets a job's id after each of its writes, on the writer's thread."""

    def __init__(
        self,
        store: Store,
        workforce: Workforce,
        metrics: Metrics,
        slots: int,
        on_change: Callable[[str], None],
    ) -> None:
        self._store, self._workforce, self._metrics = store, workforce, metrics
        self._slots, self._on_change = slots, on_change
        self._lock = threading.Condition()
        self._journals: dict[str, Journal] = {}
        self._queue: dict[str, Journal] = {}
        self._attempts: dict[str, Attempt] = {}
        self.attempts_started = 0
        self._last_turn: dict[str, int] = {}
        self._is_open = False
        for record in store.unfinished():
            journal = self._journals[record.job.id] = Journal(store, record, self._changed)
            recover(journal)
            if not journal.record.ended:
                self._queue[journal.id] = journal

    def open(self) -> None:
        with self._lock:
            self._is_open = True
            self._start_jobs()

    def journal(self, job_id: str) -> Journal | None:
        """None once the job has ended. It takes no lock."""
        return self._journals.get(job_id)

    def states(self, tenant: str | None = None) -> Counter[pb.JobState.ValueType]:
        journals = self._journals.copy().values()
        return Counter(journal.record.job.state for journal in journals if tenant in (None, journal.tenant))

    def queued(self, tenant: str) -> int:
        return sum(journal.tenant == tenant for journal in self._queue.copy().values())

    @property
    def is_idle(self) -> bool:
        return not self._journals and not self._attempts

    def add(self, record: Record, save: Callable[[], None]) -> None:
        """The job is known here before `save` stores it, so a stored job that is unknown has ended."""
        journal = self._journals[record.job.id] = Journal(self._store, record, self._changed)
        try:
            save()
        except BaseException:
            del self._journals[journal.id]
            raise
        self._enqueue(journal)

    def cancel(self, job_id: str) -> None:
        """A queued job ends now, and a running one shortly."""
        with self._lock:
            if attempt := self._attempts.get(job_id):
                attempt.cancel()
            journal = self._queue.pop(job_id, None)
        if journal:
            try:
                journal.write([state_event(pb.JOB_STATE_CANCELLED)])
            finally:
                self._enqueue(journal)

    def close(self) -> None:
        """Start no more jobs."""
        with self._lock:
            self._is_open = False

    def wait_for_running_jobs(self, seconds: float) -> bool:
        with self._lock:
            return self._lock.wait_for(lambda: not self._attempts, seconds)

    def suspend_running_jobs(self) -> None:
        with self._lock:
            attempts = list(self._attempts.values())
        for attempt in attempts:
            attempt.suspend()
        deadline = time.monotonic() + _SUSPEND_SECONDS
        for attempt in attempts:
            attempt.settled.wait(deadline - time.monotonic())

    def _changed(self, record: Record) -> None:
        if record.ended:
            self._metrics.job_ended(record.job)
            del self._journals[record.job.id]
        self._on_change(record.job.id)

    def _enqueue(self, journal: Journal) -> None:
        with self._lock:
            if not journal.record.ended:
                self._queue[journal.id] = journal
            self._start_jobs()

    def _start_jobs(self) -> None:
        while self._is_open and self._queue and len(self._attempts) < self._slots:
            journal, running = self._next_in_turn(), [attempt.journal for attempt in self._attempts.values()]
            if running and any(must_run_alone(each.record) for each in (journal, *running)):
                return
            del self._queue[journal.id]
            self.attempts_started += 1
            self._last_turn[journal.tenant] = self.attempts_started
            search = JobSearch(journal.record.job, self._store, self._workforce, self._metrics)
            attempt = self._attempts[journal.id] = Attempt(journal, search)
            threading.Thread(target=self._run, args=[attempt], name=f"job-{journal.id}", daemon=True).start()

    def _next_in_turn(self) -> Journal:
        """The oldest job of the tenant with fewest running. Tenants with as many take turns."""
        running = Counter(attempt.journal.tenant for attempt in self._attempts.values())
        return min(
            self._queue.values(),
            key=lambda journal: (
                running[journal.tenant],
                self._last_turn.get(journal.tenant, -1),
                journal.record.job.submit_time.ToNanoseconds(),
            ),
        )

    def _run(self, attempt: Attempt) -> None:
        try:
            attempt.run()
        finally:
            with self._lock:
                del self._attempts[attempt.journal.id]
                self._enqueue(attempt.journal)
                self._lock.notify_all()
