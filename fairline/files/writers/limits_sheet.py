"""The workbook's sheet of limits: each member's closest approach to each, with the least room first."""

from collections.abc import Iterator, Mapping, Sequence

from fairline.files.writers.sheets import MOMENT, NUMBER, PERCENT, Book, Heading, Value
from fairline.report.room import State, reading, share_left, state
from fairline_model.line import Line
from fairline_model.measure_names import DECIMALS

_HEADINGS = [
    Heading("crew", 14),
    Heading("name", 14),
    Heading("base", 9),
    Heading("limit", 24),
    Heading("article", 20),
    Heading("state", 9),
    Heading("closest_approach", 42),
    Heading("window_start", 17, MOMENT),
    Heading("window_end", 17, MOMENT),
    *(Heading(title, 10, NUMBER) for title in ("amount", "most", "least", "room")),
    Heading("unit", 9),
    Heading("room_share", 14, PERCENT),
]
_STATE_COLUMN = _HEADINGS.index(Heading("state", 9))
_FILLS = {State.BROKEN: "#FBDCD9", State.TIGHT: "#FFF0CC"}


def add_limits(book: Book, lines: Sequence[Line], names: Mapping[str, str]) -> None:
    if not (rows := list(_rows(lines, names))):
        return
    for sheet in book.long_sheets("limits", _HEADINGS, rows):
        for name, fill in _FILLS.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{name}"'}
            cells = (1, _STATE_COLUMN, min(len(rows), sheet.xls_rowmax - 1), _STATE_COLUMN)
            sheet.conditional_format(*cells, {**rule, "format": book.style({"bg_color": fill})})


def _rows(lines: Sequence[Line], names: Mapping[str, str]) -> Iterator[Sequence[Value]]:
    approaches = [(line, approach) for line in lines for approach in line.approaches]
    for line, near in sorted(approaches, key=lambda entry: share_left(entry[1])):
        yield (
            *(line.crew, names[line.crew], line.base, near.title, near.article, state(near), reading(near)),
            *(moment and moment.replace(tzinfo=None) for moment in (near.start, near.end)),
            *(near.amount, *((None, near.limit) if near.at_least else (near.limit, None))),
            *(round(near.room, DECIMALS), near.unit, share_left(near)),
        )
