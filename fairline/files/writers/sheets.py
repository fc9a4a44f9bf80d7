"""The workbooks that Fairline writes, in which text is never a formula, a link or a number."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from fairline.files.writers.long_rows import MOST_CHARACTERS, Filled, LongRows, with_rows
from fairline.files.writers.long_rows import Value as Value

TEXT = "@"  # Keeps 007 and =1 as text even after the cell is edited.
NUMBER = "General"
MOMENT = "yyyy-mm-dd hh:mm"
DAY = "yyyy-mm-dd"
DURATION = "[h]:mm"
PERCENT = "0.0%"

_MOST_ROWS = 1_048_575  # Under the header of one sheet.


class Heading(NamedTuple):
    title: str
    width: float = 12
    shown_as: str = TEXT
    align: str = ""


class _Body(NamedTuple):
    """As LongRows, while the styles have no indices yet."""

    headings: Sequence[Heading]
    rows: Sequence[Sequence[Value | Filled]]
    fills: Mapping[str, Any]
    heights: Mapping[int, int]


class Book:
    def __init__(self) -> None:
        # Imported late to keep start-up quick. It writes several times as fast as openpyxl.
        import xlsxwriter

        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        # A fixed date, so that one roster always gives the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._heading = self.style({"bold": True, "bottom": 1, "bg_color": "#E7E6E6", "text_wrap": True})
        self._column_style = cache(
            lambda shown_as, align: self.style({"num_format": shown_as, "align": align})
        )
        self._long: dict[int, _Body] = {}

    def set_property(self, name: str, text: str) -> None:
        self._book.set_custom_property(name, text)

    def style(self, properties: Mapping[str, object]) -> Any:
        return self._book.add_format(dict(properties))

    def sheet(
        self,
        name: str,
        headings: Sequence[Heading],
        rows: Iterable[Sequence[Value]] = (),
        one_page_wide: bool = True,
    ) -> Any:
        """A table whose header stays in view, and is printed on each page."""
        sheet = self._book.add_worksheet(name)
        styles = [self._column_style(heading.shown_as, heading.align) for heading in headings]
        for column, heading in enumerate(headings):
            sheet.set_column(column, column, heading.width, styles[column])
            put(sheet, 0, column, heading.title, self._heading)
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values):
                put(sheet, row, column, value, styles[column])
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        if one_page_wide:
            sheet.fit_to_pages(1, 0)
        return sheet

    def fill(
        self,
        sheet: Any,
        headings: Sequence[Heading],
        rows: Sequence[Sequence[Value | Filled]],
        fills: Mapping[str, Any] | None = None,
        heights: Mapping[int, int] | None = None,
    ) -> None:
        """Give an empty sheet its rows, quickly. `fills` are the styles that cells name."""
        for column, style in enumerate((fills or {}).values()):
            sheet.write_blank(1, column, None, style)  # Only a style that is in use gets an index.
        self._long[sheet.index + 1] = _Body(headings, rows, fills or {}, heights or {})

    def long_sheets(
        self, name: str, headings: Sequence[Heading], rows: Sequence[Sequence[Value]]
    ) -> list[Any]:
        """A table with filters, quickly written. Rows that one sheet cannot hold go on in "name 2"."""
        # Or a time would run into the flight number beside it.
        headings = [heading._replace(align="left") for heading in headings]
        sheets = []
        for number, first in enumerate(range(0, max(len(rows), 1), _MOST_ROWS), start=1):
            part = rows[first : first + _MOST_ROWS]
            sheets.append(self.sheet(f"{name} {number}" if first else name, headings))
            sheets[-1].autofilter(0, 0, len(part), len(headings) - 1)
            self.fill(sheets[-1], headings, part)
        return sheets

    def content(self) -> bytes:
        from xlsxwriter.utility import xl_range

        self._book.close()  # Only now do the styles have their indices.
        long = {
            number: LongRows(
                rows,
                [self._column_style(heading.shown_as, heading.align).xf_index or 0 for heading in headings],
                xl_range(0, 0, len(rows), len(headings) - 1),
                {name: style.xf_index for name, style in fills.items()},
                heights,
            )
            for number, (headings, rows, fills, heights) in self._long.items()
        }
        return with_rows(self._buffer.getvalue(), long) if long else self._buffer.getvalue()


def put(sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
    if isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for markup of its own, and leave it unescaped.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:MOST_CHARACTERS], style)
        elif value:
            sheet.write_string(row, column, value[:MOST_CHARACTERS], style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    elif value is not None:
        sheet.write_number(row, column, value, style)
