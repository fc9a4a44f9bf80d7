"""The rows of a long sheet, as XML put into a finished workbook.

XlsxWriter takes many seconds over the million cells of a large month's legs. Most of those repeat, so here
each distinct cell of a column is worded once.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import cache, partial
from typing import NamedTuple
from xml.sax.saxutils import escape

Value = str | float | datetime | date | None

MOST_CHARACTERS = 32_767  # In one cell.

_DAY_ZERO = datetime(1899, 12, 30)
# What XML cannot hold is written as _x0000_, and so is the underscore of text that already looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class LongRows(NamedTuple):
    """`styles` has the index of each column's style, and `extent` is the sheet's range, such as A1:C9."""

    rows: Sequence[Sequence[Value]]
    styles: Sequence[int]
    extent: str


def with_rows(workbook: bytes, sheets: Mapping[int, LongRows]) -> bytes:
    """Add rows under the header of each of these sheets, which are numbered from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in sheets.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(buffer, "w") as target:
        for entry in source.infolist():
            content = source.read(entry)
            if long := parts.get(entry.filename):
                head, tail = content.split(b"</sheetData>")
                head = re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="{long.extent}"'.encode(), head)
                content = b"".join([head, *_rows(long), b"</sheetData>", tail])
            target.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def _rows(long: LongRows) -> Iterator[bytes]:
    columns = [cache(partial(_cell, style)) for style in long.styles]
    for number, row in enumerate(long.rows, start=2):
        cells = b"".join([cell(value) for cell, value in zip(columns, row, strict=True)])
        yield b'<row r="%d">%b</row>' % (number, cells)


def _cell(style: int, value: Value) -> bytes:
    if value is None or value == "":
        return f'<c s="{style}"/>'.encode()
    if isinstance(value, str):
        text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:MOST_CHARACTERS]))
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'<c s="{style}" t="inlineStr"><is><t{space}>{text}</t></is></c>'.encode()
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        value = (moment - _DAY_ZERO) / timedelta(days=1)
    return f'<c s="{style}"><v>{value!r}</v></c>'.encode()
