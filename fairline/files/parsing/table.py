"""Finding a table in a grid: its header, its rows, and the decoration around them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from fairline.files.errors import InputError, Place, refusal
from fairline.files.parsing.cells import narrow
from fairline.files.parsing.export_columns import Export, lines_to_add
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import HEADER_SEARCH_ROWS, Grid, GridRow, Unreadable
from fairline.files.parsing.header import column_names, column_positions, stated_unit
from fairline.files.parsing.moments import CLOCK
from fairline.files.parsing.size_limits import MOST_CELLS, MOST_ROWS

_TOTAL = re.compile(r"(?:grand )?totals?(?:[:\s]+[\d\s]*)?", re.IGNORECASE)
_SUM = re.compile(r"[\d\s.,:']*")
_UNIT = re.compile(
    r"[(\[]?(?:-|%|text|date|time|local|min|mins|minutes|h|hrs?|hours|h?h:mm|)[)\]]?", re.IGNORECASE
)
_MOST_COLUMNS = 16_384


class Row(NamedTuple):
    """`cells` has the known columns that the file has. In a `ragged` row they may have shifted."""

    number: int
    cells: dict[str, str]
    ragged: bool


@dataclass
class Table:
    """`rows` is all of the file's rows only if it is `whole`. `credit_unit` is what the header states."""

    path: Place
    columns: frozenset[str] = frozenset()
    rows: list[Row] = field(default_factory=list)
    whole: bool = True
    credit_unit: str | None = None
    header: GridRow | None = None
    positions: dict[str, int] = field(default_factory=dict)  # Of the columns that are read.
    width: int = 0  # Of the header as written, or of a sheet's widest row.

    @property
    def has_other_columns(self) -> bool:
        return self.width > len(set(self.positions.values()))

    def column(self, name: str) -> list[str]:
        return [row.cells[name] for row in self.rows] if name in self.columns else []


def read_table(
    grid: Grid,
    required: Sequence[str],
    optional: Sequence[str],
    findings: Findings,
    *,
    foreign: bool = False,
    export: Export | None = None,
) -> Table:
    """As much of the table as can be read. What cannot is added to the findings.

    A `foreign` format is expected to have columns that are not read, so they get no warning.
    """
    table, names = Table(grid.place), (*required, *optional, *(export.headings if export else ()))
    rows: list[GridRow] = []
    try:
        rows.extend(_limited(grid.place, grid.rows(names, findings)))
        if not rows:
            what = "file" if isinstance(grid.place, Path) else "sheet"
            raise refusal(grid.place, None, f"the {what} is empty; it needs the header {','.join(required)}")
    except InputError as error:
        findings.faults += error.faults
        table.whole = False
    if not rows or (len(rows) >= MOST_ROWS and not table.whole):
        return table
    at = _header_index(rows, names)
    header, body = rows[at], rows[at + 1 :]
    if at:
        findings.warn(grid.place, header.number, "this is the header, so the text above it is ignored")
    if export:
        positions = _export_positions(grid.place, header, body, required, optional, findings, export)
    else:
        positions = column_positions(grid.place, header, required, optional, findings, foreign)
    table.header, table.positions = header, positions
    table.width = header.width or max(len(row.cells) for row in (header, *body))
    table.columns = frozenset(positions).intersection((*required, *optional))
    units = _drop_decoration(grid, body, findings)
    if (credit := positions.get("credit")) is not None:
        below = "".join(units[credit : credit + 1])
        table.credit_unit = stated_unit(header.cells[credit]) or stated_unit(f"credit {below}")
    table.rows = list(_named_rows(grid.place, header, body, positions, findings))
    if export and export.moments:
        has_parts = len(positions) > len(table.columns)
        for row in table.rows:
            if has_parts or CLOCK.fullmatch(narrow(row.cells.get("end", ""))):
                export.join(row.cells)
    table.whole &= not _report_unreadable(table, findings)
    return table


def _export_positions(
    place: Place,
    header: GridRow,
    body: list[GridRow],
    required: Sequence[str],
    optional: Sequence[str],
    findings: Findings,
    export: Export,
) -> dict[str, int]:
    own = export.positions(header, (*required, *optional))
    for ours, theirs in export.mapped.items():
        if ours not in own:
            cause = f"the rules map {ours} to {theirs!r}, which must head one column"
            findings.fault(place, header.number, f"{cause}; the header has {header.cells}")
    rest = header._replace(cells=["" if at in own.values() else cell for at, cell in enumerate(header.cells)])
    needed, wanted = ([name for name in names if name not in own] for names in (required, optional))
    positions = column_positions(place, rest, needed, wanted, findings, foreign=False) | own
    if "timezone" in column_names(rest.cells) and "timezone" not in optional:
        findings.warn(
            place, header.number, "a base's timezone is read only from the table bases (base,timezone)"
        )
    if missing := [name for name in needed if name not in column_names(rest.cells)]:
        last = findings.faults.pop()
        findings.fault(place, last.row, f"{last.cause}; {export.remedy(header, missing, positions.values())}")
    elif body and (lines := export.dropped_times(header, body, positions)):
        cause = "the dates have no time of day, and a column of times is not read"
        findings.fault(place, header.number, f"{cause}; {lines_to_add(lines)}")
    return positions


def _limited(place: Place, rows: Iterator[GridRow]) -> Iterator[GridRow]:
    cells = 0
    for count, row in enumerate(rows):
        cells += len(row.cells)
        if count > MOST_ROWS:
            raise refusal(place, None, f"the table is longer than the limit of {MOST_ROWS:,} rows")
        if cells > MOST_CELLS or len(row.cells) > _MOST_COLUMNS:
            limits = f"{_MOST_COLUMNS:,} columns or {MOST_CELLS:,} cells"
            raise refusal(place, row.number, f"the table is larger than the limit of {limits}")
        yield row


def _header_index(rows: Sequence[GridRow], names: Collection[str]) -> int:
    shown = [len(set(names) & set(column_names(row.cells))) for row in islice(rows, HEADER_SEARCH_ROWS)]
    return shown.index(max(shown))


def _drop_decoration(grid: Grid, body: list[GridRow], findings: Findings) -> list[str]:
    """Remove a row of totals at the foot and one of units at the head, and return the units."""
    if body and not any(cell in grid.known for cell in body[-1].cells):
        label, *sums = filter(None, body[-1].cells)
        if _TOTAL.fullmatch(label) and all(map(_SUM.fullmatch, sums)):
            findings.warn(grid.place, body.pop().number, "this is a row of totals and is ignored")
    if body and _is_units(body[0].cells, grid.known):
        findings.warn(grid.place, body[0].number, "this is a row of units and is ignored")
        return body.pop(0).cells
    return []


def _is_units(cells: list[str], known: Collection[str]) -> bool:
    could_be_a_record = len(cells) == 1 or cells[0].isalnum()
    return not could_be_a_record and all(_UNIT.fullmatch(cell) and cell not in known for cell in cells)


def _named_rows(
    place: Place, header: GridRow, body: list[GridRow], positions: dict[str, int], findings: Findings
) -> Iterator[Row]:
    columns = len(header.cells)
    short, unheaded, padding = [], [], [""] * (max(positions.values(), default=0) + 1)
    places = tuple(positions.items())
    for number, cells, width in body:
        if cells == header.cells and columns > 1:
            findings.warn(place, number, "this repeats the header and is ignored")
            continue
        # Only in text can a cell too many have pushed the others aside.
        if ragged := len(cells) > columns and width is not None:
            cause = f"the row has {len(cells)} cells and the header {columns}"
            findings.fault(place, number, f"{cause}; put quotes around a value that holds the separator")
        elif len(cells) > columns:
            unheaded.append(number)
        elif width is not None and width < columns:
            short.append(number)
        padded = cells + padding
        named = {name: padded[at] for name, at in places}
        if ragged or width is not None or any(named.values()):
            yield Row(number, named, ragged)
    for numbers, cause in (
        (short, "the row has fewer cells than the header, so its last columns are read as empty"),
        (unheaded, "cells to the right of the header are ignored"),
    ):
        if numbers:
            findings.warn(place, numbers[0], f"{cause} (rows: {len(numbers)})")


def _report_unreadable(table: Table, findings: Findings) -> bool:
    """One fault for each column, since one remedy usually mends all its cells."""
    if Unreadable not in map(type, chain.from_iterable(row.cells.values() for row in table.rows)):
        return False
    found: dict[str, list[tuple[int, Unreadable]]] = {}
    for row in table.rows:
        for name, cell in row.cells.items():
            if isinstance(cell, Unreadable):
                found.setdefault(name, []).append((row.number, cell))
    for name, cells in found.items():
        number, cell = cells[0]
        findings.fault(table.path, number, f"the {name} {cell!r} {cell.cause()} (rows: {len(cells)})")
    return True
