"""How to search."""

import math
from dataclasses import dataclass
from enum import StrEnum

MAX_SEED = 2**63 - 1


class Method(StrEnum):
    AUTO = "auto"
    TABU = "tabu"


@dataclass(frozen=True, kw_only=True)
class Options:
    """Without a `time_limit` (seconds), the `seed` alone decides the roster."""

    method: Method = Method.AUTO
    time_limit: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method(self.method))
        if self.time_limit is not None and not (math.isfinite(self.time_limit) and self.time_limit > 0):
            raise ValueError(f"the time limit must be a positive number of seconds, not {self.time_limit}")
        if not 0 <= self.seed <= MAX_SEED:
            raise ValueError(f"the seed must be from 0 to {MAX_SEED}, not {self.seed}")
