"""Rosters that were published before the month's pairings got dated ids."""

from collections import defaultdict
from contextlib import suppress

from fairline.files.parsing.findings import Findings
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.moments import parse_moment
from fairline.files.parsing.table import Table
from fairline_model.instance import Instance


def match_pairings(table: Table, instance: Instance, findings: Findings) -> None:
    """Give a plain number the dated id that it alone, or with the row's start, singles out."""
    ids, dated = {pairing.id for pairing in instance.pairings}, defaultdict(list)
    for pairing in instance.pairings:
        if (number := pairing.id.removesuffix(f"@{pairing.start.date()}")) not in ids:
            dated[number].append(pairing.id)
    restore_ids(table, "pairing", {*ids, *dated}, findings)
    matched = []
    for row in table.rows:
        if row.ragged or (number := row.cells.get("pairing", "")) not in dated:
            continue
        fitting = dated[number]
        with suppress(ValueError):
            fitting = [f"{number}@{parse_moment(row.cells.get('start', '')).date()}"]
        row.cells["pairing"] = fitting[0]
        if len(fitting) == 1:
            matched.append((row.number, f"the pairing {number!r} is read as {fitting[0]!r}"))
        else:
            cause = f"the pairing {number!r} flies on {len(fitting)} dates, and this month's ids are dated"
            findings.fault(table.path, row.number, f"{cause}; write {' or '.join(fitting[:3])}")
    if matched:
        findings.warn(table.path, matched[0][0], f"{matched[0][1]} (rows with plain ids: {len(matched)})")
