"""The roster as a workbook's sheets `month` and `lines` show it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple

from fairline.files.errors import Place
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import HEADER_SEARCH_ROWS
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.workbook import Workbook
from fairline_model.records import ActivityKind

Seat = tuple[str, str]  # A pairing and its member.

_DAY = re.compile(r"\w+\.?\s+\d\d \w+\.?")
_SEPARATORS = r"\s/,;+"
_WORD = re.compile(f"[^{_SEPARATORS}]+")
_MOST_WORDS = 8  # In an id that was typed into a cell.
_ACTIVITIES = [kind.replace("_", " ") for kind in ActivityKind]
_LONGEST = timedelta(days=366)


class View(NamedTuple):
    """By member, the number and the cells of each row. `columns` list pairings; only a calendar has days."""

    name: str
    place: Place
    rows: dict[str, list[tuple[int, dict[str, str]]]]
    columns: list[str]

    @property
    def days(self) -> list[str]:
        return self.columns if self.name == "month" else []


def read_view(book: Workbook, name: str) -> View | None:
    """None unless the sheet is there, and laid out as in a result."""
    if (title := book.find(name)) is None:
        return None
    grid = book.grid(title)
    rows = list(grid.rows((), Findings()))
    for at, header in enumerate(rows[:HEADER_SEARCH_ROWS]):
        titles = [" ".join(cell.lower().split()) for cell in header.cells]
        columns = [
            each for each in titles if (_DAY.fullmatch(each) if name == "month" else each == "pairings")
        ]
        if "crew" in titles and columns:
            by_member = defaultdict(list)
            for row in rows[at + 1 :]:
                cells = dict(reversed(list(zip(titles, row.cells, strict=False))))
                by_member[cells.get("crew", "")].append((row.number, cells))
            return View(name, grid.place, dict(by_member), columns)
    return None


def seats_shown(
    view: View, assigned: Collection[Seat], times: Mapping[str, Mapping[str, str]], findings: Findings
) -> dict[Seat, int]:
    """The row of each seat. `times` has every known pairing, with its row of the assignments if any."""
    known = {name.casefold(): name for name in times}
    flown = defaultdict(set)
    for pairing, crew in assigned:
        flown[crew].add(pairing)
    shown: dict[Seat, int] = {}
    for crew, rows in view.rows.items():
        # Longest first, and whole, since an id may hold a separator.
        labels = "|".join(map(re.escape, sorted({*flown[crew], *_ACTIVITIES}, key=len, reverse=True)))
        expected = re.compile(rf"(?<![^{_SEPARATORS}])(?:{labels})(?![^{_SEPARATORS}])")
        for number, cells in rows:
            for column in filter(cells.get, view.columns):
                names = [name for name in expected.findall(cells[column]) if name in flown[crew]]
                for word in _words(expected.sub("", cells[column]), known):
                    if word.casefold() in known:
                        names.append(word if word in times else known[word.casefold()])
                    else:
                        findings.warn(view.place, number, f"{word!r} is no known pairing, and is ignored")
                for name in names:
                    shown[name, crew] = number
                    if view.days and not touches(times[name], (column,)):
                        cause = (
                            f"{name} stands on a day that it does not fly; a roster cannot change its dates"
                        )
                        findings.warn(view.place, number, cause)
    return shown


def _words(text: str, known: Collection[str]) -> Iterator[str]:
    """Words that together make an id stay together."""
    words, at = list(_WORD.finditer(text)), 0
    while at < len(words):
        runs = [text[words[at].start() : last.end()] for last in words[at : at + _MOST_WORDS]]
        more = max((count for count, run in enumerate(runs) if run.casefold() in known), default=0)
        yield runs[more]
        at += more + 1


def touches(times: Mapping[str, str], days: Collection[str]) -> bool:
    """A pairing outside the month has no cell. The sheet's own times tell, as the data may be newer."""
    try:
        start, end = (parse_moment(times.get(edge, "")).replace(tzinfo=None) for edge in ("start", "end"))
    except ValueError:
        return True
    last = min(end - timedelta(minutes=1) - start.replace(hour=0, minute=0), _LONGEST).days
    return any(f"{start + timedelta(days=day):%a %d %b}".lower() in days for day in range(last + 1))
