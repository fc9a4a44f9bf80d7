"""How column generation is tuned. What sets the thesis's methods apart is in `thesis_methods`."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ColumnParameters:
    """A gap lies between the master's value and its bound. Patience is in iterations without a gain."""

    tabu_effort: float = 0.2  # Of a full tabu search, for the first roster of the thesis's methods.
    root_gap_share: float = 0.002  # Their root ends at a gap of this share of its value,
    root_gap_per_member: float = 0.5  # plus so many squared minutes for each member.
    root_patience: int = 15  # It also ends when this runs out,
    root_time_share: float = 0.4  # or this share of the time left.
    # The same gap for the relaxations that place members or prove a bound,
    relaxation_gap_share: float = 0.005
    relaxation_patience: int = 30  # their patience,
    relaxation_time_share: float = 0.35  # and their share of the time left.
    node_patience: int = 4  # The patience of a node below the root,
    node_time_share: float = 0.05  # and its share of the time left.
    backtracks: int = 8  # Dead ends from which a dive backs up.

    first_shortfall: float = 0.02  # What an uncovered seat costs at first, in times the dearest first line.
    shortfall_rise: float = 8.0  # Multiplies that cost while the master still leaves seats uncovered.
    dearest_shortfall: float = 10.0  # Where it stops rising, in times the dearest possible line.
    columns_per_row: int = 4  # What a master keeps when it sheds columns.
    # Interior point measures faster than a warm simplex on a master with so many clusters,
    interior_rows: int = 200
    interior_rows_per_seat: float = 0.6  # unless it is aggregated to fewer than this for each seat.


@dataclass(frozen=True, kw_only=True)
class PricingParameters:
    """How subproblems are dealt to the workers. Effort is counted in columns found heuristically."""

    classes_per_spread: int = 256  # In one batch of the search for lines that overlap little.
    columns_per_turn: int = 2  # That a class finds there before the next takes its turn.
    exact_search_effort: int = 3  # What an exact search adds to a subproblem.
    least_effort: int = 32  # Of a batch. A smaller one would not pay for its trip and its sweep.
    # Subproblems for a worker. A stop signal is noticed only between waves of batches.
    largest_wave: int = 512
    # Their times are hard to foresee, so a worker that is done early takes the next.
    exact_batches_per_wave: int = 4


@dataclass(frozen=True, kw_only=True)
class AggregationParameters:
    """How fast clusters are split, and when they are joined again."""

    # Of the clusters, in one iteration with a limit on the columns' degree.
    split_share_in_a_phase: float = 0.1
    split_share: float = 0.3  # Without that limit, where a few columns would use up a smaller share.
    fewest_splits: int = 10  # Allowed in any iteration.
    reaggregate_to: float = 0.7  # Of the clusters. A smaller gain is not worth the loss of the basis.
    pool_per_seat: int = 8  # Columns that wait outside the master, for each seat,
    smallest_pool: int = 2000  # and at the least.
