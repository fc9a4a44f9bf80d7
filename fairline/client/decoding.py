"""The client's records, from the wire."""

from datetime import UTC

from fairline.client.records import Cluster, Event, Incumbent, Job, JobState, StateChange
from fairline_model.options import Options
from fairline_model.progress import Progress
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.awards import headline_from_proto
from fairline_proto.v1.fields import STAGES, STATUSES, EnumCodec, optional
from fairline_proto.v1.searches import options_from_proto, progress_from_proto

_STATES = EnumCodec(JobState, "JOB_STATE")


def job_from_proto(message: pb.Job) -> Job:
    return Job(
        id=message.id,
        name=message.name,
        state=_state(message.state),
        reason=message.reason,
        options=_job_options(message.options),
        pairings=message.pairings,
        crew=message.crew,
        submit_time=message.submit_time.ToDatetime(UTC),
        start_time=message.start_time.ToDatetime(UTC) if message.HasField("start_time") else None,
        end_time=message.end_time.ToDatetime(UTC) if message.HasField("end_time") else None,
        attempts=message.attempts,
        progress=_progress(message.progress),
        incumbent=_incumbent(message.incumbent) if message.HasField("incumbent") else None,
        last_event=message.last_event,
    )


def event_from_proto(message: pb.Event) -> Event:
    news: StateChange | Progress | Incumbent | None
    if message.HasField("state_change"):
        news = StateChange(_state(message.state_change.state), message.state_change.reason)
    elif message.HasField("incumbent"):
        news = _incumbent(message.incumbent)
    else:
        news = _progress(message.progress)
    return Event(message.number, message.time.ToDatetime(UTC), news)


def cluster_from_proto(message: pb.Cluster) -> Cluster:
    return Cluster(
        version=message.version,
        workers=message.workers,
        nodes=message.nodes,
        queued_jobs=message.queued_jobs,
        running_jobs=message.running_jobs,
        max_message_bytes=message.limits.max_message_bytes,
        max_pairings=message.limits.max_pairings,
        max_crew=message.limits.max_crew,
        max_queued_jobs=message.limits.max_queued_jobs,
        max_rows=dict(sorted(message.limits.max_rows.items())),
        max_counts=dict(sorted(message.limits.max_counts.items())),
        max_running_jobs=message.limits.max_running_jobs or None,
        max_job_seconds=optional(message.limits, "max_job_seconds"),
        features=frozenset(message.features),
    )


def _job_options(message: pb.Options) -> Options:
    """A job comes without its published roster, and Options holds no freeze without one."""
    options = pb.Options()
    options.CopyFrom(message)
    options.ClearField("freeze_before")
    return options_from_proto(options)


def _state(number: int) -> JobState:
    """The states that end a job are fixed, so one that a later server adds is a kind of waiting."""
    return _STATES.get(number) or JobState.WAITING


def _progress(message: pb.Progress) -> Progress | None:
    """None if it is absent, or of a stage that only a later server knows."""
    return progress_from_proto(message) if STAGES.get(message.stage) else None


def _incumbent(message: pb.Incumbent) -> Incumbent:
    return Incumbent(
        status=STATUSES.decode(message.status, "incumbent.status"),
        inequity=message.inequity if message.HasField("inequity") else None,
        lower_bound=message.lower_bound if message.HasField("lower_bound") else None,
        uncovered=message.uncovered,
        **headline_from_proto(message),
    )
