"""Turning the rows of an instance's tables into the model's records."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, NamedTuple, TypeVar

from fairline.files.errors import Ambiguous
from fairline.files.parsing.cells import parse_kind, parse_share, parse_tags, parse_whole
from fairline.files.parsing.credit import parse_minutes
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import Grid, Unreadable
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table, read_table
from fairline_model.records import Activity, Member, Pairing, Pin
from fairline_model.validation import MAX_CREW_NEEDED

Record = TypeVar("Record")
Parser = Callable[[str], object]


class Column(NamedTuple):
    """`stand_in` replaces a cell that cannot be read, and is chosen to put no other row at fault."""

    parse: Parser
    stand_in: object
    required: bool = True
    may_be_empty: bool = False


def _optional(parse: Parser, stand_in: object) -> Column:
    return Column(parse, stand_in, required=False, may_be_empty=True)


def _one_line(text: str) -> str:
    """A stray pair of quotes would otherwise swallow the rows between them."""
    if "\n" in text:
        raise ValueError("runs over several lines; check its quotes, or remove the line break")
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
        "credit": _optional(parse_minutes, 0),  # A list of leave needs none.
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


def table_of(kind: type, grid: Grid | None, findings: Findings) -> Table:
    """No grid stands for an optional table that is absent."""
    if grid is None:
        return Table("")
    required = [name for name, column in COLUMNS[kind].items() if column.required]
    return read_table(grid, required, [name for name in COLUMNS[kind] if name not in required], findings)


def read_records(
    table: Table, kind: type[Record], parsers: Mapping[str, Parser], findings: Findings
) -> Records[Record]:
    """Rows with faults are kept, so that their other cells are checked and their ids stay known.

    `parsers` replace those of the columns whose reading depends on the month's conventions.
    """
    columns = [
        (name, column._replace(parse=parsers.get(name, column.parse)))
        for name, column in COLUMNS[kind].items()
        if name in table.columns or column.required
    ]
    records = []
    unread: set[tuple[int, str]] = set()
    ambiguities: dict[str, dict[int, str]] = {}  # By remedy, then by row.
    for index, row in enumerate(table.rows):
        values: dict[str, Any] = {}
        for name, column in columns:
            text = row.cells.get(name)
            is_reported = text is None or isinstance(text, Unreadable) or (row.ragged and name != "id")
            try:
                if not is_reported:
                    if text:
                        values[name] = column.parse(text)
                    elif not column.may_be_empty:
                        raise ValueError("is empty")
                    continue
            except Ambiguous as error:
                ambiguities.setdefault(error.remedy, {}).setdefault(
                    row.number, f"the {name} {text!r} {error}"
                )
            except ValueError as error:
                cause = f"the {name} {text!r} {error}" if text else f"the {name} {error}"
                findings.fault(table.path, row.number, cause)
            values[name] = column.stand_in
            unread.add((index, name))
        records.append(kind(**values))
    for causes in ambiguities.values():
        findings.fault(table.path, min(causes), f"{causes[min(causes)]} (rows: {len(causes)})")
    return Records(table, records, unread)
