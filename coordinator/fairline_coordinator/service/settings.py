"""What an operator decides about a server."""

from dataclasses import dataclass, field

from fairline_coordinator.service.limits import Limits

USUAL_RUNNING_JOBS = USUAL_SPARE_SLOTS = 4


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None is the default for a number of jobs or slots, and no limit for a time.

    `job_seconds` is how long a job may run, and `keep_seconds` how long it is kept after its end.
    """

    limits: Limits = field(default_factory=Limits)
    running_jobs: int | None = None
    spare_slots: int | None = None
    tenant_running_jobs: int | None = None
    job_seconds: float | None = None
    keep_seconds: float | None = None
    heartbeat_seconds: float = 5.0
    reload_seconds: float = 1.0
