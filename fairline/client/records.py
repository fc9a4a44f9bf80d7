"""What a server says about its jobs and itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.progress import Progress
from fairline_model.records import BidPolicy
from fairline_model.result import Result, Status


class JobState(StrEnum):
    QUEUED = "queued"
    WAITING = "waiting"  # Held up, as when there are no workers.
    RUNNING = "running"
    SUCCEEDED = "succeeded"  # The search came to its end, with or without a complete roster.
    CANCELLED = "cancelled"
    FAILED = "failed"

    @property
    def ended(self) -> bool:
        return self in (JobState.SUCCEEDED, JobState.CANCELLED, JobState.FAILED)


@dataclass(frozen=True, kw_only=True)
class Incumbent:
    """The figures of the best roster that the server has saved. Those on bids are as in Progress."""

    status: Status
    inequity: float | None
    lower_bound: float | None
    uncovered: int
    bid_policy: BidPolicy | None = None
    points: int | None = None
    shortfall: float | None = None
    bid_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Job:
    """`reason` says why it waits, failed or was cut short. `attempts` counts the starts of its search."""

    id: str
    name: str
    state: JobState
    reason: str
    options: Options
    pairings: int
    crew: int
    submit_time: datetime
    start_time: datetime | None
    end_time: datetime | None
    attempts: int
    progress: Progress | None
    incumbent: Incumbent | None
    last_event: int


@dataclass(frozen=True)
class StateChange:
    state: JobState
    reason: str


@dataclass(frozen=True)
class Event:
    """Numbers count from 1 without gaps. `news` is None for a kind that only a later version knows."""

    number: int
    time: datetime
    news: StateChange | Progress | Incumbent | None


@dataclass(frozen=True)
class JobResult:
    """`result` is final once `job` has ended. With `instance`, it is all that `fairline.save` needs."""

    job: Job
    instance: Instance
    result: Result


@dataclass(frozen=True, kw_only=True)
class Cluster:
    """A server's workers and load, and the limits that it refuses to exceed.

    `max_rows` is by table, and `max_counts` by whatever else multiplies the work on a month.
    `max_running_jobs` and `max_job_seconds` are a tenant's, and None where the server states no limit.
    `features` names what it understands beyond the first release.
    """

    version: str
    workers: int
    nodes: int
    queued_jobs: int
    running_jobs: int
    max_message_bytes: int
    max_pairings: int
    max_crew: int
    max_queued_jobs: int
    max_rows: Mapping[str, int] = field(default_factory=dict, hash=False)
    max_counts: Mapping[str, int] = field(default_factory=dict, hash=False)
    max_running_jobs: int | None = None
    max_job_seconds: float | None = None
    features: frozenset[str] = frozenset()
