"""Hand edits in a result's workbook, which shows one roster three times: assignments, month and lines."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from fairline.files.fingerprint import PROPERTY, fingerprint
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.ids import restore_ids
from fairline.files.parsing.table import Row, Table
from fairline.files.parsing.workbook import Workbook
from fairline.files.readers.sheet_views import Seat, View, read_view, seats_shown, touches
from fairline_model.instance import Instance
from fairline_model.line_audit import examine_line

Seats = frozenset[Seat]
Trips = Mapping[str, Mapping[str, str]]  # By pairing, its row of the assignments.

_ASSIGNMENTS = "assignments"
_MOST_NAMED = 10
_GROUPING = re.compile(r"[,.\s'](?=\d{3}$)")  # Of thousands.
_REMEDY = "make the sheets agree, or edit only the sheet assignments and delete the sheets month and lines"


def read_edits(book: Workbook, table: Table, instance: Instance | None, findings: Findings) -> None:
    """Make the table of assignments hold the edited roster, if the other sheets still show the original.

    Where the sheets disagree and the edit cannot be told, each difference is a fault.
    """
    views = [view for name in ("lines", "month") if (view := read_view(book, name))]
    if not views or not table.whole or not {"pairing", "crew"} <= table.columns:
        return
    restore_ids(table, "crew", {crew for view in views for crew in view.rows if crew}, findings)
    trips: dict[str, Mapping[str, str]] = {each.id: {} for each in instance.pairings} if instance else {}
    trips |= {row.cells["pairing"]: row.cells for row in table.rows if row.cells["pairing"]}
    pairs = zip(table.column("pairing"), table.column("crew"), strict=True)
    assigned = frozenset(seat for seat in pairs if all(seat))
    shown = {view.name: seats_shown(view, assigned, trips, findings) for view in views}
    findings.warnings[:] = dict.fromkeys(findings.warnings)

    rosters = {_ASSIGNMENTS: assigned}
    for view in views:
        seats = frozenset(shown[view.name])
        rosters[view.name] = _with_other_months(seats, view, rosters.values(), trips) if view.days else seats
    if len(versions := set(rosters.values())) == 1:
        return
    original = _original(book, versions, views[0], trips, instance) if len(versions) == 2 else None
    if original is not None:
        (edit,) = versions - {original}
        # A row that was deleted, or has lost its member, says nothing about who flies.
        crews = {crew for _, crew in edit ^ original}
        if edit == assigned or (
            "" not in crews and all(crews <= view.rows.keys() for view in views if rosters[view.name] == edit)
        ):
            findings.warn(book.path, None, _account(rosters, original, edit))
            _reseat(table, assigned, edit)
            return
    for view in views:
        _refuse(view, shown[view.name], rosters[view.name], assigned, findings)
    findings.fault(book.path, None, f"the sheets disagree, and the edit cannot be told; {_REMEDY}")


def _with_other_months(seats: Seats, view: View, others: Collection[Seats], trips: Trips) -> Seats:
    """A calendar has no cell for a pairing outside its days, so another sheet speaks for those."""
    days, listed = set(view.days), {pairing for pairing, _ in seats}
    unseen = {name for name, times in trips.items() if name not in listed and not touches(times, days)}
    whole = [seats | {seat for seat in other if seat[0] in unseen} for other in others]
    return next((each for each in whole if each in others), whole[0])


def _original(
    book: Workbook, versions: Collection[Seats], lines: View, trips: Trips, instance: Instance | None
) -> Seats | None:
    """The one of two that was written: by the fingerprint or, without one, by the totals in `lines`."""
    if written := book.custom_property(PROPERTY):
        return next((each for each in versions if fingerprint(each) == written), None)
    first, second = versions
    flown = {version: _grouped((crew, pairing) for pairing, crew in version) for version in versions}
    favoured = set()
    for crew in {crew for _, crew in first ^ second} & lines.rows.keys():
        totals = lines.rows[crew][0][1]
        fits = {each: _fit(totals, crew, flown[each][crew], trips, instance) for each in versions}
        if fits[first] != fits[second]:
            favoured.add(max(fits, key=fits.__getitem__))
    return favoured.pop() if len(favoured) == 1 else None


def _fit(
    totals: Mapping[str, str], crew: str, names: Sequence[str], trips: Trips, instance: Instance | None
) -> int:
    """1 if these pairings give the member's credit, and 2 if they give the days off as well."""
    credits = [_GROUPING.sub("", row.get("credit", "")) for row in (totals, *(trips[name] for name in names))]
    if instance and crew in instance.members:
        flying = [pairing for pairing in instance.pairings if pairing.id in names]
        line = examine_line(instance, instance.members[crew], flying, instance.activities_of(crew)).line
        if len(flying) == len(names) and str(line.credit) == credits[0]:
            return 1 + (str(line.days_off) == totals.get("days_off"))
    # The data may be newer than the workbook, whose own credits add up for a member without activities.
    return all(map(str.isdecimal, credits)) and int(credits[0]) == sum(map(int, credits[1:]))


def _account(rosters: Mapping[str, Seats], original: Seats, edit: Seats) -> str:
    edited, stale = (
        " and ".join(name for name, seats in rosters.items() if seats == each) for each in (edit, original)
    )
    left, joined = _grouped(original - edit), _grouped(edit - original)
    moves = [
        f"{name} from {' and '.join(left[name]) or 'nobody'} to {' and '.join(joined[name]) or 'nobody'}"
        for name in sorted({*left, *joined})
    ]
    more = f" and {len(moves) - _MOST_NAMED} more" if len(moves) > _MOST_NAMED else ""
    return (
        f"the sheets disagree; the edit in {edited} is read ({', '.join(moves[:_MOST_NAMED])}{more}); "
        f"out of date: {stale}"
    )


def _reseat(table: Table, assigned: Seats, edit: Seats) -> None:
    """A newcomer takes a seat that is free, or else one more, which the audit then finds."""
    joined, gone = _grouped(edit - assigned), assigned - edit
    for row in table.rows:
        pairing, crew = row.cells["pairing"], row.cells["crew"]
        if not crew or (pairing, crew) in gone:
            row.cells["crew"] = joined[pairing].pop(0) if joined[pairing] else ""
    blank, number = dict.fromkeys(table.columns, ""), table.rows[-1].number if table.rows else 1
    for pairing, crews in joined.items():
        table.rows += [Row(number, {**blank, "pairing": pairing, "crew": crew}, False) for crew in crews]


def _refuse(view: View, rows: Mapping[Seat, int], seats: Seats, assigned: Seats, findings: Findings) -> None:
    for pairing, crew in sorted(rows.keys() - assigned):
        cause = f"{crew or 'a row with no member'} has {pairing} here, but not in assignments"
        findings.fault(view.place, rows[pairing, crew], f"the sheets disagree: {cause}")
    for pairing, crew in sorted(assigned - seats):
        number = view.rows[crew][0][0] if crew in view.rows else None
        cause = f"{crew} has {pairing} in assignments, but not here"
        findings.fault(view.place, number, f"the sheets disagree: {cause}")


def _grouped(pairs: Iterable[tuple[str, str]]) -> defaultdict[str, list[str]]:
    groups = defaultdict(list)
    for key, value in sorted(pairs):
        groups[key].append(value)
    return groups
