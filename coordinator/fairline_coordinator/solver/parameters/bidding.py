"""How the search for bids is tuned."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BiddingParameters:
    """Costs are in shares of a member's range of points, squared under `fair`."""

    fairness_time_share: float = (
        0.2  # Of the time left, for the fairest roster, once there is a complete one.
    )
    quick_steps: int = 2_000_000  # Of the search for a member's best line, which settles nearly all.
    grace_seconds: float = 1.0  # That it may take in a base that has no time left.
    long_steps: int = 300_000_000  # For the others: a few seconds.
    long_time_share: float = 0.12  # Of the time left, for those.
    reach_steps: int = 60_000  # Of the search for the most that one bid can earn.
    reach_time_share: float = 0.1  # Of the time left, for all of those.
    members_per_task: int = 24  # In both.

    pairs_per_member: int = 40_000  # The work of annealing without a time limit,
    most_pairs_per_member: int = 1_500_000  # and the most that a time limit lets it do.
    epoch_pairs_per_member: int = 600  # Between two deals of the groups, and two looks at the inequity.
    fewest_epochs: int = 60  # Of a run, or the weight of fairness could not settle.
    epochs_per_turn: int = 8  # Before another base may have the workers.
    last_stretch: float = 0.01  # Of a run against the clock, which then ends within three epochs.
    smallest_group: int = 12  # Lines.
    asking_share: float = 0.5  # Of the exchanges, those that begin with a seat that a member would like.
    fair_heat: tuple[float, float] = (0.03, 0.0005)  # The first and last temperature under `fair`,
    total_heat: tuple[float, float] = (0.5, 0.08)  # and under `total`, in times a usual bid's points.
    change_cost: float = 0.05  # Of a seat that changes hands at the default price.
    replanning_begin: float = (
        0.5  # Where in the schedule a re-plan starts, so that seats find their way home.
    )
    restarts: int = 12  # Runs that a small base makes in place of one long one.

    fairness_step: float = 8.0  # How sharply the weight of fairness follows the distance from the limit,
    largest_step: float = 0.4  # up to this logarithm of a factor in one epoch.
    limit_share: float = 0.997  # Of the limit on inequity: what annealing aims at.
    illegal_share: float = 0.1  # Of the lines, that may be outside their limits at first. It falls to 0
    legal_from: float = 0.85  # at this point of the schedule.
    penalty_step: float = 1.12  # Multiplies the penalties after an epoch that leaves more.

    master_time_share: float = 0.65  # Of the time left, where the master may improve the roster,
    bound_time_share: float = 0.15  # and where it only gives the bound.
