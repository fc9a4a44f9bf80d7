"""Instances to and from the wire. A time travels as its instant, and comes back as it was written."""

from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Any, Literal
from zoneinfo import ZoneInfo

from google.protobuf.timestamp_pb2 import Timestamp

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Activity, Member, Pairing, Pin, Rules
from fairline_model.validation import YEARS, Fault, rule_faults
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import (
    ACTIVITY_KINDS,
    FieldViolation,
    InvalidMessage,
    date_from_proto,
    date_to_proto,
    seconds_to_proto,
)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)
_RULES_WITH_DEFAULTS = (
    "min_credit",
    "max_credit",
    "min_days_off",
    "max_consecutive_days",
    "min_rest",
    "vacation_credit",
    "day_off_weight",
)


def instance_to_proto(instance: Instance) -> pb.Instance:
    rules, zone = instance.rules, _zone(instance.rules)
    return pb.Instance(
        rules=pb.Rules(
            start=date_to_proto(rules.start),
            days=rules.days,
            timezone=rules.timezone or "",
            **{name: getattr(rules, name) for name in _RULES_WITH_DEFAULTS},
        ),
        pairings=(
            pb.Pairing(
                id=pairing.id,
                credit=pairing.credit,
                base=pairing.base,
                crew_needed=pairing.crew_needed,
                requires=sorted(pairing.requires),
                **_times(pairing, zone),
            )
            for pairing in instance.pairings
        ),
        crew=(
            pb.Member(
                id=member.id,
                base=member.base,
                name=member.name,
                fte=member.fte,
                qualifications=sorted(member.qualifications),
            )
            for member in instance.crew
        ),
        activities=(
            pb.Activity(
                crew=activity.crew,
                kind=ACTIVITY_KINDS.encode(activity.kind),
                credit=activity.credit,
                **_times(activity, zone),
            )
            for activity in instance.activities
        ),
        pins=(pb.Pin(pairing=pin.pairing, crew=pin.crew) for pin in instance.pins),
    )


def instance_from_proto(message: pb.Instance, path: str = "instance") -> Instance:
    """Raises InvalidMessage with every fault, under `path`."""
    if not message.HasField("rules"):
        raise InvalidMessage([FieldViolation(f"{path}.rules", "this is required")])
    reader = _Reader(message.rules)
    pairings = [reader.pairing(pairing, index) for index, pairing in enumerate(message.pairings)]
    activities = [reader.activity(activity, index) for index, activity in enumerate(message.activities)]
    crew = [_member(member) for member in message.crew]
    pins = [Pin(pin.pairing, pin.crew) for pin in message.pins]
    try:
        instance = Instance(reader.rules, pairings, crew, activities, pins)
        if not reader.faults:
            return instance
        faults = reader.faults
    except InvalidInstance as error:
        faults = reader.faults + [fault for fault in error.faults if not reader.caused(fault)]
    raise InvalidMessage(FieldViolation(_path(path, fault), fault.cause) for fault in faults)


def _path(root: str, fault: Fault) -> str:
    row = "" if fault.index is None else f"[{fault.index}]"
    return f"{root}.{fault.table}{row}.{fault.field}"


def _zone(rules: Rules) -> tzinfo:
    return ZoneInfo(rules.timezone) if rules.timezone else UTC


def _times(task: Pairing | Activity, zone: tzinfo) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, moment in (("start", task.start), ("end", task.end)):
        instant = moment if moment.tzinfo else moment.replace(tzinfo=zone)
        fields[name] = Timestamp(seconds=(instant - _EPOCH) // _SECOND)
        if (offset := moment.utcoffset()) is not None:
            fields[f"{name}_notation"] = pb.Notation(utc_offset=seconds_to_proto(offset.total_seconds()))
        elif moment.time() == time() and instant.astimezone(UTC).astimezone(zone).time() != time():
            fields[f"{name}_notation"] = pb.Notation(skipped_midnight=True)
    return fields


def _member(message: pb.Member) -> Member:
    fte = message.fte if message.HasField("fte") else Member.fte
    return Member(message.id, message.base, message.name, fte, frozenset(message.qualifications))


class _Reader:
    """Notes each field that the model cannot hold and puts a stand-in there, so the rest is still checked."""

    def __init__(self, rules: pb.Rules) -> None:
        self.faults: list[Fault] = []
        self._stood_in: set[tuple[str, int | None, str]] = set()
        given = {field.name: value for field, value in rules.ListFields()}
        self.rules = Rules(
            start=self._first_day(rules),
            days=rules.days,
            timezone=rules.timezone or None,
            **{name: given[name] for name in _RULES_WITH_DEFAULTS if name in given},
        )
        is_zone_known = all(fault.field != "timezone" for fault in rule_faults(self.rules))
        self._zone = _zone(self.rules) if is_zone_known else UTC

    def caused(self, fault: Fault) -> bool:
        """Whether the model's complaint may be about a stand-in."""
        if fault.table != "rules" and ("rules", None, "start") in self._stood_in and fault.field == "start":
            return True
        related = ("start", "end", "kind") if fault.field in ("start", "end") else (fault.field,)
        return any((fault.table, fault.index, field) in self._stood_in for field in related)

    def pairing(self, message: pb.Pairing, index: int) -> Pairing:
        return Pairing(
            id=message.id,
            start=self._moment(message, "pairings", index, "start"),
            end=self._moment(message, "pairings", index, "end"),
            credit=message.credit,
            base=message.base,
            crew_needed=message.crew_needed if message.HasField("crew_needed") else Pairing.crew_needed,
            requires=frozenset(message.requires),
        )

    def activity(self, message: pb.Activity, index: int) -> Activity:
        kind: Any = ACTIVITY_KINDS.get(message.kind) or message.kind  # The model refuses a bare number.
        return Activity(
            crew=message.crew,
            kind=kind,
            start=self._moment(message, "activities", index, "start"),
            end=self._moment(message, "activities", index, "end"),
            credit=message.credit,
        )

    def _note(self, table: str, index: int | None, field: str, cause: str) -> None:
        self.faults.append(Fault(table, index, field, cause))
        self._stood_in.add((table, index, field.removesuffix("_notation")))

    def _first_day(self, rules: pb.Rules) -> date:
        try:
            return date_from_proto(rules.start)
        except ValueError:
            self._note("rules", None, "start", "start must be a date such as 2000-01-01")
            return _EPOCH.date()

    def _moment(
        self, task: pb.Pairing | pb.Activity, table: str, index: int, field: Literal["start", "end"]
    ) -> datetime:
        stamp, notation, zone = getattr(task, field), getattr(task, f"{field}_notation"), self._zone
        if has_offset := notation.HasField("utc_offset"):
            try:
                zone = timezone(notation.utc_offset.ToTimedelta())
            except (ValueError, OverflowError):
                self._note(table, index, f"{field}_notation", "an offset must be less than a day")
        if not task.HasField(field):
            self._note(table, index, field, f"the {field} is required")
        elif stamp.nanos:
            self._note(table, index, field, f"the {field} is not a whole minute")
        else:
            try:
                local = (_EPOCH + stamp.seconds * _SECOND).astimezone(zone)
            except OverflowError:
                self._note(table, index, field, f"the {field} is not in the years {YEARS[0]} to {YEARS[-1]}")
            else:
                return local if has_offset else _wall_clock(local, notation.skipped_midnight)
        return datetime.min  # Outside the model's years, so it takes no part in the other checks.


def _wall_clock(local: datetime, as_midnight: bool) -> datetime:
    """Only the second pass through a repeated hour needs its offset."""
    if as_midnight:
        midnight = datetime.combine(local.date(), time(), local.tzinfo)
        if midnight.timestamp() == local.timestamp():
            return midnight.replace(tzinfo=None)
    offset = timezone(local.utcoffset() or timedelta()) if local.fold else None
    return local.replace(tzinfo=offset, fold=0)
