"""Ids for pairings whose number flies on several dates.

A setting dates every id or none. Dating only the repeated ones would rename a pairing whenever another date
of its number came or went.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from fairline.files.parsing.export_columns import lines_to_add
from fairline.files.parsing.findings import Findings
from fairline.files.readers.records import Records
from fairline.files.tables import Parser
from fairline_model.records import Bid, Pairing, Wish


def refuse_repeats(pairings: Records[Pairing], findings: Findings) -> None:
    """One fault for all numbers that fly on several dates. The model finds any other repeat."""
    first: dict[str, Pairing] = {}
    repeats = [
        index
        for index, pairing in enumerate(pairings.records)
        if pairing.id
        and not {(index, "id"), (index, "start")} & pairings.unread
        and first.setdefault(pairing.id, pairing).start.date() != pairing.start.date()
    ]
    if repeats:
        pairings.unread.update((index, "id") for index in repeats)
        cause = f"the id {pairings.records[repeats[0]].id!r} is repeated (rows: {len(repeats)})"
        remedy = "if each date is a pairing of its own, " + lines_to_add(['pairing_ids = "dated"'])
        findings.fault(pairings.table.path, pairings.table.rows[repeats[0]].number, f"{cause}; {remedy}")


def date_pairings(pairings: Records[Pairing]) -> dict[str, list[Pairing]]:
    """Add its date to each id, and return the pairings of each number."""
    numbered = defaultdict(list)
    for index, pairing in enumerate(pairings.records):
        if pairing.id:
            suffix = f"@{pairing.start.date()}"
            number = pairing.id.removesuffix(suffix)
            pairings.records[index] = replace(pairing, id=number + suffix)
            numbered[number].append(pairings.records[index])
    return numbered


def date_references(
    rows: Records[Any], numbered: Mapping[str, list[Pairing]], parse_day: Parser, findings: Findings
) -> None:
    """Give a pin or a leg that has only a number the pairing that its date or its times single out."""
    for index, (row, record) in enumerate(zip(rows.table.rows, rows.records, strict=True)):
        if not (candidates := numbered.get(record.pairing)):
            continue
        fitting = candidates
        if text := row.cells.get("date"):
            try:
                day: Any = parse_day(text)
            except ValueError as error:
                findings.fault(rows.table.path, row.number, f"the date {text!r} {error}")
                rows.unread.add((index, "pairing"))
                continue
            fitting = [each for each in candidates if each.start.date() == day.date()]
        elif len(candidates) > 1 and hasattr(record, "start"):
            fitting = [each for each in candidates if _holds(each, record)]
        if len(fitting) == 1:
            rows.records[index] = replace(record, pairing=fitting[0].id)
        else:
            ids = " or ".join(each.id for each in (fitting or candidates)[:3])
            cause = (
                f"the pairing {record.pairing!r} fits {len(fitting)} of its dates; write an id such as {ids}"
            )
            findings.fault(rows.table.path, row.number, cause)
            rows.unread.add((index, "pairing"))


def date_bids(bids: Records[Bid], numbered: Mapping[str, list[Pairing]], findings: Findings) -> None:
    """Give a bid for a plain number the pairing that it alone, or with the bid's dates, singles out."""
    for index, bid in enumerate(bids.records):
        if bid.wish != Wish.PAIRING or not (candidates := numbered.get(bid.value)):
            continue
        first, last = bid.start or date.min, bid.end or date.max
        ids = [each.id for each in candidates if first <= each.start.date() <= last]
        if len(ids) > 1:
            cause = f"the pairing {bid.value!r} fits {len(ids)} of its dates; write an id such as "
            findings.fault(bids.table.path, bids.table.rows[index].number, cause + " or ".join(ids[:3]))
        else:  # Where none fits, a warning says that the dates are why.
            bids.records[index] = replace(bid, value=ids[0] if ids else candidates[0].id)


def _holds(pairing: Pairing, leg: Any) -> bool:
    start, departure, end = (each.replace(tzinfo=None) for each in (pairing.start, leg.start, pairing.end))
    return bool(start <= departure < end)
