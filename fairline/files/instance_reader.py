"""Reading an instance folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fairline.files.doubts import warn_of_doubts
from fairline.files.errors import InputError, InputFault
from fairline.files.findings import Findings, closest
from fairline.files.layout import INSTANCE_FILES, RULES, TABLES
from fairline.files.record_reader import Records, read_records
from fairline.files.rules_reader import read_rules
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Activity, Member, Pairing, Pin
from fairline_model.validation import Fault

_CALENDAR_RULES = ("start", "days", "timezone", "max_consecutive_days")


def read_instance(folder: Path) -> tuple[Instance, list[str]]:
    """The instance and any warnings. Raises InputError with every fault of every file."""
    findings = Findings()
    _inspect_folder(folder, findings)
    rules = read_rules(folder / RULES, findings)
    tables: dict[str, Records[Any]] = {
        "pairings": read_records(folder / TABLES["pairings"], Pairing, findings),
        "crew": read_records(folder / TABLES["crew"], Member, findings),
        "activities": read_records(folder / TABLES["activities"], Activity, findings, optional=True),
        "pins": read_records(folder / TABLES["pins"], Pin, findings, optional=True),
    }
    try:
        instance = Instance(rules, **{name: table.records for name, table in tables.items()})
    except InvalidInstance as error:
        dated = not any(fault.table == "rules" and fault.field in _CALENDAR_RULES for fault in error.faults)
        for fault in error.faults:
            # Faults of the rules have no index, and were reported with their lines.
            if fault.index is not None and not _is_knock_on(fault, fault.index, tables, dated):
                table = tables[fault.table].table
                findings.fault(table.path, table.rows[fault.index].number, fault.cause)
        findings.conclude()
        raise
    if not findings.faults:
        warn_of_doubts(instance, tables["pairings"], tables["crew"], tables["activities"], findings)
    return instance, findings.conclude()


def _inspect_folder(folder: Path, findings: Findings) -> None:
    try:
        names = sorted(path.name for path in folder.iterdir())
    except OSError as error:
        cause = f"{error.strerror}; an instance is a folder with {', '.join(INSTANCE_FILES[:3])}"
        raise InputError([InputFault(str(folder), None, cause)]) from error
    absent = {Path(name).stem: name for name in INSTANCE_FILES if not (folder / name).exists()}
    for name in names:
        if name not in INSTANCE_FILES and (meant := closest(name.split(".")[0], absent, cutoff=0.75)):
            findings.warn(folder / name, None, f"this file is ignored; did you mean {absent[meant]}?")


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
