"""What bids name in other tables, the column of seniority, and warnings about bids."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from fairline.files.parsing.cells import keyword
from fairline.files.parsing.export_columns import lines_to_add
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.table import Row, Table
from fairline.files.readers.suspect_flying import RowWarnings
from fairline_model.idle_bids import idle_bids
from fairline_model.instance import Instance
from fairline_model.records import BidPolicy, Rules, Wish

_NAMED_IN = {Wish.PAIRING: ("pairings", "id"), Wish.FLIGHT: ("legs", "flight"), Wish.LAYOVER: ("legs", "to")}
_SHOWN_OF_A_KIND = 3
_OF_DATES = re.compile(
    r"(?:(?:start|end|first|last|from|to)_?)?(?:date|day)|(?:date_)?(?:from|to)|until|begin"
)


def needs_seniority(rules: Rules, bases: Table) -> bool:
    return BidPolicy.SENIORITY in (rules.bid_policy, *map(keyword, bases.column("bid_policy")))


def refuse_unread_dates(bids: Table, findings: Findings) -> None:
    """Dates under another heading would leave each bid to stand for the whole month."""
    if not bids.header:
        return
    unread = (
        heading
        for at, heading in enumerate(bids.header.cells)
        if at not in bids.positions.values() and _OF_DATES.fullmatch(keyword(heading))
    )
    missing = [name for name in ("start", "end") if name not in bids.columns]
    if lines := [
        f"columns.bids.{name} = {json.dumps(each)}" for name, each in zip(missing, unread, strict=False)
    ]:
        cause = (
            f"a column of dates is not read, and a bid's dates are its start and end; {lines_to_add(lines)}"
        )
        findings.fault(bids.path, bids.header.number, cause)


def respell_values(tables: Mapping[str, Table], findings: Findings) -> None:
    """Pairings, flights and airports as the month spells them, where only capitals or zeros differ."""
    bids = tables["bids"]
    if not bids.columns.issuperset(("wish", "value")):
        return
    wishes = {text: keyword(text) for text in set(bids.column("wish"))}
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in bids.rows:
        rows[wishes[row.cells["wish"]]].append(row)
    for wish, (table, column) in _NAMED_IN.items():
        names = set(tables[table].column(column)) if rows[wish] else set()
        restore_ids(replace(bids, rows=rows[wish]), "value", names, findings)
        spellings = defaultdict(list)
        for name in names:
            spellings[name.casefold()].append(name)
        for row in rows[wish]:
            if (value := row.cells["value"]) not in names and len(found := spellings[value.casefold()]) == 1:
                row.cells["value"] = found[0]


def bids_in_vain(instance: Instance) -> RowWarnings:
    """The first few of each kind, and a count of the rest."""
    kinds = defaultdict(list)
    for idle in idle_bids(instance):
        kinds[idle.kind].append(idle)
    for found in kinds.values():
        *first, last = found[:_SHOWN_OF_A_KIND]
        yield from ((idle.position, idle.cause) for idle in first)
        more = len(found) - _SHOWN_OF_A_KIND
        yield last.position, last.cause + (f" (more rows like it: {more:,})" if more > 0 else "")
