"""Tasks as the bars of one row of the Gantt chart."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fairline.report.legs import itinerary
from fairline.report.phrases import hours
from fairline.report.timeline import Span, Timeline
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Pairing, Rules
from fairline_model.rests import Rest, rest_after

_CHARACTER_PERCENT = 0.68  # Of the chart's width, on a laptop or a printed page.
_ACTIVITY_NAMES = {
    ActivityKind.CARRY_IN: ("Carry-in", "Carry-in"),
    ActivityKind.DUTY: ("Duty", "Duty"),
    ActivityKind.VACATION: ("Vacation", "Vacation"),
    ActivityKind.DAY_OFF: ("Off", "Granted day off"),
    ActivityKind.ABSENT: ("Absent", "Absent"),
    ActivityKind.UNAVAILABLE: ("Unavailable", "Unavailable"),
}


class Task(NamedTuple):
    """`kind` holds CSS classes. The first line of `details` is their heading."""

    span: Span
    kind: str
    label: str
    details: str
    rest: int = 0
    route: str = ""
    pattern: str = ""


class Bar(NamedTuple):
    """The places are CSS. A bar too short for its label has it above, within `label_room`."""

    kind: str
    place: str
    rest_place: str
    label_room: str
    label: str
    details: str
    route: str


def pairing_task(
    timeline: Timeline, instance: Instance, pairing: Pairing, kind: str, notes: Iterable[str]
) -> Task:
    span = timeline.span(pairing)
    rest = Rest(0) if kind == "open" else rest_after(instance, pairing)
    details = [f"Pairing {pairing.id}", *_work_details(timeline, span, pairing.credit, rest)]
    if pairing.requires:
        details.append(f"Requires {' '.join(sorted(pairing.requires))}")
    legs = itinerary(timeline, span, instance.duty_periods[pairing.id] if instance.legs else ())
    text = "\n".join([*details, *notes, *legs.details])
    return Task(span, kind, pairing.id, text, rest.minutes, legs.route, legs.pattern)


def activity_task(timeline: Timeline, instance: Instance, activity: Activity) -> Task:
    span, (label, heading) = timeline.span(activity), _ACTIVITY_NAMES[activity.kind]
    rest = rest_after(instance, activity)
    if activity.is_work:
        details = _work_details(timeline, span, activity.credit, rest)
    elif activity.kind == ActivityKind.UNAVAILABLE:
        details = [timeline.stretch(*span)]
    else:
        details = [timeline.dates(timeline.calendar.days_touched(activity))]
    if activity.kind == ActivityKind.VACATION:
        there = instance.presence_of(instance.members[activity.crew])
        paid = len(there.vacation.intersection(timeline.days_touched(span)))
        details.append(f"Credit {hours(there.vacation_credit * paid / max(len(there.vacation), 1))}")
    return Task(span, activity.kind.value, label, "\n".join([heading, *details]), rest.minutes)


def _work_details(timeline: Timeline, span: Span, credit: int, rest: Rest) -> list[str]:
    details = [
        f"{timeline.clock(span.start)} to {timeline.clock(span.end)}",
        f"Credit {hours(credit)}, lasts {hours(span.end - span.start)}",
    ]
    if rest.minutes:
        why = f" ({hours(rest.minutes)}, {rest.article})" if rest.article else ""
        details.append(f"Rest until {timeline.clock(span.end + rest.minutes)}{why}")
    return details


def days_off(timeline: Timeline, rules: Rules, tasks: Iterable[Task]) -> Iterator[Task]:
    """The runs of days that no task touches. Being unavailable spoils none."""
    first = 0
    for taken in [
        *(
            timeline.days_touched(task.span)
            for task in sorted(tasks)
            if task.kind != ActivityKind.UNAVAILABLE
        ),
        range(rules.days, rules.days),
    ]:
        if free := range(first, min(taken.start, rules.days)):
            heading = "Day off" if len(free) == 1 else "Days off"
            yield Task(timeline.whole_days(free), "off", "", f"{heading}\n{timeline.dates(free)}")
        first = max(first, taken.stop)


def lanes(tasks: Iterable[Task]) -> list[list[Task]]:
    """The fewest lanes in which no task hides another, each in time order."""
    packed: list[list[Task]] = []
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for task in sorted(tasks):
        while busy and busy[0][0] <= task.span.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lane = heapq.heappop(free) if free else len(packed)
        if lane == len(packed):
            packed.append([])
        packed[lane].append(task)
        heapq.heappush(busy, (task.span.end, lane))
    return packed


def draw(timeline: Timeline, lane: Sequence[Task]) -> list[Bar]:
    """A task that reaches past the chart is cut at its edge."""
    bars = []
    first, last = timeline.shown
    percent = 100 / len(timeline.days)
    next_label = 100.0
    for (start, end), kind, label, details, rest, route, pattern in reversed(lane):
        if end + rest <= first or start >= last:
            continue
        left, right = percent * timeline.position(start), percent * timeline.position(end)
        rested = percent * timeline.position(end + rest) if rest else right
        place, label_room = _place(left, right), ""
        if kind == "off":
            place += f";--run:{round((right - left) / percent)}"  # A ring for each day.
        else:
            marks = kind.count(" ")
            if 0 < right - left < _CHARACTER_PERCENT * (len(label) + 2 * marks + 0.5):
                kind += " short"
                label_room = f"width:{100 * (next_label - left) / (right - left):.0f}%"
            next_label = left
        if pattern:
            kind, place = f"{kind} legs", place + pattern
        if start < first:
            kind += " cut-start"
        if end > last:
            kind += " cut-end"
        rest_place = _place(right, rested) if rested > right else ""
        bars.append(Bar(kind, place, rest_place, label_room, label, details, route))
    return bars[::-1]


def _place(left: float, right: float) -> str:
    return f"left:{left:.2f}%;width:{right - left:.2f}%"
