"""Giving the model's objections a file and a row."""

from collections.abc import Iterable, Mapping
from typing import Any

from fairline.files.parsing.findings import Findings
from fairline.files.readers.records import Records
from fairline.files.readers.rules import StatedRules
from fairline.files.tables import FORMATS
from fairline_model.validation import Fault, rule_faults

Tables = Mapping[str, Records[Any]]


def place_faults(faults: Iterable[Fault], stated: StatedRules, tables: Tables, findings: Findings) -> None:
    reported = set(rule_faults(stated.rules))
    for fault in faults:
        if fault.index is not None:
            if not _is_knock_on(fault, fault.index, tables, stated.dated):
                table = tables[fault.table].table
                findings.fault(table.path, table.rows[fault.index].number, fault.cause)
        elif fault not in reported and tables["legs"].table.whole:
            findings.fault(stated.place, stated.rows.get(fault.field), fault.cause)


def _is_knock_on(fault: Fault, index: int, tables: Tables, dated: bool) -> bool:
    """Whether the model only objects because something else could not be read."""
    source = tables[fault.table]
    if (index, fault.field) in source.unread:
        return True
    if (column := FORMATS[fault.table].columns.get(fault.field)) and column.refers_to:
        return not tables[column.refers_to].ids_known
    if fault.table == "activities" and fault.field == "start" and not dated:
        # Without a calendar, nobody knows whether a time with an offset is midnight.
        return bool(source.records[index].start.tzinfo or source.records[index].end.tzinfo)
    if fault.field in ("report", "release") and not source.table.whole:
        return True
    if fault.table == "bids" and fault.field == "wish":
        return not tables["legs"].table.whole
    if fault.table == "bids" and fault.field in ("value", "end"):
        return (index, "wish" if fault.field == "value" else "start") in source.unread
    if fault.table == "ledger":
        return (index, "crew") in source.unread
    if fault.field == "measure":
        return not (tables["pairings"].table.whole and tables["legs"].table.whole)
    return fault.table == "limits" and any((index, name) in source.unread for name in ("most", "least"))
