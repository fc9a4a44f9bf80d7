"""What a search ends with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from fairline_model.audit import Audit
from fairline_model.options import Options
from fairline_model.roster import Roster


class Status(StrEnum):
    COMPLETE = "complete"
    PARTIAL = "partial"  # Some seats are uncovered, and no other rule is broken.
    NONE = "none"


class StopReason(StrEnum):
    OPTIMAL = "optimal"  # The roster meets the proven bound.
    CONVERGED = "converged"  # The method came to its end, or more work stopped paying.
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, kw_only=True)
class Result:
    """`roster` has an entry per seat. With Status.NONE every seat is empty and there is no `audit`.

    `lower_bound` and `base_bounds` are proven limits on the inequity of any complete roster.
    """

    status: Status
    stop_reason: StopReason
    roster: Roster
    audit: Audit | None
    options: Options
    seconds: float
    lower_bound: float | None = None
    base_bounds: Mapping[str, float] = field(default_factory=dict)
    statistics: Mapping[str, float | list[int]] = field(default_factory=dict)

    @property
    def inequity(self) -> float | None:
        return self.audit.equity.inequity if self.audit else None
