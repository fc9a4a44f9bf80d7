"""Finding the id that a cell refers to, after a spreadsheet has had its way with it."""

from collections import defaultdict
from collections.abc import Iterable

from fairline.files.csv_text import unguard
from fairline.files.parsing.cells import tidy
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.table import Table


def restore_ids(table: Table, column: str, ids: Iterable[str], findings: Findings) -> None:
    """Replace each cell that is no id, but is what is left of exactly one, by that id."""
    known = set(ids)
    if known.issuperset(table.column(column)):
        return
    strangers = [row for row in table.rows if (cell := row.cells[column]) and cell not in known]
    originals = defaultdict(list)
    for original in known:
        originals[_remains(original)].append(original)
    unpadded = []
    for row in strangers:
        cell = row.cells[column]
        if len(matches := originals[_remains(cell)]) == 1:
            row.cells[column] = matches[0]
            if cell[0].isdecimal() and cell != tidy(matches[0]):
                unpadded.append((row.number, cell, matches[0]))
    if unpadded:
        number, cell, original = unpadded[0]
        cause = (
            f"the {column} {cell!r} is read as {original!r}, since spreadsheets turn such ids into numbers"
        )
        findings.warn(table.path, number, f"{cause} (rows: {len(unpadded)})")


def _remains(text: str) -> str:
    text = tidy(unguard(text))
    digits = text.removesuffix(".0")
    return (digits.lstrip("0") or "0") if digits.isdecimal() else text
