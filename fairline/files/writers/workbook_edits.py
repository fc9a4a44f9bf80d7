"""Changing rows of a planner's workbook in its XML.

Saving it through a library would drop charts and the saved values of formulas. Here every other part keeps
its bytes, and no row moves, so references to cells stay right.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from xml.sax.saxutils import escape

from fairline.files.errors import refusal
from fairline.files.parsing.workbook import Workbook
from fairline.files.writers.row_edits import Cells, RowEdit

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_EMPTY_SHEET = (
    f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{_MAIN}">'
    '<cols><col min="1" max="6" width="18" customWidth="1"/></cols><sheetData/></worksheet>'
)
_DATA, _ROW, _CELL, _DIMENSION = (
    re.compile(rf"<(?P<prefix>(?:\w+:)?){tag}\b(?P<marks>[^>]*?)(?:/>|>(?P<inner>.*?)</\1{tag}>)", re.DOTALL)
    for tag in ("sheetData", "row", "c", "dimension")
)
_PLACE = re.compile(r"""\s(?:r|spans)=["'][^"']*["']""")
_NUMBERED = re.compile(r"""\sr=["']([A-Z]*)(\d+)["']""")
_STYLE = re.compile(r"""\ss=["']\d+["']""")
_FORMULA = re.compile(r"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(r"<(?:\w+:)?(?:v|is|f)[ >]")


def edited_workbook(
    book: Workbook, content: bytes, edits: Mapping[str, RowEdit], hidden: Collection[str]
) -> bytes:
    """`edits` go by the name of a table. A sheet that is missing is added."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name, edit in edits.items():
        title = book.find(name)
        part = book.part(title) if title else _add_sheet(parts, name, name in hidden)
        parts[part] = _edited_sheet(parts[part].decode(), edit).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part_content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part_content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _add_sheet(parts: dict[str, bytes], title: str, is_hidden: bool) -> str:
    def append(part: str, parent: str, tag: str, marks: str) -> None:
        closing = rf"</((?:\w+:)?){parent}>".encode()
        parts[part] = re.sub(closing, rf"<\g<1>{tag} {marks}/>\g<0>".encode(), parts[part], count=1)

    index = next(name for name in parts if name.endswith("/workbook.xml"))
    folder = posixpath.dirname(index)
    first = max(map(int, re.findall(rb"""sheetId=["'](\d+)""", parts[index]))) + 1
    number = next(each for each in count(first) if f"{folder}/worksheets/sheet{each}.xml" not in parts)
    target, relation = f"worksheets/sheet{number}.xml", f"fairline{number}"
    state = "hidden" if is_hidden else "visible"
    marks = f'xmlns:r="{_RELATIONS}" name="{title}" sheetId="{number}" state="{state}" r:id="{relation}"'
    append(index, "sheets", "sheet", marks)
    marks = f'Id="{relation}" Type="{_RELATIONS}/worksheet" Target="{target}"'
    append(f"{folder}/_rels/workbook.xml.rels", "Relationships", "Relationship", marks)
    marks = f'PartName="/{folder}/{target}" ContentType="{_SHEET_TYPE}"'
    append("[Content_Types].xml", "Types", "Override", marks)
    parts[f"{folder}/{target}"] = _EMPTY_SHEET.encode()
    return f"{folder}/{target}"


def _edited_sheet(markup: str, edit: RowEdit) -> str:
    markup = _DIMENSION.sub("", markup, count=1)  # It is optional, and would be too small.
    if not (data := _DATA.search(markup)):
        raise refusal(edit.table.path, None, "this sheet has no cells; delete it and carry over again")
    table, sheet = edit.table, _Sheet(data["prefix"], data["inner"] or "")
    header = table.header.number if table.header else 1
    sheet.put(header, edit.headings)
    for number in edit.removed:
        if any(_FORMULA.search(sheet.cells(number).get(at, "")) for at in table.positions.values()):
            raise refusal(table.path, number, "this row must be replaced, but holds a formula; clear it")
        sheet.put(number, dict.fromkeys(table.positions.values()))
    last = max((row.number for row in table.rows if row.number not in edit.removed), default=header)
    for cells, number in zip(edit.added, sheet.empty_rows(last + 1), strict=False):
        sheet.put(number, cells)
    return markup[: data.start()] + sheet.markup() + markup[data.end() :]


class _Sheet:
    def __init__(self, prefix: str, rows: str) -> None:
        self._prefix, number = prefix, 0
        self._rows: dict[int, tuple[str, str]] = {}  # A row's attributes, less its place, and its cells.
        for row in _ROW.finditer(rows):
            number = int(stated[2]) if (stated := _NUMBERED.search(row["marks"])) else number + 1
            self._rows[number] = _PLACE.sub("", row["marks"]), row["inner"] or ""

    def empty_rows(self, first: int) -> Iterator[int]:
        return (number for number in count(first) if not _VALUE.search(self._rows.get(number, ("", ""))[1]))

    def cells(self, number: int) -> dict[int, str]:
        from openpyxl.utils import column_index_from_string  # Late, because it is slow to import.

        found, at = {}, -1
        for cell in _CELL.finditer(self._rows.get(number, ("", ""))[1]):
            stated = _NUMBERED.search(cell["marks"])
            at = column_index_from_string(stated[1]) - 1 if stated else at + 1
            found[at] = cell[0]
        return found

    def put(self, number: int, values: Cells) -> None:
        """Text is never a formula. A number drops the cell's style, which might show it as a time."""
        from openpyxl.utils import get_column_letter

        cells, x = self.cells(number), self._prefix
        for at, value in values.items():
            opening = f'<{x}c r="{get_column_letter(at + 1)}{number}"'
            style = "".join(_STYLE.findall(cells.get(at, "").partition(">")[0]))
            if value is None:
                cells[at] = f"{opening}{style}/>"
            elif isinstance(value, str):
                text = f"<{x}is><{x}t>{escape(value)}</{x}t></{x}is>"
                cells[at] = f'{opening}{style} t="inlineStr">{text}</{x}c>'
            else:
                cells[at] = f"{opening}><{x}v>{value}</{x}v></{x}c>"
        self._rows[number] = (
            self._rows.get(number, ("", ""))[0],
            "".join(map(cells.__getitem__, sorted(cells))),
        )

    def markup(self) -> str:
        x = self._prefix
        rows = (
            f'<{x}row r="{at}"{marks}>{cells}</{x}row>' for at, (marks, cells) in sorted(self._rows.items())
        )
        return f"<{x}sheetData>{''.join(rows)}</{x}sheetData>"
