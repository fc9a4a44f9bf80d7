"""Hand edits in a result's workbook, which shows one roster three times: assignments, month and lines."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple

from fairline.files.errors import Place
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import HEADER_SEARCH_ROWS, GridRow
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table
from fairline.files.parsing.workbook import Workbook
from fairline_model.records import ActivityKind

_DAY = re.compile(r"\w+\.?\s+\d\d \w+\.?")
_SEPARATORS = r"\s/,;+"
_ACTIVITIES = [kind.replace("_", " ") for kind in ActivityKind]
_LONGEST = timedelta(days=366)
_REMEDY = "make the sheets agree, or edit only the sheet assignments and delete the sheets month and lines"


class _View(NamedTuple):
    """By member, the row and text of each cell that lists pairings. Only a calendar has `days`."""

    place: Place
    cells: dict[str, list[tuple[int, str]]]
    days: frozenset[str]


def compare_sheets(book: Workbook, assignments: Table, pairings: Collection[str], findings: Findings) -> None:
    """A fault wherever the calendar or the lines differ from the assignments.

    Nothing in a workbook says which sheet was edited last, so none of them is preferred.
    """
    if not assignments.whole or not {"pairing", "crew"} <= assignments.columns:
        return
    known = {name.casefold(): name for name in (*pairings, *assignments.column("pairing"))}
    for view in filter(None, (_view(book, "month"), _view(book, "lines"))):
        flown = defaultdict(list)
        for row in assignments.rows:
            if row.cells["crew"] and row.cells["pairing"]:
                flown[row.cells["crew"]].append(row.cells)
        differences = list(_differences(view, flown, known, findings))
        for number, difference in differences:
            findings.fault(view.place, number, f"the sheets disagree: {difference}")
        if differences:
            findings.fault(book.path, None, f"the sheets disagree, so the roster is in doubt; {_REMEDY}")
    findings.faults[:] = dict.fromkeys(findings.faults)


def _view(book: Workbook, name: str) -> _View | None:
    """None unless the sheet is there, and laid out as in a result."""
    if (title := book.find(name)) is None:
        return None
    grid = book.grid(title)
    rows: list[GridRow] = list(grid.rows((), Findings()))
    for at, header in enumerate(rows[:HEADER_SEARCH_ROWS]):
        titles = [" ".join(cell.lower().split()) for cell in header.cells]
        days = {column: day for column, day in enumerate(titles) if name == "month" and _DAY.fullmatch(day)}
        columns = list(days) or [column for column, text in enumerate(titles) if text == "pairings"]
        if "crew" in titles and columns:
            cells = defaultdict(list)
            for row in rows[at + 1 :]:
                padded = row.cells + [""] * len(titles)
                cells[padded[titles.index("crew")]] += [(row.number, padded[column]) for column in columns]
            return _View(grid.place, cells, frozenset(days.values()))
    return None


def _differences(
    view: _View, flown: Mapping[str, list[dict[str, str]]], known: Mapping[str, str], findings: Findings
) -> Iterator[tuple[int | None, str]]:
    for crew in dict.fromkeys((*view.cells, *flown)):
        cells, seats = view.cells.get(crew, []), flown.get(crew, [])
        # Longest first, and whole, since an id may hold a separator.
        labels = sorted({*(seat["pairing"] for seat in seats), *_ACTIVITIES}, key=len, reverse=True)
        expected = re.compile(
            rf"(?<![^{_SEPARATORS}])(?:{'|'.join(map(re.escape, labels))})(?![^{_SEPARATORS}])"
        )
        shown = set()
        for number, text in dict.fromkeys(cells):
            shown.update(expected.findall(text))
            rest = expected.sub("", text).strip(" /")
            words = [*rest.split(" / "), *re.split(f"[{_SEPARATORS}]+", rest)]
            added = dict.fromkeys(known[word] for word in map(str.casefold, words) if word in known)
            for pairing in added:
                yield number, f"{crew or 'a row with no member'} has {pairing} here, but not in assignments"
            if any(words) and not added:
                findings.warn(view.place, number, f"{rest!r} is no pairing of the roster, and is ignored")
        for seat in seats:
            if seat["pairing"] not in shown and (not view.days or _touches(seat, view.days)):
                number_or_none = cells[0][0] if cells else None
                yield number_or_none, f"{crew} has {seat['pairing']} in assignments, but not here"


def _touches(seat: Mapping[str, str], days: Collection[str]) -> bool:
    """A pairing outside the month has no cell. The sheet's own times tell, as the data may be newer."""
    try:
        start, end = (parse_moment(seat.get(edge, "")).replace(tzinfo=None) for edge in ("start", "end"))
    except ValueError:
        return True
    last = min(end - timedelta(minutes=1) - start.replace(hour=0, minute=0), _LONGEST).days
    return any(f"{start + timedelta(days=day):%a %d %b}".lower() in days for day in range(last + 1))
