"""Everything that makes records unfit to be an instance, found in one pass."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from fairline_model.calendar import Calendar
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules

MAX_SPAN_DAYS = 63  # The kernels hold a line's worked days in one signed 64-bit word.
MAX_MINUTES = 1_000_000
MAX_CREW_NEEDED = 100
YEARS = range(1900, 3000)

_RULE_RANGES = {
    "days": (1, MAX_SPAN_DAYS),
    "min_credit": (0, MAX_MINUTES),
    "max_credit": (0, MAX_MINUTES),
    "min_days_off": (0, MAX_SPAN_DAYS),
    "max_consecutive_days": (1, MAX_MINUTES),
    "min_rest": (0, MAX_MINUTES),
    "vacation_credit": (0, MAX_MINUTES),
}


@dataclass(frozen=True)
class Fault:
    """`table` is a field of Instance, and `index` a position in it (None for the rules)."""

    table: str
    index: int | None
    field: str
    cause: str

    def __str__(self) -> str:
        return (
            f"{self.table}: {self.cause}"
            if self.index is None
            else f"{self.table}[{self.index}]: {self.cause}"
        )


def find_faults(
    rules: Rules,
    pairings: Sequence[Pairing],
    crew: Sequence[Member],
    activities: Sequence[Activity],
    pins: Sequence[Pin],
) -> list[Fault]:
    faults = list(rule_faults(rules))
    broken = {fault.field for fault in faults}
    dated = not broken & {"start", "days", "timezone", "max_consecutive_days"}
    zone = None if "timezone" in broken else rules.timezone
    # Rows are still checked under broken rules, so that one run reports everything.
    calendar = Calendar(rules if dated else Rules(date(2000, 1, 1), 1, timezone=zone))
    zoned = bool(rules.timezone)
    faults += _pairing_faults(pairings, calendar, zoned)
    faults += _crew_faults(crew)
    faults += _activity_faults(activities, {member.id for member in crew}, calendar, zoned)
    faults += _pin_faults(pins, pairings, crew)
    if dated:
        untimed = {(fault.table, fault.index) for fault in faults if fault.field in ("start", "end", "kind")}
        faults += _span_faults(
            rules,
            {index: task for index, task in enumerate(pairings) if ("pairings", index) not in untimed},
            {index: task for index, task in enumerate(activities) if ("activities", index) not in untimed},
            calendar,
        )
    return faults


def _is_whole(value: object, least: int, most: int) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and least <= value <= most


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def rule_faults(rules: Rules) -> Iterator[Fault]:
    def fault(name: str, need: str) -> Fault:
        return Fault("rules", None, name, f"{name} must be {need}, not {getattr(rules, name)!r}")

    if type(rules.start) is not date or rules.start.year not in YEARS:
        yield fault("start", "a date such as 2000-01-01")
    broken = [name for name, limits in _RULE_RANGES.items() if not _is_whole(getattr(rules, name), *limits)]
    for name in broken:
        yield fault(name, "a whole number from {} to {}".format(*_RULE_RANGES[name]))
    if not {"min_credit", "max_credit"} & set(broken) and rules.min_credit > rules.max_credit:
        yield fault("min_credit", f"at most max_credit ({rules.max_credit})")
    if not (_is_number(rules.day_off_weight) and 0 <= rules.day_off_weight <= MAX_MINUTES):
        yield fault("day_off_weight", f"a number from 0 to {MAX_MINUTES}")
    if rules.timezone is not None:
        try:
            ZoneInfo(rules.timezone)
        except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
            yield fault("timezone", "an IANA name such as America/Montreal")


def _id_faults(table: str, ids: Sequence[str]) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(ids):
        if not name:
            yield Fault(table, index, "id", "the id is empty")
        elif name in seen:
            yield Fault(table, index, "id", f"the id {name!r} is repeated")
        seen.add(name)


def _moment_problem(moment: datetime, calendar: Calendar, zoned: bool) -> str | None:
    if moment.year not in YEARS:
        return f"is not in the years {YEARS[0]} to {YEARS[-1]}"
    if moment.second or moment.microsecond:
        return "is not a whole minute"
    if moment.tzinfo and moment.utcoffset() and not zoned:
        return "has an offset, so the rules need a timezone to say where days begin"
    if not moment.tzinfo and calendar.local(moment) != moment and not calendar.is_midnight(moment):
        return "does not exist: the clocks skip it"
    return None


def _task_problems(task: Pairing | Activity, calendar: Calendar, zoned: bool) -> Iterator[tuple[str, str]]:
    timed = True
    for field, moment in (("start", task.start), ("end", task.end)):
        if problem := _moment_problem(moment, calendar, zoned):
            timed = False
            yield field, f"the {field} {moment.isoformat(' ')} {problem}"
    if timed and calendar.minute(task.end) <= calendar.minute(task.start):
        yield "end", f"the end {task.end:%Y-%m-%d %H:%M} is not after the start {task.start:%Y-%m-%d %H:%M}"
    if not _is_whole(task.credit, 0, MAX_MINUTES):
        yield "credit", f"credit must be whole minutes from 0 to {MAX_MINUTES}, not {task.credit!r}"


def _pairing_faults(pairings: Sequence[Pairing], calendar: Calendar, zoned: bool) -> Iterator[Fault]:
    yield from _id_faults("pairings", [pairing.id for pairing in pairings])
    for index, pairing in enumerate(pairings):
        for field, cause in _task_problems(pairing, calendar, zoned):
            yield Fault("pairings", index, field, cause)
        if not _is_whole(pairing.crew_needed, 1, MAX_CREW_NEEDED):
            cause = f"crew_needed must be from 1 to {MAX_CREW_NEEDED}, not {pairing.crew_needed!r}"
            yield Fault("pairings", index, "crew_needed", cause)


def _crew_faults(crew: Sequence[Member]) -> Iterator[Fault]:
    yield from _id_faults("crew", [member.id for member in crew])
    for index, member in enumerate(crew):
        if not (_is_number(member.fte) and 0 < member.fte <= 1):
            yield Fault("crew", index, "fte", f"fte must be above 0 and at most 1, not {member.fte!r}")


def _activity_faults(
    activities: Sequence[Activity], members: set[str], calendar: Calendar, zoned: bool
) -> Iterator[Fault]:
    sound: dict[str, list[int]] = defaultdict(list)
    for index, activity in enumerate(activities):
        if activity.crew not in members:
            yield Fault("activities", index, "crew", f"unknown crew member {activity.crew!r}")
        if activity.kind not in list(ActivityKind):
            cause = f"kind must be one of {', '.join(ActivityKind)}, not {activity.kind!r}"
            yield Fault("activities", index, "kind", cause)
            continue
        problems = list(_task_problems(activity, calendar, zoned))
        yield from (Fault("activities", index, field, cause) for field, cause in problems)
        if any(field != "credit" for field, _ in problems):
            continue
        sound[activity.crew].append(index)
        if not activity.is_work and not all(map(calendar.is_midnight, (activity.start, activity.end))):
            cause = f"a {activity.kind} is whole days, so it must start and end at 00:00"
            yield Fault("activities", index, "start", cause)
    for indices in sound.values():
        yield from _overlap_faults(activities, indices, calendar)


def _overlap_faults(
    activities: Sequence[Activity], indices: list[int], calendar: Calendar
) -> Iterator[Fault]:
    latest: Activity | None = None
    for index in sorted(indices, key=lambda index: calendar.minute(activities[index].start)):
        activity = activities[index]
        if latest and calendar.minute(activity.start) < calendar.minute(latest.end):
            cause = (
                f"this {activity.kind} of {activity.crew!r} overlaps their {latest.kind} "
                f"from {latest.start:%Y-%m-%d %H:%M} to {latest.end:%Y-%m-%d %H:%M}"
            )
            yield Fault("activities", index, "start", cause)
        if not latest or calendar.minute(activity.end) > calendar.minute(latest.end):
            latest = activity


def _pin_faults(pins: Sequence[Pin], pairings: Sequence[Pairing], crew: Sequence[Member]) -> Iterator[Fault]:
    seats = {pairing.id: pairing.crew_needed for pairing in pairings}
    members = {member.id for member in crew}
    seen: set[Pin] = set()
    taken: Counter[str] = Counter()
    for index, pin in enumerate(pins):
        if pin.crew not in members:
            yield Fault("pins", index, "crew", f"unknown crew member {pin.crew!r}")
        if pin.pairing not in seats:
            yield Fault("pins", index, "pairing", f"unknown pairing {pin.pairing!r}")
        elif pin in seen:
            yield Fault("pins", index, "pairing", f"the pin of {pin.pairing!r} to {pin.crew!r} is repeated")
        else:
            taken[pin.pairing] += 1
            if taken[pin.pairing] > seats[pin.pairing]:
                yield Fault("pins", index, "pairing", f"{pin.pairing!r} has more pins than seats")
        seen.add(pin)


def _span_faults(
    rules: Rules, pairings: Mapping[int, Pairing], activities: Mapping[int, Activity], calendar: Calendar
) -> Iterator[Fault]:
    span = calendar.span(pairings.values(), activities.values())
    if len(span) <= MAX_SPAN_DAYS:
        return
    cause = (
        f"this reaches too far outside the horizon ({rules.start} to {calendar.date(rules.days - 1)}): "
        f"the horizon and the work around it may span at most {MAX_SPAN_DAYS} days"
    )
    margin = (MAX_SPAN_DAYS - rules.days) // 2
    tables: dict[str, Mapping[int, Pairing | Activity]] = {"pairings": pairings, "activities": activities}
    for table, tasks in tables.items():
        for index, task in tasks.items():
            days = calendar.days_touched(task)
            bears = isinstance(task, Pairing) or (
                task.is_work and days.start < span.stop and days.stop > span.start
            )
            if bears and (days.start < -margin or days.stop > rules.days + margin):
                yield Fault(table, index, "start", cause)
