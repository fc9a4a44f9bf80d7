"""How much of a measure a pairing or a line holds."""

import math

from fairline_model.calendar import Calendar
from fairline_model.duty_periods import DutyPeriod, spans_of
from fairline_model.instance import Instance
from fairline_model.measure_names import DAY_MEASURES, DECIMALS, MEASURES_OF_LEGS
from fairline_model.records import Pairing
from fairline_model.stopping import check_stop
from fairline_model.timeline import Timeline

_NIGHT_BEGINS, _NIGHT_ENDS = 2, 5
_SATURDAY = 5


def is_night(calendar: Calendar, period: DutyPeriod) -> bool:
    day = calendar.day_of(period.start)
    next_night = day if period.start < calendar.at(day, _NIGHT_ENDS) else day + 1
    return calendar.at(next_night, _NIGHT_BEGINS) < period.end


def pairing_amount(instance: Instance, pairing: Pairing, measure: str) -> float:
    """Of any measure that does not count days."""
    if measure in MEASURES_OF_LEGS:
        known: dict[str, int] = instance.memory[measure]
        if (amount := known.get(pairing.id)) is None:
            amount = known[pairing.id] = _amount_of_legs(instance, pairing, measure)
        return amount
    match measure:
        case "credit":
            return pairing.credit
        case "away":
            return instance.calendar.minute(pairing.end) - instance.calendar.minute(pairing.start)
        case "pairings":
            return 1
    return round(pairing.amounts[measure], DECIMALS) if measure in pairing.amounts else 0


def _amount_of_legs(instance: Instance, pairing: Pairing, measure: str) -> int:
    periods = instance.duty_periods[pairing.id]
    if measure == "nights":
        return sum([is_night(instance.calendar, period) for period in periods])
    return sum([end - start for start, end in spans_of(periods, measure)])


def counts_day(instance: Instance, measure: str, day: int) -> bool:
    """Whether working that day adds to a measure that counts days."""
    if not 0 <= day < instance.rules.days:
        return False
    when = instance.calendar.date(day)
    if measure == "weekend_days":
        return when.weekday() >= _SATURDAY
    return measure == "days" or when in instance.rules.holidays


def _counted_days(instance: Instance, measure: str) -> set[int]:
    known: dict[str, set[int]] = instance.memory["counted days"]
    if measure not in known:
        known[measure] = {day for day in range(instance.rules.days) if counts_day(instance, measure, day)}
    return known[measure]


def line_amount(timeline: Timeline, measure: str, credit: int) -> float:
    """`credit` is the line's, with its activities."""
    instance = timeline.instance
    if measure == "credit":
        return credit
    if measure in DAY_MEASURES:
        return len(_counted_days(instance, measure) & timeline.worked_days)
    check_stop()
    amount = round(
        math.fsum([pairing_amount(instance, each, measure) for each in timeline.pairings]), DECIMALS
    )
    return int(amount) if amount.is_integer() else amount
