"""Making sure that the sender and the reader of a month agree on its time zones.

A wall-clock time travels as an instant. Were it read back under other rules for the zone, it would shift.
So a month states the offsets under which it was written, and its reader compares them with its own.
"""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from fairline_model.time_zones import DATABASE_VERSION, is_time_zone, time_zone
from fairline_model.validation import MAX_SPAN_DAYS, YEARS
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import FieldViolation, InvalidMessage

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)
_DAY = 86_400
_REACH = 366 * _DAY  # From the horizon. No time beyond this bears on a roster to the hour.


class _Span(NamedTuple):
    """In seconds. The two ends count from the epoch."""

    start: int
    end: int
    offset: int


def state_offsets(month: pb.Instance) -> None:
    if (names := _zone_names(month)) and (horizon := _horizon(month.rules)):
        extent = _extent(month, horizon)
        for name in names:
            for start, end, offset in _spans(time_zone(name), extent):
                month.zone_offsets.add(
                    timezone=name,
                    start={"seconds": start},
                    end={"seconds": end},
                    utc_offset={"seconds": offset},
                )


def check_offsets(month: pb.Instance, path: str) -> None:
    """Raises InvalidMessage, with one fault for each zone. Faulty rules are left for validation to name."""
    names, horizon = _zone_names(month), _horizon(month.rules)
    if not (horizon and all(map(is_time_zone, names))):
        return
    reach = range(horizon.start - _REACH, horizon.stop + _REACH)
    ours = {name: _spans(time_zone(name), reach) for name in names}
    faults: dict[str | None, FieldViolation] = {}
    for index, row in enumerate(month.zone_offsets):
        name = row.timezone if row.timezone in ours else None
        if name not in faults and (problem := _problem(row, ours.get(row.timezone))):
            faults[name] = FieldViolation(f"{path}.zone_offsets[{index}].{problem[0]}", problem[1])
    stated = {row.timezone for row in month.zone_offsets}
    if unstated := [name for name in names if name not in stated]:
        extent = _extent(month, horizon)
        for name in unstated:
            if cause := _doubt(name, ours[name], extent):
                faults[name] = FieldViolation(f"{path}.zone_offsets", cause)
    if faults:
        raise InvalidMessage(faults.values())


def _problem(row: pb.ZoneOffset, ours: list[_Span] | None) -> tuple[str, str] | None:
    """A field, and what is wrong with it."""
    if ours is None:
        return "timezone", "this is not the time zone of the month or of any of its bases"
    for field in ("start", "end"):
        if not row.HasField(field):
            return field, f"the {field} is required"
    if row.end.seconds <= row.start.seconds:
        return "end", "the end is not after the start"
    if row.utc_offset.nanos or abs(row.utc_offset.seconds) >= _DAY:
        return "utc_offset", "an offset must be whole seconds, and less than a day"
    theirs = _Span(row.start.seconds, row.end.seconds, row.utc_offset.seconds)
    if clash := next(_clashes(row.timezone, theirs, ours), None):
        return "utc_offset", (
            f"the time zone databases differ, so times would shift: {clash} where the month was written. "
            "Upgrade the older of the two: for Fairline, that is the Python package tzdata"
        )
    return None


def _doubt(name: str, ours: list[_Span], extent: range) -> str | None:
    """A sender who states nothing may have the host's database, which the first release preferred."""
    try:
        hosts = _spans(ZoneInfo.no_cache(name), extent)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None
    if clash := next((each for span in hosts for each in _clashes(name, span, ours)), None):
        return (
            f"time zone databases differ on this month, so its times could shift: {clash} on this host. "
            "Send the month from a current Fairline, or state its offsets in this field"
        )
    return None


def _clashes(name: str, theirs: _Span, ours: list[_Span]) -> Iterator[str]:
    for span in ours:
        start = max(span.start, theirs.start)
        if span.offset != theirs.offset and start < min(span.end, theirs.end):
            yield (
                f"on {_EPOCH + start * _SECOND:%Y-%m-%d}, {name} is at {_shown(span.offset)} "
                f"in tzdata {DATABASE_VERSION}, but at {_shown(theirs.offset)}"
            )


def _shown(offset: int) -> str:
    return "UTC{}{:02}:{:02}".format("-" if offset < 0 else "+", *divmod(abs(offset) // 60, 60))


def _zone_names(month: pb.Instance) -> list[str]:
    return sorted({month.rules.timezone, *(row.timezone for row in month.base_rules)} - {""})


def _horizon(rules: pb.Rules) -> range | None:
    """In seconds from the epoch, and wide enough for any offset."""
    try:
        start = datetime(rules.start.year, rules.start.month, rules.start.day, tzinfo=UTC)
    except ValueError:
        return None
    if start.year not in YEARS or not 1 <= rules.days <= MAX_SPAN_DAYS:
        return None
    first = (start - _EPOCH) // _SECOND
    return range(first - _DAY, first + (rules.days + 1) * _DAY)


def _extent(month: pb.Instance, horizon: range) -> range:
    """The horizon and all work. Legs lie inside their pairings, and whole days are checked for midnight."""
    timed = (pb.ACTIVITY_KIND_CARRY_IN, pb.ACTIVITY_KIND_DUTY, pb.ACTIVITY_KIND_UNAVAILABLE)
    tables = (month.pairings, month.history, [row for row in month.activities if row.kind in timed])
    first = min((row.start.seconds for rows in tables for row in rows), default=horizon.start)
    last = max((row.end.seconds for rows in tables for row in rows), default=horizon.start)
    return range(
        max(min(first, horizon.start), horizon.start - _REACH),
        min(max(last + 1, horizon.stop), horizon.stop + _REACH),
    )


def _spans(zone: tzinfo, extent: range) -> list[_Span]:
    """No zone's clocks change twice in a day, so a look at each day finds every change."""

    def offset_at(second: int) -> int:
        return ((_EPOCH + second * _SECOND).astimezone(zone).utcoffset() or timedelta()) // _SECOND

    spans, start, offset = [], extent.start, offset_at(extent.start)
    for before in extent[::_DAY]:
        after = min(before + _DAY, extent[-1])
        if offset_at(after) != offset:
            change = before + bisect_left(range(before, after), True, key=lambda at: offset_at(at) != offset)
            spans.append(_Span(start, change, offset))
            start, offset = change, offset_at(change)
    return [*spans, _Span(start, extent.stop, offset)]
