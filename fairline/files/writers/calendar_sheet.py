"""The workbook's calendar: a row for each member and a column for each day, in which a day off is empty."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from fairline.files.writers.sheets import TEXT, Book, Heading, put
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import ActivityKind

_PAIRING = "pairing"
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


class _Task(NamedTuple):
    label: str
    kind: str
    days: range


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
    styles = {kind: book.style({**_CELL, "bg_color": fill}) for kind, fill in _FILLS.items()}
    plain = book.style(_CELL)
    for row, (member, line) in enumerate(zip(members, lines, strict=True), start=1):
        put(sheet, row, 0, member.id, plain)
        put(sheet, row, 1, member.name, plain)
        touched = instance.at_base(member.base).calendar.days_touched
        tasks = [
            _Task(own.kind.replace("_", " "), own.kind, touched(own))
            for own in instance.activities_of(member.id)
        ]
        for trip in map(instance.pairings_by_id.__getitem__, line.pairings):
            tasks.append(_Task(trip.id, _PAIRING, touched(trip)))
        cells: dict[int, tuple[str, str]] = {}
        for label, kind, days in sorted(tasks, key=lambda task: (task.days.start, task.days.stop)):
            for day in range(max(days.start, 0), min(days.stop, horizon.stop)):
                cells[day] = f"{cells[day][0]} / {label}" if day in cells else label, kind
        for day, (label, kind) in cells.items():
            put(sheet, row, len(who) + day, label, styles[kind])
        # Not every program grows a row to fit its wrapped text.
        texts = [(member.id, who[0].width), (member.name, who[1].width)]
        texts += [(label, width) for label, _ in cells.values()]
        if (height := max(_lines_needed(text, room) for text, room in texts)) > 1:
            sheet.set_row(row, _LINE_POINTS * height)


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
