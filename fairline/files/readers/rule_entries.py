"""The names and values in rules.toml or a rules sheet, each with its row."""

import re
import tomllib
from dataclasses import fields
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from fairline.files.errors import Place, refusal
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.conventions import SETTINGS
from fairline.files.parsing.findings import Findings, closest
from fairline.files.parsing.grid import Grid, GridRow, Unreadable
from fairline.files.parsing.text import read_text
from fairline_model.records import Rules

RULE_NAMES = [field.name for field in fields(Rules)]
ALL_NAMES = [*RULE_NAMES, *SETTINGS, "format_version"]

_PASTED = re.compile(r'((?:columns|codes)\..+?|pairing_ids|credit_unit|end_date|date_order)\s*=\s*"(.*)"')
_MOST_ENTRIES = 1000


class Entry(NamedTuple):
    name: str  # As written.
    value: object
    row: int | None


class Entries(NamedTuple):
    place: Place
    entries: list[Entry]


def toml_entries(path: Path) -> Entries:
    text = read_text(path).replace("\xa0", " ")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        row = int(place[1]) if place else text.rstrip("\n").count("\n") + 1
        line = text.split("\n")[row - 1].strip()
        hint = '; put quotes around a value that is not a number, as in "12:00"' if "=" in line else ""
        raise refusal(path, row, f"{line!r} is not valid TOML: {error}{hint}") from None
    if len(document) > _MOST_ENTRIES:
        raise refusal(path, None, f"the file has more than the limit of {_MOST_ENTRIES:,} rules")
    return Entries(path, [Entry(name, value, _line_of(name, text)) for name, value in document.items()])


def _line_of(name: str, text: str) -> int | None:
    match = re.search(rf"""^[ \t\["']*{re.escape(name)}["']?[ \t]*[=.\]]""", text, re.MULTILINE)
    return text.count("\n", 0, match.start()) + 1 if match else None


def sheet_entries(grid: Grid, findings: Findings) -> Entries:
    """A name beside each value, or a row of names above a row of values. An empty value is the default."""
    rows = list(grid.rows((), findings))
    # A line of rules.toml, as a fault shows it, may be pasted into one cell.
    lines = {
        row.number: _PASTED.fullmatch("".join(row.cells)) for row in rows if sum(map(bool, row.cells)) == 1
    }
    pasted = [Entry(line[1], line[2], number) for number, line in lines.items() if line]
    place, entries = _cell_entries(grid, [row for row in rows if not lines.get(row.number)])
    return Entries(place, entries + pasted)


def _cell_entries(grid: Grid, rows: list[GridRow]) -> Entries:
    top = next((at for at, row in enumerate(rows) if _name_columns(row)), None)
    if top is None:
        return Entries(grid.place, [])
    columns = _name_columns(rows[top])
    if len(columns) > 1 and len(rows) == top + 2:
        names, values = rows[top:]
        entries = [
            Entry(*pair, values.number) for pair in zip_longest(names.cells, values.cells, fillvalue="")
        ]
    else:
        name_at = columns[0]
        headed = (at for row in rows[:top] for at, cell in enumerate(row.cells) if keyword(cell) == "value")
        value_at = next(headed, name_at + 1)
        entries = [
            Entry(_cell(row, name_at), _cell(row, value_at), row.number)
            for at, row in enumerate(rows)
            if at >= top or closest(_cell(row, name_at), ALL_NAMES)  # Above are titles and a header.
        ]
    entries = [entry for entry in entries if entry.name and entry.value]
    for name, value, row in entries:
        if isinstance(value, Unreadable):
            raise refusal(grid.place, row, f"the {name} {value!r} {value.cause()}")
    return Entries(grid.place, entries)


def _name_columns(row: GridRow) -> list[int]:
    return [
        at
        for at, cell in enumerate(row.cells)
        if keyword(cell).partition(".")[0] in (*ALL_NAMES, "columns", "codes")
        and keyword(cell) not in ("columns", "codes")
    ]


def _cell(row: GridRow, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""
