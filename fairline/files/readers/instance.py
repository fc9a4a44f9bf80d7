"""Reading an instance from a folder or a workbook."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from fairline.files.errors import Ambiguous
from fairline.files.parsing.conventions import HOURS, Conventions
from fairline.files.parsing.credit import MIXED, evident_unit, parse_minutes
from fairline.files.parsing.date_order import proven_orders
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table
from fairline.files.readers.records import Parser, Records, read_records, table_of
from fairline.files.readers.rules import read_rules
from fairline.files.readers.sources import Source, open_source
from fairline.files.readers.suspect_input import warn_of_doubts
from fairline.files.readers.whole_days import close_periods
from fairline_model.calendar import Calendar
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Activity, Member, Pairing, Pin, Rules
from fairline_model.validation import YEARS, Fault, rule_faults

_CALENDAR_RULES = ("start", "days", "timezone", "max_consecutive_days")
_KINDS = {"pairings": Pairing, "crew": Member, "activities": Activity, "pins": Pin}
_TIMED = ("pairings", "activities")


def read_instance(path: Path) -> tuple[Instance, list[str]]:
    """The instance and any warnings. Raises InputError with every fault of every file."""
    findings = Findings()
    source = open_source(path, findings)
    rules, conventions = read_rules(source.rules, findings)
    dated = not any(fault.field in _CALENDAR_RULES for fault in rule_faults(rules))
    tables = _read_tables(source, conventions, findings)
    timed = [tables[name] for name in _TIMED]
    parsers = dict(zip(_TIMED, _parsers(timed, rules if dated else None, conventions), strict=True))
    read: dict[str, Records[Any]] = {
        name: read_records(tables[name], kind, parsers.get(name, {}), findings)
        for name, kind in _KINDS.items()
    }
    close_periods(read["activities"], conventions.end_date, findings)
    _require_credit_for_work(read["activities"], findings)
    try:
        instance = Instance(rules, **{name: table.records for name, table in read.items()})
    except InvalidInstance as error:
        for fault in error.faults:
            # Faults of the rules have no index, and were reported with their lines.
            if fault.index is not None and not _is_knock_on(fault, fault.index, read, dated):
                table = tables[fault.table]
                findings.fault(table.path, table.rows[fault.index].number, fault.cause)
        findings.conclude()
        raise
    if not findings.faults:
        stated = bool(conventions.credit_unit or tables["pairings"].credit_unit)
        warn_of_doubts(
            instance, read["pairings"], read["crew"], read["activities"], findings, unit_stated=stated
        )
    return instance, findings.conclude()


def _read_tables(source: Source, conventions: Conventions, findings: Findings) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    ids: set[str] = set()
    for name, kind in _KINDS.items():
        known = frozenset(ids if kind in (Activity, Pin) else ())
        tables[name] = table_of(kind, source.grid(name, conventions, known), findings)
        ids.update(tables[name].column("id"))
    for name, column, target in (
        ("activities", "crew", "crew"),
        ("pins", "crew", "crew"),
        ("pins", "pairing", "pairings"),
    ):
        restore_ids(tables[name], column, tables[target].column("id"), findings)
    return tables


def _parsers(
    tables: Sequence[Table], rules: Rules | None, conventions: Conventions
) -> Iterator[Mapping[str, Parser]]:
    """For each table, how to read its times and credit. There are no `rules` if they give no horizon."""
    orders = proven_orders(tables, rules) if rules else [None] * len(tables)
    units = [
        MIXED if table.credit_unit == HOURS else evident_unit(table.column("credit")) for table in tables
    ]
    for table, order, unit in zip(tables, orders, units, strict=True):
        unit = table.credit_unit or conventions.credit_unit or unit or next(filter(None, units), None)
        yield _table_parsers(conventions.date_order or order, unit, rules)


def _table_parsers(order: str | None, unit: str | None, rules: Rules | None) -> Mapping[str, Parser]:
    calendar, near = (Calendar(rules), rules.start) if rules else (None, None)
    zoned = bool(rules and rules.timezone)

    def moment(text: str) -> datetime:
        found = parse_moment(text, order, near)
        if not (found.tzinfo and calendar) or found.second or found.microsecond or found.year not in YEARS:
            return found
        if found.utcoffset() and not zoned:
            remedy = 'in the rules, set timezone to a name such as "America/Montreal"'
            raise Ambiguous("has an offset, so the rules need a timezone to say where days begin", remedy)
        return calendar.moment(calendar.minute(found))

    return {"start": moment, "end": moment, "credit": lambda text: parse_minutes(text, unit)}


def _require_credit_for_work(activities: Records[Activity], findings: Findings) -> None:
    table = activities.table
    for index, activity in enumerate(() if "credit" in table.columns else activities.records):
        if activity.is_work and (index, "kind") not in activities.unread:
            cause = f"the column 'credit' is missing, and this {activity.kind} needs it"
            findings.fault(table.path, table.rows[index].number, cause)
            return


def _is_knock_on(fault: Fault, index: int, tables: Mapping[str, Records[Any]], dated: bool) -> bool:
    """Whether the model only objects because something else could not be read."""
    source = tables[fault.table]
    if (index, fault.field) in source.unread:
        return True
    if fault.field in ("crew", "pairing"):
        return not tables["crew" if fault.field == "crew" else "pairings"].ids_known
    if fault.table == "activities" and fault.field == "start" and not dated:
        # Without a calendar, nobody knows whether a time with an offset is midnight.
        return bool(source.records[index].start.tzinfo or source.records[index].end.tzinfo)
    return False
