"""Taking in a month: limits first, as they cost nothing, then its faults, then the queue."""

import hashlib
import secrets
import threading

import grpc

from fairline_coordinator.service import logs
from fairline_coordinator.service.api.sizes import check_count, check_work, within_time
from fairline_coordinator.service.errors import Refusal, invalid, invalid_field, over_limit
from fairline_coordinator.service.jobs.journal import after_events, state_event
from fairline_coordinator.service.jobs.scheduler import Scheduler
from fairline_coordinator.service.limits import Limits
from fairline_coordinator.service.storage.store import Record, Store, Submission
from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.inversions import Inversion, inversions
from fairline_model.options import Options
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.awards import inversion_to_proto
from fairline_proto.v1.features import FEATURES
from fairline_proto.v1.fields import FieldViolation, InvalidMessage
from fairline_proto.v1.instances import instance_from_proto
from fairline_proto.v1.results import audit_to_proto, roster_from_proto
from fairline_proto.v1.searches import options_from_proto, options_to_proto

MAX_LABEL_LENGTH = 256
INVERSION_CREW, INVERSION_SECONDS = 500, 45.0  # The client waits for 60 seconds by default.
_SEARCHING = threading.Lock()  # So that a thread is always left to take in months.


class Admission:
    def __init__(self, store: Store, scheduler: Scheduler, limits: Limits) -> None:
        self._store, self._scheduler, self._limits = store, scheduler, limits
        self._lock = threading.Lock()

    def submit(self, tenant: str, request: pb.SubmitJobRequest) -> pb.Job:
        check_work(request.instance, self._limits)
        published = request.options.start_from.assignments
        check_count("the published roster", len(published), self._limits.seats, "seats")
        serialised = request.SerializeToString(deterministic=True)
        submission = Submission(request.idempotency_key, hashlib.sha256(serialised).digest(), serialised)
        if earlier := self._earlier_job_or_room(tenant, submission):
            return earlier
        options = _validate(request)
        with self._lock:  # Asked again, as another call may have come in meanwhile.
            return self._earlier_job_or_room(tenant, submission) or self._queue(
                tenant, request, options, submission
            )

    def _earlier_job_or_room(self, tenant: str, submission: Submission) -> pb.Job | None:
        if submission.key and (found := self._store.find_by_key(tenant, submission.key)):
            job, fingerprint = found
            if fingerprint != submission.fingerprint:
                message = f"the idempotency key belongs to job {job.id}, which was a different submission"
                raise Refusal(grpc.StatusCode.ALREADY_EXISTS, message)
            return job
        if self._scheduler.queued(tenant) >= (limit := self._limits.queued_jobs):
            raise over_limit(f"the queue is full: the limit is {limit:,} queued jobs (--max-queued)")
        return None

    def _queue(
        self, tenant: str, request: pb.SubmitJobRequest, options: Options, submission: Submission
    ) -> pb.Job:
        queued = state_event(pb.JOB_STATE_QUEUED)
        job = pb.Job(
            id=secrets.token_hex(8),
            name=request.name,
            options=_without_roster(options),
            pairings=len(request.instance.pairings),
            crew=len(request.instance.crew),
            submit_time=queued.time,
        )
        record = Record(tenant, after_events(job, [queued]))

        def save() -> None:
            self._store.add(record, submission, [queued])
            logs.info("job queued", job=job.id, tenant=tenant, name=job.name or None, pairings=job.pairings)

        self._scheduler.add(record, save)
        return record.job


def check_roster(request: pb.CheckRosterRequest, limits: Limits) -> pb.CheckRosterResponse:
    check_work(request.instance, limits)
    check_count("the roster", len(request.roster.assignments), limits.seats, "seats")
    if request.find_inversions:
        _check_search(request)
    with within_time(limits):
        return _checked(request)


def _checked(request: pb.CheckRosterRequest) -> pb.CheckRosterResponse:
    instance = instance_from_proto(request.instance)
    response = pb.CheckRosterResponse(features=sorted(FEATURES))
    if request.HasField("roster"):
        verdict = audit(instance, roster_from_proto(request.roster))
        response.audit.CopyFrom(audit_to_proto(verdict))
        if request.find_inversions:
            response.inversions.extend(map(inversion_to_proto, _search(instance, verdict)))
    return response


def _search(instance: Instance, verdict: Audit) -> tuple[Inversion, ...]:
    if not _SEARCHING.acquire(blocking=False):
        raise over_limit("another search for inversions is running, and the limit is one: try again")
    try:
        return inversions(instance, verdict, time_limit=INVERSION_SECONDS)
    except TimeoutError:
        raise _beyond_search(f"{INVERSION_SECONDS:g} seconds") from None
    finally:
        _SEARCHING.release()


def _check_search(request: pb.CheckRosterRequest) -> None:
    if not request.HasField("roster"):
        raise invalid_field("roster", "this is required with find_inversions")
    if len(request.instance.crew) > INVERSION_CREW:
        raise _beyond_search(f"{INVERSION_CREW:,} members")


def _beyond_search(limit: str) -> Refusal:
    return over_limit(f"the limit of a search for inversions is {limit}: use fairline check, which has none")


def _without_roster(options: Options) -> pb.Options:
    """A job is saved at every event, so it leaves the published roster to its submission."""
    message = options_to_proto(options)
    message.ClearField("start_from")
    return message


def _validate(request: pb.SubmitJobRequest) -> Options:
    """Every fault at once."""
    violations = [
        FieldViolation(field, f"this may have at most {MAX_LABEL_LENGTH} characters")
        for field in ("name", "idempotency_key")
        if len(getattr(request, field)) > MAX_LABEL_LENGTH
    ]
    if request.max_workers < 0:
        violations.append(FieldViolation("max_workers", "this cannot be negative"))
    try:
        options = options_from_proto(request.options)
    except InvalidMessage as error:
        violations += error.violations
    try:
        instance_from_proto(request.instance)
    except InvalidMessage as error:
        violations += error.violations
    if violations:
        raise invalid(violations)
    return options
