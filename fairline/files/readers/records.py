"""Turning the rows of an instance's tables into the model's records."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from itertools import repeat
from typing import Any, Generic, TypeVar

from fairline.files.errors import Ambiguous
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.export_columns import Export
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import Grid, Unreadable
from fairline.files.parsing.limit_cells import parse_amount
from fairline.files.parsing.table import Table, read_table
from fairline.files.tables import Column, Parser, TableFormat

Record = TypeVar("Record")

_AMOUNT = Column(parse_amount, 0, required=False, may_be_empty=True)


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


def table_of(
    form: TableFormat, grid: Grid | None, findings: Findings, export: Export, own: Iterable[str] = ()
) -> Table:
    """No grid stands for an optional table that is absent. `own` are a planner's measures, read as well."""
    if grid is None:
        return Table("")
    required = [name for name, column in form.columns.items() if column.required]
    optional = [name for name in dict.fromkeys((*form.columns, *map(keyword, own))) if name not in required]
    return read_table(grid, required, optional, findings, export=export)


def read_records(
    table: Table,
    form: TableFormat,
    parsers: Mapping[Parser, Parser],
    findings: Findings,
    own: Iterable[str] = (),
) -> Records[Any]:
    """Rows with faults are kept, so that their other cells are checked and their ids stay known.

    `parsers` replace those whose reading depends on the month's conventions.
    """
    reader = _ColumnReader(table, findings)
    defaults = {each.name: each.default for each in fields(form.record)}
    values: dict[str, Iterable[object]] = {name: repeat(default) for name, default in defaults.items()}
    for name, column in form.columns.items():
        if name in table.columns or column.required:
            target = form.field(name)
            empty = column.stand_in if defaults[target] is MISSING else defaults[target]
            parse = parsers.get(column.parse, column.parse)
            values[target] = reader.values(name, column._replace(parse=parse, field=target), empty)
    if "amounts" in values:
        amounts = {
            measure: reader.values(keyword(measure), _AMOUNT._replace(field="amounts"), 0)
            for measure in own
            if keyword(measure) in table.columns
        }
        values["amounts"] = [
            {measure: column[index] for measure, column in amounts.items()}
            for index in range(len(table.rows))
        ]
    for causes in reader.ambiguities.values():
        findings.fault(table.path, min(causes), f"{causes[min(causes)]} (rows: {len(causes)})")
    return Records(table, list(map(form.record, *values.values())), reader.unread)


@dataclass
class _ColumnReader:
    table: Table
    findings: Findings
    unread: set[tuple[int, str]] = field(default_factory=set)
    ambiguities: dict[str, dict[int, str]] = field(default_factory=dict)  # By remedy, then by row.

    def values(self, name: str, column: Column, empty: object) -> list[object]:
        """Cells repeat, so a sound column has each distinct one parsed once."""
        if self._is_regular and name in self.table.columns and not column.depends_on:
            texts = self.table.column(name)
            distinct = set(texts)
            if column.may_be_empty or "" not in distinct:
                with suppress(ValueError):
                    parsed = {text: column.parse(text) if text else empty for text in distinct}
                    return list(map(parsed.__getitem__, texts))
        return self._row_by_row(name, column, empty)

    @cached_property
    def _is_regular(self) -> bool:
        return self.table.whole and not any(row.ragged for row in self.table.rows)

    def _row_by_row(self, name: str, column: Column, empty: object) -> list[object]:
        parse = column.parse
        values: list[object] = []
        depends_on, add = column.depends_on, values.append
        for number, cells, ragged in self.table.rows:
            text = cells.get(name)
            try:
                if text is None or isinstance(text, Unreadable) or (ragged and name != "id"):
                    pass  # Already reported.
                elif text:
                    add(parse(text, cells.get(depends_on, "")) if depends_on else parse(text))
                    continue
                elif column.may_be_empty:
                    add(empty)
                    continue
                else:
                    self.findings.fault(self.table.path, number, f"the {name} is empty")
            except Ambiguous as error:
                self.ambiguities.setdefault(error.remedy, {}).setdefault(
                    number, f"the {name} {text!r} {error}"
                )
            except ValueError as error:
                self.findings.fault(self.table.path, number, f"the {name} {text!r} {error}")
            self.unread.add((len(values), column.field))
            add(column.stand_in)
        return values
