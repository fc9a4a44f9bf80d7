"""Faults of pairings and activities."""

from collections.abc import Iterator, Mapping, Sequence

from fairline_model.calendar import Calendar
from fairline_model.records import Activity, ActivityKind, Pairing, Rules
from fairline_model.stopping import watched
from fairline_model.validation.faults import (
    MAX_AMOUNT,
    MAX_CREW_NEEDED,
    MAX_MINUTES,
    MAX_SPAN_DAYS,
    Fault,
    id_faults,
    is_number,
    is_whole,
)
from fairline_model.validation.times import Clock, Problem

_KINDS = tuple(ActivityKind)


def _minutes_problems(task: Pairing | Activity, *fields: str) -> Iterator[Problem]:
    for field in fields:
        if not is_whole(minutes := getattr(task, field), 0, MAX_MINUTES):
            yield field, f"{field} must be whole minutes from 0 to {MAX_MINUTES}, not {minutes!r}"


def pairing_faults(pairings: Sequence[Pairing], clocks: Mapping[str, Clock]) -> Iterator[Fault]:
    yield from id_faults("pairings", [pairing.id for pairing in pairings])
    for index, pairing in enumerate(watched(pairings)):
        clock = clocks[pairing.base]
        for field, cause in (*clock.problems(pairing), *_minutes_problems(pairing, "credit", "rest_after")):
            yield Fault("pairings", index, field, cause)
        if not is_whole(pairing.crew_needed, 1, MAX_CREW_NEEDED):
            cause = f"crew_needed must be from 1 to {MAX_CREW_NEEDED}, not {pairing.crew_needed!r}"
            yield Fault("pairings", index, "crew_needed", cause)
        for name, amount in pairing.amounts.items():
            if not is_number(amount, -MAX_AMOUNT, MAX_AMOUNT):
                cause = f"{name} must be a number from {-MAX_AMOUNT} to {MAX_AMOUNT}, not {amount!r}"
                yield Fault("pairings", index, "amounts", cause)


def activity_faults(
    activities: Sequence[Activity], members: Mapping[str, Clock], fallback: Clock
) -> Iterator[Fault]:
    for index, activity in enumerate(watched(activities)):
        if activity.crew not in members:
            yield Fault("activities", index, "crew", f"unknown crew member {activity.crew!r}")
        if activity.kind not in _KINDS:
            cause = f"kind must be one of {', '.join(ActivityKind)}, not {activity.kind!r}"
            yield Fault("activities", index, "kind", cause)
            continue
        clock = members.get(activity.crew, fallback)
        untimed = clock.problems(activity)
        for field, cause in (*untimed, *_minutes_problems(activity, "credit", "rest_after")):
            yield Fault("activities", index, field, cause)
        if untimed:
            continue
        whole_days = not activity.is_work and activity.kind != ActivityKind.UNAVAILABLE
        if whole_days and not all(map(clock.calendar.is_midnight, (activity.start, activity.end))):
            name = "an absence" if activity.kind == ActivityKind.ABSENT else f"a {activity.kind}"
            cause = f"{name} is whole days, so it must start and end at 00:00"
            cause += "; for part of a day, use the kind unavailable"
            yield Fault("activities", index, "start", cause)


def span_faults(
    rules: Rules, pairings: Mapping[int, Pairing], activities: Mapping[int, Activity], calendar: Calendar
) -> Iterator[Fault]:
    span = calendar.span(watched(pairings.values()), watched(activities.values()))
    if len(span) <= MAX_SPAN_DAYS:
        return
    cause = (
        f"this reaches too far outside the horizon ({rules.start} to {calendar.date(rules.days - 1)}): "
        f"the horizon and the work around it may span at most {MAX_SPAN_DAYS} days"
    )
    margin = (MAX_SPAN_DAYS - rules.days) // 2
    tables: dict[str, Mapping[int, Pairing | Activity]] = {"pairings": pairings, "activities": activities}
    for table, tasks in tables.items():
        for index, task in watched(tasks.items()):
            days = calendar.days_touched(task)
            bears = isinstance(task, Pairing) or (
                task.is_work and days.start < span.stop and days.stop > span.start
            )
            if bears and (days.start < -margin or days.stop > rules.days + margin):
                yield Fault(table, index, "start", cause)
