"""Months that are valid only where a server's time zone database agrees with ours.

Every release refuses a day off that does not run from midnight to midnight, so any server can be asked.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Rules
from fairline_model.time_zones import time_zone
from fairline_model.validation import YEARS
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from fairline_proto.v1.times import moment_from_proto

_DAY = timedelta(days=1)


def midnights(offsets: Iterable[pb.ZoneOffset]) -> Iterator[tuple[str, pb.Instance]]:
    """Each zone's name, and a month in it that has a day off for each day of its spans."""
    edges: dict[str, list[datetime]] = {}
    for span in offsets:
        zone = time_zone(span.timezone)
        edges.setdefault(span.timezone, []).extend(
            moment_from_proto(at, zone) for at in (span.start, span.end)
        )
    for name, moments in edges.items():
        first, last = (datetime.combine(each.date(), time()) for each in (min(moments), max(moments)))
        days = (first + count * _DAY for count in range((last - first).days + 1))
        days_off = [
            Activity("probe", ActivityKind.DAY_OFF, day, day + _DAY)
            for day in days
            if day.year in YEARS and (day + _DAY).year in YEARS
        ]
        rules = Rules(days_off[0].start.date(), 1, timezone=name)
        probe = instance_to_proto(Instance(rules, (), [Member("probe")], days_off))
        probe.ClearField("zone_offsets")
        yield name, probe
