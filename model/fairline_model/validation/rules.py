"""Faults of the rules."""

import math
from collections.abc import Iterator

from fairline_model.calendar import DAY
from fairline_model.records import BidPolicy, Regulation, Rules
from fairline_model.time_zones import is_time_zone
from fairline_model.validation.faults import MAX_MINUTES, MAX_SPAN_DAYS, Fault, is_date, is_number, is_whole

_RULE_RANGES = {
    "days": (1, MAX_SPAN_DAYS),
    "min_credit": (0, MAX_MINUTES),
    "max_credit": (0, MAX_MINUTES),
    "min_days_off": (0, MAX_SPAN_DAYS),
    "max_consecutive_days": (1, MAX_MINUTES),
    "min_rest": (0, MAX_MINUTES),
    "vacation_credit": (0, MAX_MINUTES),
    "min_days_off_together": (1, MAX_SPAN_DAYS),
    "min_layover": (1, MAX_MINUTES),
    "briefing": (0, DAY),
    "debriefing": (0, DAY),
}


def rule_faults(rules: Rules) -> Iterator[Fault]:
    def fault(name: str, need: str) -> Fault:
        return Fault("rules", None, name, f"{name} must be {need}, not {getattr(rules, name)!r}")

    if not is_date(rules.start):
        yield fault("start", "a date such as 2000-01-01")
    broken = [name for name, limits in _RULE_RANGES.items() if not is_whole(getattr(rules, name), *limits)]
    for name in broken:
        yield fault(name, "a whole number from {} to {}".format(*_RULE_RANGES[name]))
    if not {"min_credit", "max_credit"} & set(broken) and rules.min_credit > rules.max_credit:
        yield fault("min_credit", f"at most max_credit ({rules.max_credit})")
    if not is_number(rules.day_off_weight, 0, MAX_MINUTES):
        yield fault("day_off_weight", f"a number from 0 to {MAX_MINUTES}")
    if rules.timezone is not None and not is_time_zone(rules.timezone):
        yield fault("timezone", "an IANA name such as America/Montreal")
    if rules.regulation not in (None, *Regulation):
        yield fault("regulation", " or ".join(Regulation))
    if rules.bid_policy not in tuple(BidPolicy):
        yield fault("bid_policy", "fair, total or seniority")
    if rules.max_inequity not in (None, math.inf) and not is_number(rules.max_inequity, 0, MAX_MINUTES):
        yield fault("max_inequity", f"minutes from 0 to {MAX_MINUTES}, or inf")
    if not isinstance(rules.vacation_credit_by_fte, bool):
        yield fault("vacation_credit_by_fte", "true or false")
    if not (isinstance(rules.holidays, tuple) and all(map(is_date, rules.holidays))):
        yield fault("holidays", "a list of dates such as [2000-01-01]")
