"""How the bases of a month share the time, and how often the search reports."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TurnParameters:
    """A base's share of the time follows its pairings and members."""

    audit_seconds_per_pairing: float = 4e-5  # Kept back from the time limit.
    most_at_once: int = 64  # Bases, however many workers there are. Each takes a thread of the coordinator.
    idle_weight: float = 0.7  # Multiplies a base's share after each of its rounds that does not pay.
    least_share: float = 0.25  # Of the time, for a base with no complete roster yet,
    least_seconds: float = 5.0  # or so many seconds if that is less.
    quiet_seconds: float = 0.1  # Between events that bring no news.
    milestone_spacing: float = 1.05  # Milestones that are kept lie at least this factor apart in time.
