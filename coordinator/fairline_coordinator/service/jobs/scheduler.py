"""The jobs that have not ended: which wait, which run, and whose turn is next."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Mapping

from fairline_coordinator.service import logs
from fairline_coordinator.service.jobs.attempt import Attempt
from fairline_coordinator.service.jobs.job_search import JobSearch
from fairline_coordinator.service.jobs.journal import Journal, state_event
from fairline_coordinator.service.jobs.recovery import must_run_alone, recover
from fairline_coordinator.service.jobs.slots import BEHIND_OWN_JOBS, FOR_A_LONE_JOB, TO_RUN_ALONE, Slots
from fairline_coordinator.service.jobs.workforce import Workforce
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.settings import Settings
from fairline_coordinator.service.storage.database import StoreError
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
        settings: Settings,
        on_change: Callable[[str], None],
    ) -> None:
        self._store, self._workforce, self._metrics = store, workforce, metrics
        self.slots, self._job_seconds, self._on_change = Slots.of(settings), settings.job_seconds, on_change
        self._lock = threading.Condition()
        self._journals: dict[str, Journal] = {}
        self._queue: dict[str, Journal] = {}
        self._attempts: dict[str, Attempt] = {}
        self._suspects: set[str] = set()
        self.attempts_started = 0
        self._last_turn: dict[str, int] = {}
        self._is_open = False
        for record in store.unfinished():
            journal = self._journals[record.job.id] = Journal(store, record, self._changed)
            recover(journal)
            if not journal.record.ended:
                self._queue[journal.id] = journal
                if must_run_alone(journal.record):
                    self._suspects.add(journal.id)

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
        if record.job.id in self._suspects and not must_run_alone(record):  # Others may now join it.
            self._suspects.remove(record.job.id)
            with self._lock:
                self._start_jobs()

    def _enqueue(self, journal: Journal) -> None:
        with self._lock:
            if not journal.record.ended:
                self._queue[journal.id] = journal
            self._start_jobs()

    def _start_jobs(self) -> None:
        while self._is_open and self._queue:
            obstacles = self._obstacles()
            if ready := next((journal for journal, obstacle in obstacles.items() if not obstacle), None):
                self._start(ready)
            else:
                self._explain(obstacles)
                return

    def _obstacles(self) -> dict[Journal, str | None]:
        """What holds up each tenant's next job, in the order of their turns."""
        running = [attempt.journal.record for attempt in self._attempts.values()]
        obstacles: dict[Journal, str | None] = {}
        is_clearing = False  # For a job that must run alone, which later ones would put off for ever.
        for journal in self._next_of_each_tenant():
            obstacle = self.slots.obstacle(journal.record, running)
            obstacles[journal] = obstacle or (FOR_A_LONE_JOB if is_clearing else None)
            is_clearing |= obstacle == TO_RUN_ALONE
        return obstacles

    def _next_of_each_tenant(self) -> list[Journal]:
        """Their oldest jobs, from the tenant with fewest running. Tenants with as many take turns."""
        oldest: dict[str, Journal] = {}
        for journal in sorted(self._queue.values(), key=_submitted):
            oldest.setdefault(journal.tenant, journal)
        running = Counter(attempt.journal.tenant for attempt in self._attempts.values())
        return sorted(
            oldest.values(),
            key=lambda journal: (running[journal.tenant], self._last_turn.get(journal.tenant, -1)),
        )

    def _start(self, journal: Journal) -> None:
        del self._queue[journal.id]
        self.attempts_started += 1
        self._last_turn[journal.tenant] = self.attempts_started
        search = JobSearch(journal.record.job, self._store, self._workforce, self._metrics)
        attempt = self._attempts[journal.id] = Attempt(journal, search, self._job_seconds)
        threading.Thread(target=self._run, args=[attempt], name=f"job-{journal.id}", daemon=True).start()

    def _explain(self, obstacles: Mapping[Journal, str | None]) -> None:
        """Only a tenant's next job gives the cause, so that a long queue is not rewritten at each change."""
        try:
            for journal in self._queue.values():
                if (reason := obstacles.get(journal) or BEHIND_OWN_JOBS) != journal.record.job.reason:
                    journal.write([state_event(pb.JOB_STATE_QUEUED, reason)])
        except StoreError as error:  # The next change to the queue tries again.
            logs.error("cannot save why jobs wait", reason=str(error))

    def _run(self, attempt: Attempt) -> None:
        try:
            attempt.run()
        finally:
            with self._lock:
                del self._attempts[attempt.journal.id]
                self._enqueue(attempt.journal)
                self._lock.notify_all()


def _submitted(journal: Journal) -> int:
    return journal.record.job.submit_time.ToNanoseconds()
