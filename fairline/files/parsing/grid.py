"""Rows of cells, as a text file or a sheet gives them, before any has a name."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fairline.files.errors import Place
from fairline.files.parsing.findings import Findings

HEADER_SEARCH_ROWS = 50


class Unreadable(str):
    """A cell that is a fault only if its column is read. `cause` ends a sentence about it."""

    cause: Callable[[], str]

    @classmethod
    def because(cls, shown: str, cause: Callable[[], str]) -> "Unreadable":
        cell = cls(shown)
        cell.cause = cause
        return cell


class GridRow(NamedTuple):
    """`cells` are tidied and end with the last that is not empty. `width` counts a text row's as written."""

    number: int
    cells: list[str]
    width: int | None = None


@dataclass(frozen=True)
class Grid:
    """`rows` takes the column names to look for. It yields the rows with content, or raises InputError.

    `known` holds the ids that the table may refer to.
    """

    place: Place
    rows: Callable[[Sequence[str], Findings], Iterator[GridRow]]
    known: Collection[str] = ()


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
