"""What the audit says of one member's month."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple


@dataclass(frozen=True)
class Violation:
    """A broken rule. `tasks` holds pairing ids and activity kinds; `message` is a whole sentence.

    A rule about a stretch of time also gives the worst one, with its `amount` and the `limit`. `article` is
    the regulation's, or the name of a planner's own limit.
    """

    rule: str
    crew: str | None
    tasks: tuple[str, ...]
    date: date | None
    message: str
    article: str = ""
    start: datetime | None = None
    end: datetime | None = None
    amount: float | None = None
    limit: float | None = None


class Finding(NamedTuple):
    """What activities alone break is a fact, so it is a warning and not a violation."""

    violation: Violation
    by_activities: bool = False


@dataclass(frozen=True)
class Approach:
    """How near a line comes to one limit, which is the most allowed, or with `at_least` the least.

    `title` names the limit in words, such as "block in 672h". `unit` is "minutes", "days", or empty for a
    count. `start` and `end` are those of the worst window, if there is one.
    """

    rule: str
    title: str
    article: str
    unit: str
    amount: float
    limit: float
    at_least: bool = False
    start: datetime | None = None
    end: datetime | None = None

    @property
    def room(self) -> float:
        """Below 0 if the limit is broken."""
        return self.amount - self.limit if self.at_least else self.limit - self.amount


@dataclass(frozen=True)
class Line:
    """One member's month, with its pairings in time order and its limited and balanced measures."""

    crew: str
    base: str
    credit: int
    days_off: int
    pairings: tuple[str, ...]
    measures: Mapping[str, float] = field(default_factory=dict, hash=False)
    approaches: tuple[Approach, ...] = ()
    rank: str = ""  # Empty where the base's pairings name no ranks.
    absent_days: int = 0
    away: bool = False  # On vacation or absent for the whole horizon, and so left out of inequity.
    earned: tuple[int, ...] = field(default=(), repr=False)  # Points, for each of the member's bids in order.

    @property
    def points(self) -> int:
        return sum(self.earned)
