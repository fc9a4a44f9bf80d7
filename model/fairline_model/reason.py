"""Why a month, or one of its pairings, cannot be rostered."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Reason:
    """`message` says what is wrong and `remedy` what would mend it, each as a sentence for a planner."""

    kind: str
    message: str
    remedy: str = ""
    base: str = ""
    crew: str | None = None
    pairing: str | None = None
    date: datetime.date | None = None
    rank: str = ""
