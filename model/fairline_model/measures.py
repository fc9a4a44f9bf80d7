"""How much of a measure a pairing or a line holds."""

import math

from fairline_model.calendar import Calendar
from fairline_model.duty_periods import DutyPeriod
from fairline_model.instance import Instance
from fairline_model.measure_names import DAY_MEASURES, DECIMALS, TIMED_MEASURES
from fairline_model.records import Pairing
from fairline_model.timeline import Timeline

_NIGHT_BEGINS, _NIGHT_ENDS = 2, 5
_SATURDAY = 5


def is_night(calendar: Calendar, period: DutyPeriod) -> bool:
    return any(
        period.start < calendar.at(day, _NIGHT_ENDS) and calendar.at(day, _NIGHT_BEGINS) < period.end
        for day in calendar.days_between(period.start, period.end)
    )


def pairing_amount(instance: Instance, pairing: Pairing, measure: str) -> float:
    """Of any measure that does not count days."""
    calendar = instance.calendar
    if measure in TIMED_MEASURES:
        periods = instance.duty_periods[pairing.id]
        return sum(end - start for period in periods for start, end in period.spans(measure))
    match measure:
        case "credit":
            return pairing.credit
        case "away":
            return calendar.minute(pairing.end) - calendar.minute(pairing.start)
        case "pairings":
            return 1
        case "nights":
            return sum(is_night(calendar, period) for period in instance.duty_periods[pairing.id])
    return round(pairing.amounts.get(measure, 0), DECIMALS)


def counts_day(instance: Instance, measure: str, day: int) -> bool:
    """Whether working that day adds to a measure that counts days."""
    if not 0 <= day < instance.rules.days:
        return False
    when = instance.calendar.date(day)
    if measure == "weekend_days":
        return when.weekday() >= _SATURDAY
    return measure == "days" or when in instance.rules.holidays


def line_amount(timeline: Timeline, measure: str, credit: int) -> float:
    """`credit` is the line's, with its activities."""
    instance = timeline.instance
    if measure == "credit":
        return credit
    if measure in DAY_MEASURES:
        return sum(counts_day(instance, measure, day) for day in timeline.worked_days)
    amount = round(math.fsum(pairing_amount(instance, each, measure) for each in timeline.pairings), DECIMALS)
    return int(amount) if amount.is_integer() else amount
