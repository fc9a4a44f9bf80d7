"""Times on the wire. A month's time travels as its instant, and comes back as it was written."""

from datetime import UTC, datetime, time, timedelta, timezone, tzinfo

from google.protobuf.timestamp_pb2 import Timestamp

from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import seconds_to_proto

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)


def moment_to_proto(moment: datetime, zone: tzinfo) -> tuple[Timestamp, pb.Notation | None]:
    instant, notation = moment if moment.tzinfo else moment.replace(tzinfo=zone), None
    if (offset := moment.utcoffset()) is not None:
        notation = pb.Notation(utc_offset=seconds_to_proto(offset.total_seconds()))
    elif moment.time() == time() and instant.astimezone(UTC).astimezone(zone).time() != time():
        notation = pb.Notation(skipped_midnight=True)
    return Timestamp(seconds=(instant - _EPOCH) // _SECOND), notation


def moment_from_proto(stamp: Timestamp, zone: tzinfo) -> datetime:
    """Raises OverflowError outside the years that Python has."""
    return (_EPOCH + stamp.seconds * _SECOND).astimezone(zone)


def wall_clock(local: datetime, as_midnight: bool) -> datetime:
    """Only the second pass through a repeated hour needs its offset."""
    if as_midnight:
        midnight = datetime.combine(local.date(), time(), local.tzinfo)
        if midnight.timestamp() == local.timestamp():
            return midnight.replace(tzinfo=None)
    offset = timezone(local.utcoffset() or timedelta()) if local.fold else None
    return local.replace(tzinfo=offset, fold=0)


def window_from_proto(message: pb.Violation | pb.Approach) -> tuple[datetime | None, datetime | None]:
    return (
        local_time_from_proto(message.start) if message.HasField("start") else None,
        local_time_from_proto(message.end) if message.HasField("end") else None,
    )


def local_time_to_proto(moment: datetime | None) -> pb.LocalTime | None:
    if moment is None:
        return None
    offset = moment.utcoffset()
    return pb.LocalTime(
        year=moment.year,
        month=moment.month,
        day=moment.day,
        hours=moment.hour,
        minutes=moment.minute,
        utc_offset=None if offset is None else seconds_to_proto(offset.total_seconds()),
    )


def local_time_from_proto(message: pb.LocalTime) -> datetime:
    zone = timezone(message.utc_offset.ToTimedelta()) if message.HasField("utc_offset") else None
    return datetime(message.year, message.month, message.day, message.hours, message.minutes, tzinfo=zone)
