"""A month's records, to and from the messages whose fields have the same names.

The type of a field in the .proto decides how it travels, so a new field or table needs no code here.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import MISSING, fields
from datetime import UTC, date, datetime, timezone, tzinfo
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, get_origin

from fairline_model.validation import YEARS, Fault
from fairline_proto.v1.features import is_in_first_release
from fairline_proto.v1.fields import (
    ACTIVITY_KINDS,
    BID_POLICIES,
    REGULATIONS,
    WISHES,
    EnumCodec,
    date_from_proto,
    date_to_proto,
)
from fairline_proto.v1.times import moment_from_proto, moment_to_proto, wall_clock

_ENUMS: dict[str, EnumCodec[Any]] = {
    "ActivityKind": ACTIVITY_KINDS,
    "BidPolicy": BID_POLICIES,
    "Regulation": REGULATIONS,
    "Wish": WISHES,
}


class _Kind(Enum):
    PLAIN = auto()
    CHOICE = auto()
    MOMENT = auto()  # With its notation, in the field NAME_notation.
    DATE = auto()
    DATES = auto()
    OPTIONAL_DATES = auto()
    TAGS = auto()
    LIST = auto()
    MAP = auto()


class _Column(NamedTuple):
    name: str
    kind: _Kind
    default: Any  # MISSING if the record requires a value.
    field: Any  # Its descriptor.


def _kind(field: Any, annotation: Any) -> _Kind:
    if field.enum_type:
        return _Kind.CHOICE
    if not field.message_type:
        many = _Kind.TAGS if get_origin(annotation) is frozenset else _Kind.LIST
        return many if field.is_repeated else _Kind.PLAIN
    if field.message_type.GetOptions().map_entry:
        return _Kind.MAP
    dated = _Kind.DATES if field.is_repeated else _Kind.DATE
    return {"Timestamp": _Kind.MOMENT, "Date": dated, "Dates": _Kind.OPTIONAL_DATES}[field.message_type.name]


@cache
def _columns(record: Any, message_type: Any) -> list[_Column]:
    on_wire = message_type.fields_by_name
    return [
        _Column(
            each.name,
            _kind(on_wire[each.name], each.type),
            each.default if each.default_factory is MISSING else each.default_factory(),
            on_wire[each.name],
        )
        for each in fields(record)
    ]


def write_rows(
    rows: Iterable[Any], record: Any, message_type: Any, zone_of: Callable[[Any], tzinfo]
) -> Iterator[dict[str, Any]]:
    """The keywords of each row's message.

    A later field is left out at its default. A month that uses none is then sent as the first release sent
    it, so an older server can take it and its idempotency key still matches.
    """
    columns = [(*column, is_in_first_release(column.field)) for column in _columns(record, message_type)]
    for row in rows:
        given: dict[str, Any] = {}
        zone = zone_of(row)
        for name, kind, default, field, always in columns:
            value = getattr(row, name)
            if value is None or (not always and value == default):
                continue
            if kind is _Kind.MOMENT:
                value, given[f"{name}_notation"] = moment_to_proto(value, zone)
            elif kind is not _Kind.PLAIN:
                value = _encoded(value, kind, field)
            given[name] = value
        yield given


def _encoded(value: Any, kind: _Kind, field: Any) -> Any:
    match kind:
        case _Kind.CHOICE:
            return _ENUMS[field.enum_type.name].encode(value)
        case _Kind.DATE:
            return date_to_proto(value)
        case _Kind.DATES:
            return map(date_to_proto, value)
        case _Kind.OPTIONAL_DATES:
            return {"dates": list(map(date_to_proto, value))}
        case _Kind.TAGS:
            return sorted(value)
    return value


class RowReader:
    """Notes each field that the model cannot hold and puts a stand-in there, so the rest is still checked."""

    def __init__(self) -> None:
        self._zone: tzinfo = UTC
        self.faults: list[Fault] = []
        self._stood_in: set[tuple[str, int | None, str]] = set()
        self._row: tuple[str, int | None] = ("", None)
        self._decoders: dict[_Kind, Callable[[Any, _Column], Any]] = {
            _Kind.PLAIN: _plain,
            _Kind.CHOICE: _choice,
            _Kind.MOMENT: self._moment,
            _Kind.DATE: self._date,
            _Kind.DATES: lambda message, column: self._dates(getattr(message, column.name), column.name),
            _Kind.OPTIONAL_DATES: self._optional_dates,
            _Kind.TAGS: lambda message, column: frozenset(getattr(message, column.name)),
            _Kind.LIST: lambda message, column: tuple(getattr(message, column.name)),
            _Kind.MAP: lambda message, column: dict(sorted(getattr(message, column.name).items())),
        }

    def read(
        self, message: Any, record: Any, table: str, index: int | None = None, zone: tzinfo = UTC
    ) -> Any:
        self._row, self._zone = (table, index), zone
        columns = _columns(record, message.DESCRIPTOR)
        return record(**{column.name: self._decoders[column.kind](message, column) for column in columns})

    def caused(self, fault: Fault) -> bool:
        """Whether the model's complaint may be about a stand-in."""
        if fault.table != "rules" and ("rules", None, "start") in self._stood_in and fault.field == "start":
            return True
        related = ("start", "end", "kind") if fault.field in ("start", "end") else (fault.field,)
        return any((fault.table, fault.index, field) in self._stood_in for field in related)

    def _note(self, field: str, cause: str) -> None:
        self.faults.append(Fault(*self._row, field, cause))
        self._stood_in.add((*self._row, field.removesuffix("_notation")))

    def _date(self, message: Any, column: _Column) -> date | None:
        if column.default is None and not message.HasField(column.name):
            return None
        return self._checked_date(getattr(message, column.name), column.name)

    def _dates(self, days: Iterable[Any], field: str) -> tuple[date, ...]:
        return tuple(self._checked_date(day, f"{field}[{position}]") for position, day in enumerate(days))

    def _optional_dates(self, message: Any, column: _Column) -> tuple[date, ...] | None:
        name = column.name
        return self._dates(getattr(message, name).dates, f"{name}.dates") if message.HasField(name) else None

    def _checked_date(self, day: Any, field: str) -> date:
        try:
            return date_from_proto(day)
        except ValueError:
            self._note(field, f"{field} must be a date such as 2000-01-01")
            return date(1970, 1, 1)

    def _moment(self, message: Any, column: _Column) -> datetime | None:
        name, zone = column.name, self._zone
        is_given = message.HasField(name)
        if not is_given and column.default is None:
            return None
        stamp, notation = getattr(message, name), getattr(message, f"{name}_notation")
        if has_offset := notation.HasField("utc_offset"):
            try:
                zone = timezone(notation.utc_offset.ToTimedelta())
            except (ValueError, OverflowError):
                self._note(f"{name}_notation", "an offset must be less than a day")
        if not is_given:
            self._note(name, f"the {name} is required")
        elif stamp.nanos:
            self._note(name, f"the {name} is not a whole minute")
        else:
            try:
                local = moment_from_proto(stamp, zone)
            except OverflowError:
                self._note(name, f"the {name} is not in the years {YEARS[0]} to {YEARS[-1]}")
            else:
                return local if has_offset else wall_clock(local, notation.skipped_midnight)
        return datetime.min  # Outside the model's years, so it takes no part in the other checks.


def _plain(message: Any, column: _Column) -> Any:
    value = getattr(message, column.name)
    if column.field.has_presence:
        return value if message.HasField(column.name) else column.default
    return None if column.default is None and not value else value


def _choice(message: Any, column: _Column) -> Any:
    number = getattr(message, column.name)
    if not number and column.default is not MISSING:
        return column.default
    return _ENUMS[column.field.enum_type.name].get(number) or number  # The model refuses a bare number.
