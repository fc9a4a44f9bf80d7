"""How to search."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from fairline_model.roster import Assignment, Roster
from fairline_model.validation import YEARS

MAX_SEED = 2**63 - 1
CHANGE_PRICE, MAX_CHANGE_PRICE = 120.0, 10_000.0


class Method(StrEnum):
    AUTO = "auto"
    TABU = "tabu"
    CG = "cg"
    DCA = "dca"
    MPDCA = "mpdca"
    BDCA = "bdca"


class Objective(StrEnum):
    """What a line costs in column generation."""

    EXACT = "exact"
    STEP = "step"
    TRUNCATED = "truncated"


@dataclass(frozen=True, kw_only=True)
class Options:
    """Without a `time_limit` (seconds), the `seed` alone decides the roster.

    An `objective` of None becomes the method's own: exact for `auto` and `tabu`, and step for the others.

    `start_from` is a published roster to stay close to. Taking a seat from the member who had it then costs
    as much as one member being `change_price` minutes from fair. Its pairings that start before
    `freeze_before` stay as they are.
    """

    method: Method = Method.AUTO
    objective: Objective | None = None
    time_limit: float | None = None
    seed: int = 0
    start_from: Roster | None = field(default=None, repr=False)
    change_price: float = CHANGE_PRICE
    freeze_before: datetime | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method(self.method))
        usual = Objective.EXACT if self.method in (Method.AUTO, Method.TABU) else Objective.STEP
        object.__setattr__(self, "objective", Objective(self.objective or usual))
        if self.method == Method.TABU and self.objective != Objective.EXACT:
            raise ValueError(f"tabu generates no columns, so it cannot use the {self.objective} objective")
        if self.time_limit is not None and not (math.isfinite(self.time_limit) and self.time_limit > 0):
            raise ValueError(f"the time limit must be a positive number of seconds, not {self.time_limit}")
        if not 0 <= self.seed <= MAX_SEED:
            raise ValueError(f"the seed must be from 0 to {MAX_SEED}, not {self.seed}")
        if not 0 <= self.change_price <= MAX_CHANGE_PRICE:
            raise ValueError(
                f"the change price must be from 0 to {MAX_CHANGE_PRICE:.0f} minutes, not {self.change_price}"
            )
        if self.freeze_before is not None:
            if not isinstance(self.freeze_before, datetime) or self.freeze_before.year not in YEARS:
                raise ValueError(f"the freeze must be at a date and time, not {self.freeze_before!r}")
            if self.start_from is None:
                raise ValueError("only a published roster can be frozen, so a freeze needs one to start from")
        if self.start_from is not None:
            object.__setattr__(self, "start_from", tuple(map(Assignment._make, self.start_from)))
