"""A job that has not ended. It changes only by events, which are on disk before anyone hears of them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from google.protobuf.timestamp_pb2 import Timestamp

from fairline_coordinator.service import logs
from fairline_coordinator.service.storage.store import Record, Store
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import optional

ENDINGS = (pb.JOB_STATE_SUCCEEDED, pb.JOB_STATE_CANCELLED, pb.JOB_STATE_FAILED)

_RECENT_EVENTS = 64  # Watchers who keep up read these, and the rest read the store.


def now() -> Timestamp:
    seconds, nanos = divmod(time.time_ns(), 10**9)
    return Timestamp(seconds=seconds, nanos=nanos)


def state_event(state: pb.JobState.ValueType, reason: str = "") -> pb.Event:
    return pb.Event(time=now(), state_change=pb.StateChange(state=state, reason=reason))


def state_name(state: pb.JobState.ValueType) -> str:
    return pb.JobState.Name(state).removeprefix("JOB_STATE_").lower()


def after_events(before: pb.Job, events: Sequence[pb.Event]) -> pb.Job:
    """Numbers the events, and gives the job that they lead to."""
    job = pb.Job()
    job.CopyFrom(before)
    for event in events:
        event.number = job.last_event = job.last_event + 1
        match event.WhichOneof("kind"):
            case "progress":
                job.progress.CopyFrom(event.progress)
            case "incumbent":
                job.incumbent.CopyFrom(event.incumbent)
            case "state_change":
                _enter_state(job, event)
    return job


def _enter_state(job: pb.Job, event: pb.Event) -> None:
    state = event.state_change.state
    if (job.state, state) == (pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING):
        job.attempts += 1
        if not job.HasField("start_time"):
            job.start_time.CopyFrom(event.time)
    if state in ENDINGS:
        job.end_time.CopyFrom(event.time)
    job.state, job.reason = state, event.state_change.reason


class View(NamedTuple):
    record: Record
    recent: tuple[pb.Event, ...] = ()


class Journal:
    """One thread writes at a time. Any may read `view`, which is replaced whole and so needs no lock."""

    def __init__(self, store: Store, record: Record, on_change: Callable[[Record], None]) -> None:
        self._store, self._on_change = store, on_change
        self._saved = record
        self.id, self.tenant = record.job.id, record.tenant
        self.view = View(record)

    @property
    def record(self) -> Record:
        return self.view.record

    def write(self, events: Sequence[pb.Event], result: pb.Result | None = None, **counts: int) -> None:
        """`counts` are new values for those of Record. Raises StoreError, and then nothing has changed."""
        record = replace(self._saved, job=after_events(self._saved.job, events), **counts)  # type: ignore[arg-type]
        self._store.update(record, events, result)
        self._saved = record
        self.view = View(record, (*self.view.recent, *events)[-_RECENT_EVENTS:])
        for event in events:
            self._log(event)
        self._on_change(record)

    def saved_result(self) -> pb.Result | None:
        saved = self._store.result(self.id)
        return saved[1] if saved else None

    def show_trouble(self, reason: str) -> None:
        """Give a reason that cannot be saved, as it is about the store. The next write clears it."""
        if reason != self.record.job.reason:
            logs.error("cannot save the job", job=self.id, tenant=self.tenant, reason=reason)
            job = after_events(self._saved.job, [])
            job.reason = reason
            self.view = View(replace(self._saved, job=job), self.view.recent)

    def _log(self, event: pb.Event) -> None:
        if event.HasField("state_change"):
            state, reason = event.state_change.state, event.state_change.reason
            log = logs.error if state == pb.JOB_STATE_FAILED else logs.info
            log(f"job {state_name(state)}", job=self.id, tenant=self.tenant, reason=reason or None)
        elif event.HasField("incumbent"):
            incumbent = event.incumbent
            logs.info(
                "roster saved",
                job=self.id,
                tenant=self.tenant,
                **{field: optional(incumbent, field) for field in ("inequity", "points", "shortfall")},
                uncovered=incumbent.uncovered,
            )
