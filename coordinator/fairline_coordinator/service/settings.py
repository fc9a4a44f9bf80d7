"""What an operator decides about a server."""

from dataclasses import dataclass, field

from fairline_coordinator.service.limits import Limits


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`keep_seconds` is how long a job is kept after its end. None keeps it until it is deleted."""

    limits: Limits = field(default_factory=Limits)
    running_jobs: int = 4
    keep_seconds: float | None = None
    heartbeat_seconds: float = 5.0
