"""The rows that a month is made of.

A time without an offset is wall-clock time in the rules' time zone. Intervals are half-open, and credit
is in minutes.
"""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum


@dataclass(frozen=True)
class Rules:
    """The horizon, the limits on a line, and the minutes of credit that one day off weighs."""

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


@dataclass(frozen=True)
class Pairing:
    """A trip from a base and back, flown by `crew_needed` members who hold every tag of `requires`."""

    id: str
    start: datetime
    end: datetime
    credit: int
    base: str = ""
    crew_needed: int = 1
    requires: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Member:
    """A crew member, who works the share `fte` of full time."""

    id: str
    base: str = ""
    name: str = ""
    fte: float = 1.0
    qualifications: frozenset[str] = frozenset()


class ActivityKind(StrEnum):
    CARRY_IN = "carry_in"
    VACATION = "vacation"
    DUTY = "duty"
    DAY_OFF = "day_off"


@dataclass(frozen=True)
class Activity:
    """Something already in a member's month. Only a carry-in or a duty earns its own `credit`."""

    crew: str
    kind: ActivityKind
    start: datetime
    end: datetime
    credit: int = 0

    @property
    def is_work(self) -> bool:
        return self.kind in (ActivityKind.CARRY_IN, ActivityKind.DUTY)


@dataclass(frozen=True)
class Pin:
    """An assignment that must stand."""

    pairing: str
    crew: str
