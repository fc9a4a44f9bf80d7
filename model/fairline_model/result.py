"""What a search ends with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fairline_model.audit import Audit
from fairline_model.awards import Bidding
from fairline_model.changes import Change
from fairline_model.listing import PARTIAL_RULES as PARTIAL_RULES
from fairline_model.options import Options
from fairline_model.reason import Reason
from fairline_model.records import CrewGroup, Regulation
from fairline_model.roster import Roster


class Status(StrEnum):
    COMPLETE = "complete"
    PARTIAL = "partial"  # Seats are open, members are under a floor, or pins break a rule. No more.
    NONE = "none"


class StopReason(StrEnum):
    OPTIMAL = "optimal"  # The roster meets the proven bound.
    CONVERGED = "converged"  # The method came to its end, or more work stopped paying.
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    IMPOSSIBLE = "impossible"  # Only in results of the first release, which then made no search.


class Milestone(NamedTuple):
    """The best complete roster, and the bound, at that moment of the search."""

    seconds: float
    inequity: float
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """`roster` has an entry per seat. With Status.NONE every seat is empty and there is no `audit`.

    `lower_bound`, `base_bounds` and `rank_bounds` are proven limits on the inequity of any complete roster.
    Each of `reasons` proves that there is no complete roster, and `obstacles` say what keeps each
    uncovered pairing from being flown. `changes` is None unless the search started from a published roster.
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
    history: tuple[Milestone, ...] = ()
    reasons: tuple[Reason, ...] = ()
    obstacles: tuple[Reason, ...] = ()
    changes: tuple[Change, ...] | None = None
    rank_bounds: Mapping[CrewGroup, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # What the method left out, cut short or could not keep, as sentences.
    bids: Bidding | None = None  # None for a month without any, or with no roster.

    @property
    def proven_impossible(self) -> bool:
        return bool(self.reasons)

    @property
    def regulation(self) -> Regulation | None:
        """The one that the roster keeps, if any."""
        return self.audit.regulation if self.audit else None

    @property
    def inequity(self) -> float | None:
        return self.audit.equity.inequity if self.audit else None
