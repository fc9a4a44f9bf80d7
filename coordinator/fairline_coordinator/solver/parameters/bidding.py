"""How the search for bids is tuned."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BiddingParameters:
    """Costs are in shares of a member's range of points, squared under `fair`."""

    fairness_time_share: float = 0.2  # Of the time, for the fairest roster, once there is a complete one.
    limit_time_share: float = 0.4  # The same while a stated limit is out of reach, as it comes before bids.
    quick_steps: int = 2_000_000  # Of the search for a member's best line, which settles nearly all.
    grace_seconds: float = 1.0  # That it may take in a base that has no time left.
    long_steps: int = 300_000_000  # For the others: a few seconds.
    long_time_share: float = 0.08  # Of the time left, for those.
    reach_steps: int = 60_000  # Of the search for the most that one bid can earn.
    reach_time_share: float = 0.1  # Of the time left, for all of those.
    members_per_task: int = 24  # In both.

    pairs_per_member: int = 40_000  # The work of annealing alone without a time limit,
    most_pairs_per_member: int = 1_500_000  # and the most that a time limit lets it do.
    epoch_pairs_per_member: int = 600  # Between two deals of the groups, and two looks at the inequity.
    crowded_epoch_pairs_per_member: int = 150  # The same where a group holds few of a member's partners.
    fewest_epochs: int = 60  # Of a run, or the weight of fairness could not settle.
    epochs_per_turn: int = 8  # Before another base may have the workers.
    last_stretch: float = 0.01  # Of a run against the clock, which then ends within three epochs.
    smallest_group: int = 12  # Lines.
    crowded_groups: int = 3  # From so many on, members are dealt beside the holders of seats they want.
    asking_share: float = 0.5  # Of the exchanges, those that begin with a seat that a member would like.
    fair_heat: tuple[float, float] = (0.015, 0.0002)  # The first and last temperature under `fair`,
    total_heat: tuple[float, float] = (0.5, 0.08)  # and under `total`, in times a usual bid's points.
    placing_pairs_per_member: int = 300  # Of each of three tries to place seats that were opened.
    change_cost: float = 0.05  # Of a seat that changes hands at the default price.
    replanning_begin: float = (
        0.5  # Where in the schedule a re-plan starts, so that seats find their way home.
    )
    restarts: int = 12  # Runs that a small base makes in place of one long one.

    fairness_step: float = 4.0  # How sharply the weight of fairness follows the distance from the limit,
    largest_step: float = 0.4  # up to this logarithm of a factor in one epoch.
    limit_share: float = 0.997  # Of the limit on inequity: what annealing aims at.
    illegal_share: float = 0.1  # Of the lines, that may be outside their limits at first. It falls to 0
    legal_from: float = 0.85  # at this point of the schedule.
    penalty_step: float = 1.25  # Multiplies the penalties after an epoch that leaves more.
    quenching_epochs: int = 25  # The most that follow a run which ends outside any limit.
    least_penalty: float = 0.3  # Of a day outside a limit, in times the first temperature.

    rounds: int = 60  # Of pricing, at the most.
    settled_share: float = 0.002  # Of its value: a foreseen gain that is not worth another round.
    edge_share: float = 0.05  # Of the duals, that may then lie on the edge of their box.
    columns: int = 5  # Wanted of each member in a round of the Lagrangian.
    column_margin: float = 0.02  # Of a line's mean cost: how much worse than the best known a new one may be.
    pricing_steps: int = 600_000  # Of the exact search for each, which proves the bound.
    round_steps: int = 9_000  # Of an exact search in every round, where a convex cost misleads the heuristic.
    tangent_share: float = 0.1  # Of a range: how far below its points at the root a class's tangent may lie.
    columns_per_row: int = 12  # That the Lagrangian keeps.
    climb_steps: int = 250  # Between two rounds. More would run to duals that only its few columns allow.
    first_step: float = 0.05  # The least length with which they begin.
    first_radius: float = 0.35  # Of the box on the duals, in times the roster's cost for each seat.
    trusted_share: float = 0.3  # Of the gain that the climb foresaw. If pricing confirms so much,
    radius_growth: float = 1.2  # the box grows by this factor,
    radius_decay: float = 0.9  # and otherwise it shrinks by this.
    fairness_box: float = 1.1  # The factor by which the weight of fairness may move in a round.
    used_amount: float = 0.01  # Of a column that counts as in use.

    target_share: float = 0.03  # Of the lines' cost: the least by which the climb aims above where it is.
    nothing_seats: int = 8  # A line of nothing costs more than so many of the dearest seats.

    # Classes times seats. A larger base is left to annealing, as is one whose time is short for its size.
    largest_master: int = 4_000_000
    master_size_per_second: float = 40_000
    fair_master_size_per_second: float = 4_000  # A convex cost needs more rounds, and dearer ones.
    start_pairs_per_member: int = 6_000  # Of the annealing that comes before the master,
    start_time_share: float = 0.1  # and its share of the time left.
    root_share: float = 0.35  # Of the rounds that the time allows, for the duals of the whole crew.
    bound_share: float = 0.12  # The same where they only give the bound.
    fixed_share: float = 0.08  # Of the members still without a line, who get one in each step of the dive,
    fewest_fixed: int = 3  # but no fewer than this,
    decided_amount: float = 0.85  # with those whose line is used at least so much,
    most_fixed: int = 3  # up to so many times as many.
    dive_rounds: int = 4  # After each step, as a rule,
    most_dive_rounds: int = 10  # and at the most. They end once the amounts miss no more than
    miscovered_share: float = 0.08  # this share of the seats,
    surprise_share: float = (
        0.01  # and pricing lowers the value by no more than this share of the lines' cost.
    )
    dive_radius: float = 0.15  # Of the box then, in times the spread of the duals.
    dive_time_share: float = 0.6  # Of the time left. The steps grow to fit it.
    finish_time_share: float = 0.15  # Of the time left, at which the dive ends wherever it is.
    polish_pairs_per_member: int = 10_000  # Of the annealing that follows the dive,
    polish_begin: float = 0.85  # and where in the schedule it starts.
    last_begin: float = 0.75  # The same for annealing in the time that is left over.
    last_members: int = 16  # Whom the dive leaves to the simplex master.
    part_members: int = 32  # For whom the simplex master is quick.
    part_patience: int = 3  # Its iterations without a gain.
    patience: int = 3  # Parts in a row that may fail to gain,
    patience_with_time_limit: int = 30  # and the same where the user has said how long they will wait.
