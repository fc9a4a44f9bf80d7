"""The rows that a month is made of.

A time without an offset is wall-clock time in its base's time zone. Intervals are half-open, and credit
is in minutes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple


class Regulation(StrEnum):
    FAR117 = "far117"
    EASA = "easa"


class BidPolicy(StrEnum):
    FAIR = "fair"  # The least shortfall.
    TOTAL = "total"  # The most points.
    SENIORITY = "seniority"  # The most points for each member in turn.


@dataclass(frozen=True)
class Rules:
    """The horizon, the limits on a line, and the minutes of credit that one day off weighs.

    `min_layover`, `briefing` and `debriefing` make the duty periods of a pairing whose legs give no reports.
    `max_inequity` is the most that bids may cost, in minutes. None leaves it to the `bid_policy`.
    """

    start: date
    days: int
    min_credit: int = 3900
    max_credit: int = 5100
    min_days_off: int = 10
    max_consecutive_days: int = 6
    min_rest: int = 720
    vacation_credit: int = 150
    day_off_weight: float = 120
    timezone: str | None = None
    regulation: Regulation | None = None
    min_days_off_together: int = 1
    holidays: tuple[date, ...] = ()
    min_layover: int = 480
    briefing: int = 60
    debriefing: int = 15
    vacation_credit_by_fte: bool = False
    bid_policy: BidPolicy = BidPolicy.FAIR
    max_inequity: float | None = None

    def __post_init__(self) -> None:
        """Takes a regulation by name and holidays as a list. Anything else is left for validation to name."""
        if self.regulation in tuple(Regulation):
            object.__setattr__(self, "regulation", Regulation(str(self.regulation)))
        if isinstance(self.holidays, list | set | frozenset):
            object.__setattr__(self, "holidays", tuple(self.holidays))


@dataclass(frozen=True)
class BaseRules:
    """The rules in which one base differs from the month. None keeps the month's."""

    base: str
    min_credit: int | None = None
    max_credit: int | None = None
    min_days_off: int | None = None
    max_consecutive_days: int | None = None
    min_rest: int | None = None
    vacation_credit: int | None = None
    day_off_weight: float | None = None
    timezone: str | None = None
    regulation: Regulation | None = None
    min_days_off_together: int | None = None
    holidays: tuple[date, ...] | None = None
    min_layover: int | None = None
    briefing: int | None = None
    debriefing: int | None = None
    vacation_credit_by_fte: bool | None = None
    bid_policy: BidPolicy | None = None
    max_inequity: float | None = None

    def over(self, rules: Rules) -> Rules:
        given = {each.name: getattr(self, each.name) for each in fields(self)[1:]}
        return replace(rules, **{name: value for name, value in given.items() if value is not None})


class CrewGroup(NamedTuple):
    """The members among whom work is shared fairly. `rank` is empty where the base's pairings name none."""

    base: str
    rank: str = ""

    def __str__(self) -> str:
        return f"{self.base} {self.rank}".strip()


@dataclass(frozen=True)
class Pairing:
    """A trip from a base and back, flown by `crew_needed` members who hold every tag of `requires`.

    `rest_after` counts where it is more than the rules ask. `amounts` are a planner's own measures, by name.
    With `ranks` there is a seat for each, and `crew_needed` is their number.
    """

    id: str
    start: datetime
    end: datetime
    credit: int
    base: str = ""
    crew_needed: int = 1
    requires: frozenset[str] = frozenset()
    rest_after: int = 0
    amounts: Mapping[str, float] = field(default_factory=dict, hash=False)
    ranks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.ranks, tuple):
            ranks = self.ranks.split() if isinstance(self.ranks, str) else self.ranks or ()
            object.__setattr__(self, "ranks", tuple(ranks))
        if self.ranks and self.crew_needed == 1:
            object.__setattr__(self, "crew_needed", len(self.ranks))

    @property
    def seat_ranks(self) -> tuple[str, ...]:
        return self.ranks or ("",) * self.crew_needed


@dataclass(frozen=True)
class Leg:
    """One flight of a pairing. A `report` opens a duty period, and a `release` closes it."""

    pairing: str
    flight: str
    origin: str
    destination: str
    start: datetime
    end: datetime
    deadhead: bool = False
    report: datetime | None = None
    release: datetime | None = None


@dataclass(frozen=True)
class Member:
    """A crew member, who works the share `fte` of full time."""

    id: str
    base: str = ""
    name: str = ""
    fte: float = 1.0
    qualifications: frozenset[str] = frozenset()
    rank: str = ""
    seniority: int | None = None  # 1 chooses first.


class ActivityKind(StrEnum):
    CARRY_IN = "carry_in"
    VACATION = "vacation"
    DUTY = "duty"
    DAY_OFF = "day_off"
    ABSENT = "absent"
    UNAVAILABLE = "unavailable"


@dataclass(frozen=True)
class Activity:
    """Something already in a member's month. Only a carry-in or a duty earns its own `credit`.

    Their `rest_after` counts where it is more than the rules ask.
    """

    crew: str
    kind: ActivityKind
    start: datetime
    end: datetime
    credit: int = 0
    rest_after: int = 0

    @property
    def is_work(self) -> bool:
        return self.kind in (ActivityKind.CARRY_IN, ActivityKind.DUTY)

    @property
    def needs_rest_before(self) -> bool:
        return self.is_work or self.kind == ActivityKind.VACATION


@dataclass(frozen=True)
class Pin:
    """An assignment that must stand."""

    pairing: str
    crew: str


@dataclass(frozen=True)
class PastDuty:
    """A duty period of an earlier month, of which the last `block` minutes count as flown."""

    crew: str
    start: datetime
    end: datetime
    block: int = 0


@dataclass(frozen=True)
class Limit:
    """At `most` so much of a measure in any `window`, such as "168h" or "7d", or else in the whole line.

    Only a whole line takes `least`. `crew` is a member's id or a qualification, or empty for everybody.
    """

    measure: str
    most: float | None = None
    window: str = ""
    least: float | None = None
    crew: str = ""
    name: str = ""


@dataclass(frozen=True)
class Balance:
    """A measure to share out evenly, one unit of which weighs `weight` minutes of credit."""

    measure: str
    weight: float


@dataclass(frozen=True)
class LedgerEntry:
    """How far above their share a member stands, in "credit", "days_off" or a balanced measure."""

    crew: str
    measure: str
    ahead: float


class Wish(StrEnum):
    OFF = "off"
    PAIRING = "pairing"
    FLIGHT = "flight"
    LAYOVER = "layover"
    LENGTH = "length"
    STARTS_BEFORE = "starts_before"
    ENDS_AFTER = "ends_after"
    NIGHT = "night"


@dataclass(frozen=True)
class Bid:
    """`points` for each time that a line meets the wish, from `start` to `end`. Negative ones avoid it."""

    crew: str
    wish: Wish
    points: int
    value: str = ""
    start: date | None = None
    end: date | None = None
