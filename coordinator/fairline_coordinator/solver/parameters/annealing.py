"""How annealing is tuned, and the default method that is built on it."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class AnnealingParameters:
    """Temperatures are in squared minutes. Work is counted in pairs of lines that are dealt again."""

    cold: float = 0.1  # The last temperature of a round.
    pairs_per_member: int = 4000  # The work of a round.
    plain_pairs_per_member: int = 8000  # The work of one that places no hard members first.
    plain_growth: float = 2.5  # Multiplies that work after each round that does not pay.
    plain_heat: float = 0.3  # Its first temperature, in times the usual one.
    cold_share: float = 0.1  # Such a round ends at this share of what credit costs the median line.
    round_time_share: float = 0.8  # Of the time left, for one round.
    survey_cold: float = 3.0  # The last temperature of the short runs that compare means of days off.
    survey_pairs_per_member: int = 1000  # The work of each such run.
    survey_time_share: float = 0.3  # Of the time left, for all of them.
    whole_targets: int = 3  # How many whole means of days off they try.
    drift: float = 0.1  # Days. A candidate that settles further from its aim takes up the mean that it has.
    harsher: float = 30.0  # Multiplies the penalties after a round that leaves lines outside their limits.
    harshest: float = 1e6  # Where that growth ends.

    smallest_group: int = 60  # Lines. A crew is split among the workers only if each group gets so many.
    largest_group: int = 128  # Lines. Larger groups balance slightly better, but leave more workers idle.
    shortest_epoch: int = 2_000  # Pairs. Fewer would not pay for the trip to a worker.
    # Pairs over all tasks, which keeps a stop signal waiting for under a second.
    longest_epoch: int = 2_000_000
    steps_per_epoch: int = 4  # Temperatures that a worker goes through in one trip.

    stands_out: float = 20  # A member is stuck whose line costs so many times the median line.
    # Quantiles of the seats' credit per day. A member who needs more, or less, is hard to place.
    usual_density: tuple[float, float] = (0.1, 0.9)
    largest_hard_share: float = 0.3  # Of the crew. Beyond it the trouble is the month, not its members.
    placement_tolerance: float = 0.05  # Squared minutes a member that placing the hard ones may give up.
    # Seats. Pricing grows as classes times seats, so a larger base is dealt into parts.
    largest_part: int = 4000
    fewest_participants: int = 600  # Members who take part in a later round of a very large base.
    participants_per_costly: int = 20  # And how many take part for each member who is stuck.

    small_crew: int = 40  # A base with no more members also gets fresh starts.
    restart_runs: int = 4  # Fresh starts side by side, at each heat.
    restart_pairs_per_member: int = 2000  # The work of each.
    restart_heats: tuple[float, ...] = (1, 10, 100)  # Their first temperatures, in times the usual one.
    restart_harshness: tuple[float, ...] = (1, 30, 1e3, 1e6)  # Each draws one, to multiply its penalties.
    restart_time_share: float = 0.3  # Of the time left, at each heat.


@dataclass(frozen=True, kw_only=True)
class AutoParameters:
    """How long the rounds of `auto` go on, and how hard it works on its bound."""

    gain_share: float = 0.01  # A round pays if it gains this share of the inequity,
    gain_minutes: float = 0.05  # and this many minutes.
    patience: int = 1  # Rounds that may fail to pay. Each doubles the effort of the next.
    patience_with_time_limit: int = 5  # The same, where the user has said how long they will wait.
    proven_share: float = 0.9  # With a bound this high, a round that does not pay ends an untimed search,
    tiny_crew: int = 12  # unless the base has no more members than this.
    extra_patience: int = 2  # Added for a small base, or one that has no complete roster yet.
    # Hard members are the trouble if their bound is this share of the inequity, or their credit of its cost.
    explained_share: float = 0.3
    plain_patience: int = 4  # Rounds of annealing alone that may fail before hard members are placed anyway.

    worth_proving: float = 1.0  # Minutes. A bound that is nearer to the roster needs no more work.
    close_share: float = 0.98  # Nor does one that has reached this share of its inequity.
    attainable_words: int = 3_000_000_000  # The most work, about three seconds, for what each class can have.
    mix_seats: int = 3000  # The most seats for the relaxation over mixes,
    most_shapes: int = 64  # the most pairs of credit and days among them,
    most_stints: int = 256  # and the most stints that they may form.
    mix_rounds: int = 80  # Of pricing for one total of days off,
    mix_totals: int = 4  # and the most totals that are tried.
    proof_relaxations: int = 24  # The most relaxations that are solved for the bound.
    whole_crew_seats: int = 400  # The largest base for which the relaxation of the whole crew is quick.
    further_rules_seats: int = 60  # The same under further rules, unless there is a time limit.
    proof_members: int = 100  # The most hard members in the relaxation of a larger base.
