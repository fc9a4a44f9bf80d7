"""An iCalendar file for each member."""

import hashlib
from collections import Counter, defaultdict
from datetime import UTC, datetime
from functools import cache

from fairline.files.writers.content_lines import day_line, text_line, time_line
from fairline.files.writers.file_names import file_stems
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Leg, Member, Pairing
from fairline_model.roster import Roster
from fairline_model.time_zones import time_zone

_WHOLE_DAYS = (ActivityKind.VACATION, ActivityKind.DAY_OFF, ActivityKind.ABSENT)
_FIRST_REVISION = datetime(2020, 1, 1, tzinfo=UTC)  # Seconds since then fit a SEQUENCE until 2088.


def member_calendars(instance: Instance, roster: Roster, written: datetime | None = None) -> dict[str, bytes]:
    """Each member's file, by its name."""
    writer, stems = _Writer(instance, written or datetime.now(UTC)), file_stems(instance.members)
    flown: dict[str | None, list[Pairing]] = defaultdict(list)
    for name, crew in roster:
        flown[crew].append(instance.pairings_by_id[name])
    return {f"{stems[each.id]}.ics": writer.calendar(each, flown[each.id]) for each in instance.crew}


class _Writer:
    def __init__(self, instance: Instance, written: datetime) -> None:
        self._instance = instance
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        for leg in instance.legs:
            self._legs[leg.pairing].append(leg)
        self._pairings: dict[str, bytes] = {}
        day = cache(lambda date: f"{date:%d %b}")
        self._clock = cache(lambda local: f"{day(local.date())} {local.time().isoformat('minutes')}")
        # Apps update an event only to a later revision. The clock orders those, whatever folder they are in.
        revision = max(int((written - _FIRST_REVISION).total_seconds()), 0)
        self._stamp = time_line("DTSTAMP", written.astimezone(UTC)) + text_line("SEQUENCE", str(revision))

    def calendar(self, member: Member, pairings: list[Pairing]) -> bytes:
        local = self._instance.at_base(member.base)
        events = [(("pairing", each.id), self._pairing(local, each)) for each in pairings]
        seen: Counter[str] = Counter()
        for activity in self._instance.activities_of(member.id):
            key = f"{activity.kind} {local.calendar.local(activity.start)}"
            seen[key] += 1
            events.append((("activity", f"{key} {seen[key]}"), _activity(local, activity)))
        parts = [b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Fairline//Roster//EN\r\n"]
        parts.append(text_line("X-WR-CALNAME", f"Roster of {member.name or member.id}"))
        if local.rules.timezone:
            parts.append(text_line("X-WR-TIMEZONE", local.rules.timezone))
        owner = (str(local.rules.start), member.id)
        for identity, body in events:
            uid = hashlib.sha256(ascii(owner + identity).encode()).hexdigest()[:32]
            parts += f"BEGIN:VEVENT\r\nUID:{uid}@fairline\r\n".encode(), self._stamp, body, b"END:VEVENT\r\n"
        return b"".join((*parts, b"END:VCALENDAR\r\n"))

    def _pairing(self, local: Instance, pairing: Pairing) -> bytes:
        if pairing.id not in self._pairings:
            body = _span(local, pairing) + text_line("SUMMARY", f"Pairing {pairing.id}")
            if legs := self._legs.get(pairing.id):
                body += text_line("DESCRIPTION", self._itinerary(local, legs))
            self._pairings[pairing.id] = body
        return self._pairings[pairing.id]

    def _itinerary(self, local: Instance, legs: list[Leg]) -> str:
        minute, wall, clock = local.calendar.minute, local.calendar.local, self._clock
        lines = [f"Times are in {local.rules.timezone}." if local.rules.timezone else "Legs:"]
        for leg in sorted(legs, key=lambda leg: minute(leg.start)):
            times = (
                f"{clock(wall(leg.start))} to {clock(wall(leg.end))}{' (deadhead)' if leg.deadhead else ''}"
            )
            lines.append(f"{leg.flight} {leg.origin}-{leg.destination} {times}".strip())
        return "\n".join(lines)


def _activity(local: Instance, activity: Activity) -> bytes:
    summary = text_line("SUMMARY", activity.kind.replace("_", " ").capitalize())
    if activity.kind not in _WHOLE_DAYS:
        return _span(local, activity) + summary
    days, day = local.calendar.days_touched(activity), local.calendar.date
    return day_line("DTSTART", day(days.start)) + day_line("DTEND", day(days.stop)) + summary


def _span(local: Instance, task: Pairing | Activity) -> bytes:
    """In UTC, which no clock change makes ambiguous. Without a zone or an offset, the times float."""
    start, end = task.start, task.end
    if local.rules.timezone or start.tzinfo or end.tzinfo:
        zone = time_zone(local.rules.timezone) if local.rules.timezone else UTC
        start, end = (each.replace(tzinfo=each.tzinfo or zone).astimezone(UTC) for each in (start, end))
    return time_line("DTSTART", start) + time_line("DTEND", end)
