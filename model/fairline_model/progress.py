"""What a search reports while it runs."""

from dataclasses import dataclass
from enum import StrEnum


class Stage(StrEnum):
    COMPILING = "compiling"
    STARTING = "starting"
    TABU = "tabu"
    ANNEALING = "annealing"
    COLUMN_GENERATION = "column generation"
    BRANCHING = "branching"
    BOUNDING = "bounding"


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
