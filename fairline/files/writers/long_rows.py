"""The rows of a long sheet, as XML put into a finished workbook.

XlsxWriter takes many seconds over the million cells of a large month's legs. Most of those repeat, so here
each distinct cell of a column is worded once.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache, partial
from html import escape
from itertools import repeat
from typing import NamedTuple

Value = str | float | datetime | date | None

MOST_CHARACTERS = 32_767  # In one cell.

_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(days=1)
# What XML cannot hold is written as _x0000_, and so is the underscore of text that already looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Filled(NamedTuple):
    """Text in a named style, in place of its column's."""

    text: str
    fill: str


class LongRows(NamedTuple):
    """`styles` has the index of each column's style, and `fills` that of each named one.

    `extent` is the sheet's range, such as A1:C9. `heights` are in points, by the index of the row.
    """

    rows: Sequence[Sequence[Value | Filled]]
    styles: Sequence[int]
    extent: str
    fills: Mapping[str, int]
    heights: Mapping[int, int]


def with_rows(workbook: bytes, sheets: Mapping[int, LongRows]) -> bytes:
    """Replace what is under the header of each of these sheets, which are numbered from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in sheets.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(buffer, "w") as target:
        for entry in source.infolist():
            content = source.read(entry)
            if long := parts.get(entry.filename):
                head, tail = content.split(b"</sheetData>")
                head = head.partition(b'<row r="2"')[0]
                head = re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="{long.extent}"'.encode(), head)
                content = b"".join([head, _rows(long), b"</sheetData>", tail])
            target.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def _rows(long: LongRows) -> bytes:
    """A column at a time, which leaves the loops over cells to the interpreter's own."""
    openings = [b'<row r="%d">' % number for number in range(2, len(long.rows) + 2)]
    for index, height in long.heights.items():
        openings[index] = b'<row r="%d" ht="%d" customHeight="1">' % (index + 2, height)
    worded = {style: cache(partial(_cell, style, long.fills)) for style in long.styles}
    columns = zip(long.styles, zip(*long.rows, strict=True), strict=bool(long.rows))
    cells = [map(worded[style], values) for style, values in columns]
    return b"".join(map(b"".join, zip(openings, *cells, repeat(b"</row>"))))


def _cell(style: int, fills: Mapping[str, int], value: Value | Filled) -> bytes:
    if isinstance(value, Filled):
        style, value = fills[value.fill], value.text
    if value is None or value == "":
        return f'<c s="{style}"/>'.encode()
    if isinstance(value, str):
        text = escape(
            _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:MOST_CHARACTERS]), quote=False
        )
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'<c s="{style}" t="inlineStr"><is><t{space}>{text}</t></is></c>'.encode()
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        value = (moment - _DAY_ZERO) / _DAY
    return f'<c s="{style}"><v>{value}</v></c>'.encode()
