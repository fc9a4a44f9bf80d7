"""Everything that makes records unfit to be an instance, found in one pass."""

from collections.abc import Sequence
from datetime import date

from fairline_model.calendar import Calendar
from fairline_model.records import Activity, Leg, Limit, Member, Pairing, PastDuty, Pin, Rules
from fairline_model.validation.crew import crew_faults, history_faults, pin_faults
from fairline_model.validation.faults import MAX_CREW_NEEDED, MAX_MINUTES, MAX_SPAN_DAYS, YEARS, Fault
from fairline_model.validation.legs import leg_faults
from fairline_model.validation.limits import limit_faults
from fairline_model.validation.rules import rule_faults
from fairline_model.validation.tasks import activity_faults, pairing_faults, span_faults
from fairline_model.validation.times import Clock

__all__ = ["MAX_CREW_NEEDED", "MAX_MINUTES", "MAX_SPAN_DAYS", "YEARS", "Fault", "find_faults", "rule_faults"]


def find_faults(
    rules: Rules,
    pairings: Sequence[Pairing],
    crew: Sequence[Member],
    activities: Sequence[Activity],
    pins: Sequence[Pin],
    legs: Sequence[Leg] = (),
    history: Sequence[PastDuty] = (),
    limits: Sequence[Limit] = (),
) -> list[Fault]:
    faults = list(rule_faults(rules))
    broken = {fault.field for fault in faults}
    dated = not broken & {"start", "days", "timezone", "max_consecutive_days", "min_days_off_together"}
    zone = None if "timezone" in broken else rules.timezone
    # Rows are still checked under broken rules, so that one run reports everything.
    calendar = Calendar(rules if dated else Rules(date(2000, 1, 1), 1, timezone=zone))
    clock, members = Clock(calendar, zoned=bool(rules.timezone)), {member.id for member in crew}
    lacks_legs = bool(pairings) and not legs
    if lacks_legs and rules.regulation and "regulation" not in broken:
        cause = f"the regulation {rules.regulation} needs legs, and the month has none"
        faults.append(Fault("rules", None, "regulation", cause))
    faults += pairing_faults(pairings, clock)
    faults += crew_faults(crew)
    faults += activity_faults(activities, members, clock)
    faults += pin_faults(pins, pairings, crew)
    untimed = {(fault.table, fault.index) for fault in faults if fault.field in ("start", "end", "kind")}
    timed = {index: task for index, task in enumerate(pairings) if ("pairings", index) not in untimed}
    if dated:
        own = {index: task for index, task in enumerate(activities) if ("activities", index) not in untimed}
        faults += span_faults(rules, timed, own, calendar)
    faults += leg_faults(legs, {task.id: timed.get(index) for index, task in enumerate(pairings)}, clock)
    faults += history_faults(history, members, clock)
    faults += limit_faults(limits, pairings, crew, lacks_legs)
    return faults
