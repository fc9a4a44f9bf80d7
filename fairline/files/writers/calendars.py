"""An iCalendar file for each member.

Every solve writes these, so they are made of the library's content lines, and not of its slower components.
"""

import hashlib
import re
from collections import Counter, defaultdict
from datetime import UTC, date, datetime
from functools import cache
from typing import Any

from fairline.files.writers.file_names import file_stems
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Leg, Member, Pairing
from fairline_model.roster import Roster
from fairline_model.time_zones import time_zone

_WHOLE_DAYS = (ActivityKind.VACATION, ActivityKind.DAY_OFF, ActivityKind.ABSENT)
_FIRST_REVISION = datetime(2020, 1, 1, tzinfo=UTC)  # Seconds since then fit a SEQUENCE until 2088.
_FOLD_FROM = 75  # Bytes.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # The format has no way to write them.


def member_calendars(instance: Instance, roster: Roster, written: datetime | None = None) -> dict[str, bytes]:
    """Each member's file, by its name."""
    writer, stems = _Writer(instance, written or datetime.now(UTC)), file_stems(instance.members)
    flown: dict[str | None, list[Pairing]] = defaultdict(list)
    for name, crew in roster:
        flown[crew].append(instance.pairings_by_id[name])
    return {f"{stems[each.id]}.ics": writer.calendar(each, flown[each.id]) for each in instance.crew}


class _Writer:
    def __init__(self, instance: Instance, written: datetime) -> None:
        import icalendar  # Only here, as it is slow to load.
        from icalendar.parser import Contentline

        self._instance = instance
        self._values: Any = icalendar  # Its serialisers have no annotations.
        self._content_line: Any = Contentline
        self._legs: dict[str, list[Leg]] = defaultdict(list)
        for leg in instance.legs:
            self._legs[leg.pairing].append(leg)
        self._pairings: dict[str, bytes] = {}
        self._time = cache(self._time_line)
        self._clock = cache(lambda local: f"{local:%d %b %H:%M}")
        # Apps update an event only to a later revision. The clock orders those, whatever folder they are in.
        revision = max(int((written - _FIRST_REVISION).total_seconds()), 0)
        self._stamp = self._time("DTSTAMP", written) + self._line("SEQUENCE", b"%d" % revision)

    def calendar(self, member: Member, pairings: list[Pairing]) -> bytes:
        local = self._instance.at_base(member.base)
        events = [(("pairing", each.id), self._pairing(local, each)) for each in pairings]
        seen: Counter[str] = Counter()
        for activity in self._instance.activities_of(member.id):
            key = f"{activity.kind} {local.calendar.local(activity.start)}"
            seen[key] += 1
            events.append((("activity", f"{key} {seen[key]}"), self._activity(local, activity)))
        parts = [b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Fairline//Roster//EN\r\n"]
        parts.append(self._text("X-WR-CALNAME", f"Roster of {member.name or member.id}"))
        if local.rules.timezone:
            parts.append(self._text("X-WR-TIMEZONE", local.rules.timezone))
        for identity, body in events:
            key = ascii((str(local.rules.start), member.id, *identity))
            uid = hashlib.sha256(key.encode()).hexdigest()[:32]
            parts += (
                f"BEGIN:VEVENT\r\nUID:{uid}@fairline\r\n".encode(),
                self._stamp,
                body,
                b"END:VEVENT\r\n",
            )
        return b"".join((*parts, b"END:VCALENDAR\r\n"))

    def _pairing(self, local: Instance, pairing: Pairing) -> bytes:
        if pairing.id not in self._pairings:
            body = self._span(local, pairing) + self._text("SUMMARY", f"Pairing {pairing.id}")
            if legs := sorted(self._legs[pairing.id], key=lambda leg: local.calendar.minute(leg.start)):
                heading = f"Times are in {local.rules.timezone}." if local.rules.timezone else "Legs:"
                body += self._text(
                    "DESCRIPTION", "\n".join([heading, *(self._leg(local, leg) for leg in legs)])
                )
            self._pairings[pairing.id] = body
        return self._pairings[pairing.id]

    def _leg(self, local: Instance, leg: Leg) -> str:
        start, end = (self._clock(local.calendar.local(moment)) for moment in (leg.start, leg.end))
        note = " (deadhead)" if leg.deadhead else ""
        return f"{leg.flight} {leg.origin}-{leg.destination} {start} to {end}{note}".strip()

    def _activity(self, local: Instance, activity: Activity) -> bytes:
        summary = self._text("SUMMARY", activity.kind.replace("_", " ").capitalize())
        if activity.kind not in _WHOLE_DAYS:
            return self._span(local, activity) + summary
        days, day = local.calendar.days_touched(activity), local.calendar.date
        return self._time("DTSTART", day(days.start)) + self._time("DTEND", day(days.stop)) + summary

    def _span(self, local: Instance, task: Pairing | Activity) -> bytes:
        """In UTC, which no clock change makes ambiguous. Without a zone or an offset, the times float."""
        start, end = task.start, task.end
        if local.rules.timezone or start.tzinfo or end.tzinfo:
            zone = time_zone(local.rules.timezone) if local.rules.timezone else UTC
            start, end = (each.replace(tzinfo=each.tzinfo or zone).astimezone(UTC) for each in (start, end))
        return self._time("DTSTART", start) + self._time("DTEND", end)

    def _time_line(self, name: str, moment: date) -> bytes:
        if isinstance(moment, datetime):
            return self._line(name, self._values.vDatetime(moment).to_ical())
        return self._line(f"{name};VALUE=DATE", self._values.vDate(moment).to_ical())

    def _text(self, name: str, text: str) -> bytes:
        return self._line(name, self._values.vText(_CONTROLS.sub(" ", text)).to_ical())

    def _line(self, name: str, value: bytes) -> bytes:
        line = b"%s:%s" % (name.encode(), value)
        if len(line) >= _FOLD_FROM:  # Folding is slow, and few lines need it.
            line = bytes(self._content_line(line.decode()).to_ical())
        return line + b"\r\n"
