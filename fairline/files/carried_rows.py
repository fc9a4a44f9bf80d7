"""The rows that a carry-over writes, as cells of the planner's tables, and its list of them."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fairline.files.parsing.table import Table
from fairline.files.readers.records import Records
from fairline.files.tables import FORMATS
from fairline.files.writers.instance import record_cells
from fairline.files.writers.row_edits import RowEdit

LIST_COLUMNS = ("table", "row")


def entry(table: str, record: Any) -> tuple[str, str]:
    """How the list names a row, whatever a spreadsheet has since done to its spelling."""
    cells = record_cells(FORMATS[table], record)
    if table == "ledger":
        cells["ahead"] = float(record.ahead)
    return table, " ".join(map(str, cells.values()))


def without(read: Records[Any], table: str, entries: Collection[tuple[str, str]]) -> Records[Any]:
    """Less the listed rows. One that the planner has changed is no longer listed."""
    kept = [at for at, record in enumerate(read.records) if entry(table, record) not in entries]
    moved = {old: new for new, old in enumerate(kept)}
    return Records(
        replace(read.table, rows=[read.table.rows[at] for at in kept]),
        [read.records[at] for at in kept],
        {(moved[at], name) for at, name in read.unread if at in moved},
    )


def table_edit(table: str, read: Records[Any], gone: Collection[int], added: Sequence[Any]) -> RowEdit | None:
    """`gone` are the numbers of the rows that `added` replaces. None if that would change nothing."""
    old = {
        row.number: each
        for row, each in zip(read.table.rows, read.records, strict=True)
        if row.number in gone
    }
    if Counter(old.values()) == Counter(added):
        return None
    if read.table.has_other_columns:  # A row that stays keeps the notes beside it.
        staying = set(old.values()).intersection(added)
        old = {number: record for number, record in old.items() if record not in staying}
        added = [record for record in added if record not in staying]
    rows = [record_cells(FORMATS[table], record) for record in added]
    positions = dict(read.table.positions)
    if "start" in positions and positions["start"] == positions["end"]:  # A list of leave, a day a row.
        del positions["start"], positions["end"]
    needed = (
        name for name in FORMATS[table].columns if name != "rest_after" or any(row[name] for row in rows)
    )
    headings = dict(enumerate((name for name in needed if name not in positions), read.table.width))
    positions |= {name: at for at, name in headings.items()}
    return RowEdit(read.table, headings, frozenset(old), [_placed(row, positions) for row in rows])


def list_edit(listed: Table, entries: Sequence[tuple[str, str]]) -> RowEdit:
    positions = [listed.positions.get(name, at) for at, name in enumerate(LIST_COLUMNS)]
    headings = {} if listed.header else dict(enumerate(LIST_COLUMNS))
    rows = [dict(zip(positions, each, strict=True)) for each in entries]
    return RowEdit(listed, headings, frozenset(row.number for row in listed.rows), rows)


def _placed(row: Mapping[str, object], positions: Mapping[str, int]) -> dict[int, object]:
    """Where dates stand apart from times, the time is still written in full."""
    cells = {name: value for name, value in row.items() if value or name != "rest_after"}
    if "start" in row:
        start, end = str(row["start"]), str(row["end"])
        dates = {"date": start[:10], "start_date": start[:10], "end_date": end[:10]}
        cells = {**dates, "start_time": start, "end_time": end, **cells}
    return {positions[name]: value for name, value in cells.items() if name in positions}
