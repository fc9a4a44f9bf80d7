"""Turning the rows of an instance's tables into the model's records."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Generic, TypeVar

from fairline.files.cells import parse_kind, parse_minutes, parse_moment, parse_share, parse_tags, parse_whole
from fairline.files.findings import Findings
from fairline.files.table import Row, Table, read_table
from fairline_model.records import Activity, Member, Pairing, Pin
from fairline_model.validation import MAX_CREW_NEEDED

Record = TypeVar("Record")


@dataclass(frozen=True)
class Column:
    """`stand_in` replaces a cell that cannot be read, and is chosen to put no other row at fault."""

    parse: Callable[[str], object]
    stand_in: object
    required: bool = True
    may_be_empty: bool = False


def _optional(parse: Callable[[str], object], stand_in: object) -> Column:
    return Column(parse, stand_in, required=False, may_be_empty=True)


def _one_line(text: str) -> str:
    """A stray pair of quotes would otherwise swallow the rows between them."""
    if "\n" in text:
        raise ValueError("runs over several lines; check its quotes")
    return text


_ID = Column(_one_line, "")
_BASE = _optional(_one_line, "")
_MOMENT = Column(parse_moment, datetime.min)
_TAGS = _optional(lambda text: parse_tags(_one_line(text)), frozenset())

COLUMNS: Mapping[type, Mapping[str, Column]] = {
    Pairing: {
        "id": _ID,
        "start": _MOMENT,
        "end": _MOMENT,
        "credit": Column(parse_minutes, 0),
        "base": _BASE,
        "crew_needed": _optional(parse_whole, MAX_CREW_NEEDED),
        "requires": _TAGS,
    },
    Member: {
        "id": _ID,
        "base": _BASE,
        "name": _optional(_one_line, ""),
        "fte": _optional(parse_share, 1.0),
        "qualifications": _TAGS,
    },
    Activity: {
        "crew": _ID,
        "kind": Column(parse_kind, "duty"),
        "start": _MOMENT,
        "end": _MOMENT,
        "credit": Column(parse_minutes, 0, may_be_empty=True),
    },
    Pin: {"pairing": _ID, "crew": _ID},
}


@dataclass(frozen=True)
class Records(Generic[Record]):
    """A record for each row of the table. `unread` holds (index, field) wherever a stand-in was used."""

    table: Table
    records: list[Record]
    unread: set[tuple[int, str]]

    @property
    def ids_known(self) -> bool:
        """Whether an id that is absent from the records is truly absent from the file."""
        return self.table.whole and "id" in self.table.columns


def read_records(
    path: Path, kind: type[Record], findings: Findings, *, optional: bool = False
) -> Records[Record]:
    """Rows with faults are kept, so that their other cells are checked and their ids stay known."""
    if optional and not (path.exists() or path.is_symlink()):
        return Records(Table(path, frozenset(), [], whole=True), [], set())
    columns = COLUMNS[kind]
    required = [name for name, column in columns.items() if column.required]
    table = read_table(path, required, [name for name in columns if name not in required], findings)
    present = {name: column for name, column in columns.items() if name in table.columns or column.required}
    records = []
    unread: set[tuple[int, str]] = set()
    for index, row in enumerate(table.rows):
        values, failed = _parse_row(path, row, present, findings)
        records.append(kind(**values))
        unread.update((index, name) for name in failed)
    return Records(table, records, unread)


def _parse_row(
    path: Path, row: Row, columns: Mapping[str, Column], findings: Findings
) -> tuple[dict[str, Any], list[str]]:
    values: dict[str, Any] = {}
    failed = []
    for name, column in columns.items():
        text = row.cells.get(name)
        try:
            if text is None or (row.ragged and name != "id"):  # Already reported.
                failed.append(name)
            elif text:
                values[name] = column.parse(text)
            elif not column.may_be_empty:
                raise ValueError("is empty")
        except ValueError as error:
            findings.fault(
                path, row.number, f"the {name} {text!r} {error}" if text else f"the {name} {error}"
            )
            failed.append(name)
    return values | {name: columns[name].stand_in for name in failed}, failed
