"""Reading assignments from a CSV file or a workbook."""

from collections.abc import Collection
from pathlib import Path

from fairline.files.errors import refusal
from fairline.files.parsing.csv_grid import csv_grid
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.size_limits import read_bytes
from fairline.files.parsing.table import Table, read_table
from fairline.files.parsing.text import WORKBOOK_SIGNATURES
from fairline.files.parsing.workbook import Workbook
from fairline.files.readers.sheet_edits import read_edits
from fairline.files.readers.undated_rosters import match_pairings
from fairline_model.instance import Instance
from fairline_model.roster import Assignment, Roster

_COLUMNS = ("pairing", "crew")
_SHEET = "assignments"


def read_roster(path: Path, instance: Instance | None) -> tuple[Roster, list[str]]:
    """The roster and any warnings. With an instance, an id that it lacks is a fault."""
    return _read(path, instance, strangers_allowed=instance is None)


def read_published(path: Path, instance: Instance | None = None) -> tuple[Roster, list[str]]:
    """A roster made before the data changed, so it may name pairings and members that are gone.

    The instance serves only to recognise ids and hand edits.
    """
    return _read(path, instance, strangers_allowed=True)


def _read(path: Path, instance: Instance | None, *, strangers_allowed: bool) -> tuple[Roster, list[str]]:
    findings = Findings()
    pairings = {pairing.id for pairing in instance.pairings} if instance else set()
    members = {member.id for member in instance.crew} if instance else set()
    table = _table(path, instance, pairings | members, findings)
    if instance:
        match_pairings(table, instance, findings)
    restore_ids(table, "crew", members, findings)
    checked = table.whole and not strangers_allowed
    roster = []
    for row in table.rows:
        if row.ragged:
            continue
        pairing, crew = row.cells.get("pairing"), row.cells.get("crew")
        if pairing == "":
            findings.fault(table.path, row.number, "the pairing is empty")
        if checked and pairing and pairing not in pairings:
            findings.fault(table.path, row.number, f"unknown pairing {pairing!r}")
        if checked and crew and crew not in members:
            findings.fault(table.path, row.number, f"unknown crew member {crew!r}")
        roster.append(Assignment(pairing or "", crew or None))
    return tuple(roster), findings.conclude()


def _table(path: Path, instance: Instance | None, ids: Collection[str], findings: Findings) -> Table:
    content = read_bytes(path)
    if not content.startswith(WORKBOOK_SIGNATURES):
        return read_table(csv_grid(path, None, ids, content), _COLUMNS, ("rank",), findings)
    book = Workbook(path, content)
    visible = [title for title in book.titles if not book.is_hidden(title)]
    title = book.find(_SHEET) or (visible[0] if len(visible) == 1 else None)
    if title is None:
        raise refusal(path, None, f"no sheet is named {_SHEET!r}; the workbook has {visible}")
    table = read_table(book.grid(title, ids), _COLUMNS, (), findings, foreign=True)
    timed = read_table(book.grid(title, ids), _COLUMNS, ("start", "end", "credit"), Findings(), foreign=True)
    if table.whole and timed.whole and len(timed.rows) == len(table.rows):
        table = timed
    if book.find(_SHEET):
        read_edits(book, table, instance, findings)
    return table
