"""What a search reports while it runs."""

from dataclasses import dataclass
from enum import StrEnum

from fairline_model.records import BidPolicy


class Stage(StrEnum):
    COMPILING = "compiling"
    STARTING = "starting"
    TABU = "tabu"
    ANNEALING = "annealing"
    COLUMN_GENERATION = "column generation"
    BRANCHING = "branching"
    BOUNDING = "bounding"
    BEST_LINES = "best lines"
    BIDDING = "bidding"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`inequity` and `lower_bound` are of the whole month, and None until there is a complete roster.

    `base` is the base in hand, and `improved` says that the best roster has changed since the last event.
    """

    stage: Stage
    seconds: float
    iteration: int = 0
    base: str = ""
    inequity: float | None = None
    lower_bound: float | None = None
    improved: bool = False
    workers: int = 0
    uncovered: int | None = None  # Seats that the best roster leaves open, once there is any roster.
    # With bids, once there is a complete roster. The bound is on the points under `total`, and on the
    # shortfall under `fair`.
    bid_policy: BidPolicy | None = None
    points: int | None = None
    shortfall: float | None = None
    bid_bound: float | None = None
