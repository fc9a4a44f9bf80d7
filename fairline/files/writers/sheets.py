"""The workbooks that Fairline writes, in which text is never a formula, a link or a number."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

Value = str | float | datetime | date | None

TEXT = "@"  # Keeps 007 and =1 as text even after the cell is edited.
NUMBER = "General"
MOMENT = "yyyy-mm-dd hh:mm"
DAY = "yyyy-mm-dd"
DURATION = "[h]:mm"

_MOST_CHARACTERS = 32_767  # In one cell.


class Heading(NamedTuple):
    title: str
    width: float = 12
    shown_as: str = TEXT


class Book:
    def __init__(self) -> None:
        # Imported late to keep start-up quick. It writes several times as fast as openpyxl.
        import xlsxwriter

        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        # A fixed date, so that one roster always gives the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._heading = self.style({"bold": True, "bottom": 1, "bg_color": "#E7E6E6", "text_wrap": True})

    def style(self, properties: Mapping[str, object]) -> Any:
        return self._book.add_format(dict(properties))

    def sheet(self, name: str, headings: Sequence[Heading], rows: Iterable[Sequence[Value]] = ()) -> Any:
        """A table whose header stays in view, and is printed on each page."""
        sheet = self._book.add_worksheet(name)
        styles = [self.style({"num_format": heading.shown_as}) for heading in headings]
        for column, heading in enumerate(headings):
            sheet.set_column(column, column, heading.width, styles[column])
            sheet.write_string(0, column, heading.title, self._heading)
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values):
                put(sheet, row, column, value, styles[column])
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def content(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


def put(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for markup of its own, and leave it unescaped.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:_MOST_CHARACTERS], style)
        elif value:
            sheet.write_string(row, column, value[:_MOST_CHARACTERS], style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    elif value is not None:
        sheet.write_number(row, column, value, style)
