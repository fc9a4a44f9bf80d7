"""The workbook's calendar: a row for each member and a column for each day, in which a day off is empty."""

import math
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any

from fairline.files.writers.long_rows import Filled
from fairline.files.writers.sheets import TEXT, Book, Heading
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import ActivityKind, Member

_PAIRING, _PLAIN = "pairing", "plain"
_FILLS = {
    _PAIRING: "#DDEBF7",
    ActivityKind.CARRY_IN: "#D9D9D9",
    ActivityKind.DUTY: "#FCE4D6",
    ActivityKind.VACATION: "#E2EFDA",
    ActivityKind.DAY_OFF: "#FFF2CC",
    ActivityKind.ABSENT: "#BFBFBF",
    ActivityKind.UNAVAILABLE: "#E4DFEC",
}
_CELL = {"num_format": TEXT, "text_wrap": True, "valign": "top", "border": 1, "border_color": "#BFBFBF"}
_PRINT_PERCENT = 75  # Of 11 pt.
_PAGE_CHARACTERS = 138  # Across A4 or Letter at that scale, even where a wider font stands in for Calibri.
_LINE_POINTS = 15
_LETTER_WIDTH = 1.125  # Capitals are wider than the digit in which a column is measured.
_WIDEST = 24  # Longer text wraps.


def add_calendar(book: Book, instance: Instance, lines: Sequence[Line]) -> None:
    horizon = range(instance.rules.days)
    members = [instance.members[line.crew] for line in lines]
    who = [
        Heading("crew", _width([member.id for member in members])),
        Heading("name", _width([member.name for member in members])),
    ]
    words = [word for kind in {own.kind for own in instance.activities} for word in kind.split("_")]
    width = _width([*words, *(pairing.id for pairing in instance.pairings)])
    dates = [Heading(instance.calendar.date(day).strftime("%a\n%d %b"), width) for day in horizon]
    sheet = book.sheet("month", [*who, *dates], one_page_wide=False)
    _set_up_pages(sheet, who, len(horizon), width)
    styles: dict[str, Any] = {kind: book.style({**_CELL, "bg_color": fill}) for kind, fill in _FILLS.items()}
    styles[_PLAIN] = book.style(_CELL)
    rows, heights, lines_needed = [], {}, cache(_lines_needed)
    for index, (member, line) in enumerate(zip(members, lines, strict=True)):
        days = _days(instance, member, line)
        rows.append([Filled(member.id, _PLAIN), Filled(member.name, _PLAIN) if member.name else None, *days])
        # Not every program grows a row to fit its wrapped text.
        needs = [lines_needed(cell.text, width) for cell in set(days) if cell]
        height = max(_lines_needed(member.id, who[0].width), _lines_needed(member.name, who[1].width), *needs)
        if height > 1:
            heights[index] = _LINE_POINTS * height
    book.fill(sheet, [*who, *dates], rows, styles, heights)


def _days(instance: Instance, member: Member, line: Line) -> list[Filled | None]:
    touched = instance.at_base(member.base).calendar.days_touched
    tasks = [
        (touched(own), Filled(own.kind.replace("_", " "), own.kind))
        for own in instance.activities_of(member.id)
    ]
    tasks += [(touched(instance.pairings_by_id[name]), Filled(name, _PAIRING)) for name in line.pairings]
    cells: list[Filled | None] = [None] * instance.rules.days
    for days, cell in sorted(tasks, key=lambda task: (task[0].start, task[0].stop)):
        for day in range(max(days.start, 0), min(days.stop, len(cells))):
            earlier = cells[day]
            cells[day] = Filled(f"{earlier.text} / {cell.text}", cell.fill) if earlier else cell
    return cells


def _lines_needed(text: str, width: float) -> int:
    fit = int((width - 1) / _LETTER_WIDTH)
    return 1 if len(text) <= fit else len(textwrap.wrap(text, fit))


def _width(texts: Sequence[str]) -> int:
    return min(max(math.ceil(_LETTER_WIDTH * max(map(len, texts), default=0)) + 1, 8), _WIDEST)


def _set_up_pages(sheet: Any, who: Sequence[Heading], days: int, width: int) -> None:
    """The type keeps its size, and the days are shared evenly among as many pages as that takes."""
    room = _PAGE_CHARACTERS - sum(heading.width + 1 for heading in who)
    pages = math.ceil(days / (room // (width + 1)))
    sheet.set_v_pagebreaks([len(who) + math.ceil(days * page / pages) for page in range(1, pages)])
    sheet.set_print_scale(_PRINT_PERCENT)
    sheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.6)
    sheet.set_footer("&CPage &P of &N")
    sheet.hide_gridlines(0)  # Which prints them, so that days off can be counted.
    sheet.repeat_columns(0, len(who) - 1)
    sheet.print_across()
    sheet.set_row(0, 30)
