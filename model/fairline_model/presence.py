"""How much of the horizon a member is there for, and the limits that follow from it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fairline_model.calendar import Calendar
from fairline_model.records import Activity, ActivityKind, Member, Rules

_VACATION_DAYS_PER_DAY_OFF = 3
_NO_DAYS: frozenset[int] = frozenset()


class Presence(NamedTuple):
    """Days are those inside the horizon. A day that is both absent and vacation is absent."""

    absent: frozenset[int]
    vacation: frozenset[int]
    away: bool  # For the whole horizon, so that the member has no limits and no part in inequity.
    fte: float  # Shrunk by the absent days, as are the limits below.
    min_credit: int
    max_credit: int
    min_days_off: int
    vacation_credit: int  # Of all the vacation days.
    earned_days_off: int
    working_share: float  # `fte` times the days not on vacation, by which balanced measures are shared out.


def presence(rules: Rules, calendar: Calendar, member: Member, activities: Sequence[Activity]) -> Presence:
    def days(kind: ActivityKind) -> frozenset[int]:
        spans = {calendar.days_touched(each) for each in activities if each.kind == kind}
        inside = [range(max(span.start, 0), min(span.stop, rules.days)) for span in spans]
        return frozenset[int]().union(*inside) if inside else _NO_DAYS

    absent = days(ActivityKind.ABSENT)
    return _presence(rules, member.fte, absent, days(ActivityKind.VACATION) - absent)


@lru_cache(maxsize=4096)
def _presence(
    rules: Rules, contract_fte: float, absent: frozenset[int], vacation: frozenset[int]
) -> Presence:
    contract = Fraction(str(contract_fte))  # As written: in binary, 0.7 of 5100 falls short of 3570.
    left = Fraction(rules.days - len(absent), rules.days)
    paid = len(vacation) * rules.vacation_credit * (contract if rules.vacation_credit_by_fte else 1)
    firsts = sorted(day for day in vacation if day - 1 not in vacation)
    lasts = sorted(day for day in vacation if day + 1 not in vacation)
    periods = (last + 1 - first for first, last in zip(firsts, lasts, strict=True))
    return Presence(
        absent=absent,
        vacation=vacation,
        away=len(absent) + len(vacation) == rules.days,
        fte=float(contract * left),
        min_credit=math.ceil(rules.min_credit * contract * left),
        max_credit=math.floor(rules.max_credit * contract * left),
        min_days_off=math.floor(rules.min_days_off * left),
        vacation_credit=math.floor(paid + Fraction(1, 2)),
        working_share=float(contract * left * (rules.days - len(vacation))),
        earned_days_off=sum(math.ceil(length / _VACATION_DAYS_PER_DAY_OFF) for length in periods),
    )
