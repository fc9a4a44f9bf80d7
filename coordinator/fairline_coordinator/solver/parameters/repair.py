"""How a published roster is mended, and how the best partial roster is sought."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReplanningParameters:
    """A try anneals the disturbed lines among a few bystanders."""

    bystanders: int = 60  # Undisturbed members who are drawn into a try.
    pairs_per_member: int = 400  # The work of a try.
    time_share: float = 0.2  # Of the time left, for a try.
    # Times the cost of a change. Any hotter, and seats would not find their way home.
    heats: tuple[float, ...] = (0.15, 0.5)
    harshness: tuple[float, ...] = (1.0, 30.0, 1e3)  # A try draws one, to multiply its penalties.
    gain: float = 0.002  # A try pays if it lowers the score by this share.
    tries_per_bystander: int = 4  # Mending ends when each member was drawn about so often without a gain,
    fewest_tries: int = 12  # but not before so many tries have failed to pay,
    most_tries: int = 40  # nor after so many.
    rebuilt_share: float = 0.5  # A roster made afresh leaves fewer seats than this at home.
    last_time_share: float = 0.4  # Of the time left, kept back from open time for a last mending.


@dataclass(frozen=True, kw_only=True)
class OpenTimeParameters:
    """For a base with no complete roster."""

    time_share: float = 0.3  # Of the time left, kept back from the method while it has no complete roster.
    patience: int = 2  # Rounds that may fail to pay. Each doubles the effort of the next.
    pairs_per_member: int = 1000  # The work of one attempt to force more seats in.
    squeeze_time_share: float = 0.15  # Of the time left, for such an attempt.
    # It runs once with the penalties times each of these.
    squeeze_harshness: tuple[float, ...] = (10.0, 100.0)
    short_runs: int = 30  # A small base gets this, divided by its crew, in short fresh starts.
