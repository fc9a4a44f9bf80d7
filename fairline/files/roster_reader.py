"""Reading an assignments file."""

from pathlib import Path

from fairline.files.findings import Findings
from fairline.files.table import read_table
from fairline_model.instance import Instance
from fairline_model.roster import Assignment, Roster


def read_roster(path: Path, instance: Instance | None) -> tuple[Roster, list[str]]:
    """The roster and any warnings. With an instance, an id that it lacks is a fault."""
    findings = Findings()
    table = read_table(path, ("pairing", "crew"), (), findings)
    pairings = {pairing.id for pairing in instance.pairings} if instance else None
    members = {member.id for member in instance.crew} if instance else None
    roster = []
    for row in table.rows:
        if row.ragged:
            continue
        pairing, crew = row.cells.get("pairing"), row.cells.get("crew")
        if pairing == "":
            findings.fault(path, row.number, "the pairing is empty")
        if pairing and pairings is not None and pairing not in pairings:
            findings.fault(path, row.number, f"unknown pairing {pairing!r}")
        if crew and members is not None and crew not in members:
            findings.fault(path, row.number, f"unknown crew member {crew!r}")
        roster.append(Assignment(pairing or "", crew or None))
    return tuple(roster), findings.conclude()


def read_published(path: Path) -> tuple[Roster, list[str]]:
    """A roster made before the data changed, so it may name pairings and members that are gone."""
    return read_roster(path, None)
