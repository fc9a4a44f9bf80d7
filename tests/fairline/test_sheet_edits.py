"""A result's workbook after hand edits, and rosters from before ids were dated."""

from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from fairline.files.errors import InputError
from fairline.files.readers.roster import read_published, read_roster
from fairline.files.writers.roster_workbook import roster_workbook
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.records import Member, Pairing, Rules
from fairline_model.result import Result, Status, StopReason
from fairline_model.roster import Assignment


def trip(name, day, month=1):
    return Pairing(name, datetime(2000, month, day, 8), datetime(2000, month, day, 20), 300)


TRIPS = [trip("T1", 2), trip("T 2", 5), trip("T3", 8), trip("T4", 1, month=2)]
MONTH = Instance(Rules(date(2000, 1, 1), 31, min_credit=0), TRIPS, [Member("ann"), Member("bob")])
FLOWN = {"T1": "ann", "T 2": "ann", "T3": "bob", "T4": "bob"}
SHEETS = ("assignments", "lines", "month")


def workbook(folder, edits, *, fingerprint=True):
    """`edits` has, by sheet, the new member of each pairing that is moved there."""
    roster = tuple(Assignment(*seat) for seat in FLOWN.items())
    found = {"roster": roster, "audit": audit(MONTH, roster), "options": Options(), "seconds": 0}
    result = Result(status=Status.COMPLETE, stop_reason=StopReason.CONVERGED, **found)
    file = folder / "roster.xlsx"
    file.write_bytes(roster_workbook(MONTH, result))
    book = openpyxl.load_workbook(file)
    for name, moves in edits.items():
        sheet, flown = book[name], FLOWN | moves
        for row, crew in enumerate(flown.values() if name == "assignments" else ("ann", "bob"), start=2):
            own = [each for each in TRIPS if flown[each.id] == crew]
            if name == "assignments":
                sheet.cell(row, 2).value = crew
            elif name == "lines":
                column = [cell.value for cell in sheet[1]].index("pairings") + 1
                sheet.cell(row, column).value = " ".join(each.id for each in own)
            else:
                for each in TRIPS[:3]:
                    sheet.cell(row, 2 + each.start.day).value = each.id if each in own else None
    if not fingerprint:
        book.custom_doc_props.props.clear()
    book.save(file)
    return file


@pytest.mark.parametrize("fingerprint", [True, False])
@pytest.mark.parametrize("move", [{"T 2": "bob"}, {"T1": None}])
@pytest.mark.parametrize("edited", [*zip(SHEETS), SHEETS[:2], SHEETS[1:], SHEETS[::2]])
def test_an_edit_is_read_from_whichever_sheets_have_it(tmp_path, edited, move, fingerprint):
    file = workbook(tmp_path, dict.fromkeys(edited, move), fingerprint=fingerprint)
    for roster, (warning,) in (read_roster(file, MONTH), read_published(file)):
        assert dict(roster) == FLOWN | move
        assert warning.endswith("out of date: " + " and ".join(name for name in SHEETS if name not in edited))


def test_a_move_outside_the_calendars_days_is_read(tmp_path):
    move = {"T4": "ann", "T3": "ann"}
    assert dict(read_roster(workbook(tmp_path, {"assignments": move}), MONTH)[0]) == FLOWN | move


def test_a_swap_that_keeps_every_total_needs_the_fingerprint(tmp_path):
    swap = {"T1": "bob", "T3": "ann"}
    assert dict(read_roster(workbook(tmp_path, {"month": swap}), MONTH)[0]) == FLOWN | swap
    with pytest.raises(InputError, match="sheet month, row 2: the sheets disagree: ann has T3 here"):
        read_roster(workbook(tmp_path, {"month": swap}, fingerprint=False), MONTH)


def test_different_edits_are_refused(tmp_path):
    with pytest.raises(InputError, match="bob has T1 in assignments, but not here"):
        read_roster(workbook(tmp_path, {"assignments": {"T1": "bob"}, "month": {"T3": "ann"}}), MONTH)


def test_a_deleted_row_empties_no_seat(tmp_path):
    book = openpyxl.load_workbook(file := workbook(tmp_path, {}))
    book["month"].delete_rows(2)
    book.save(file)
    with pytest.raises(InputError, match="ann has T1 in assignments, but not here"):
        read_published(file, MONTH)


def test_a_pairing_copied_to_a_second_member_is_not_legal(tmp_path):
    book = openpyxl.load_workbook(file := workbook(tmp_path, {}))
    book["month"].cell(3, 20).value = "T1"
    book.save(file)
    roster, warnings = read_roster(file, MONTH)
    assert not audit(MONTH, roster).legal
    assert "T1 stands on a day that it does not fly" in warnings[1]


def test_plain_ids_match_dated_ones_where_only_one_fits(tmp_path):
    dated = [replace(each, id=f"{each.id}@{each.start.date()}") for each in (*TRIPS, trip("T1", 20))]
    month, file = replace(MONTH, pairings=dated), tmp_path / "old.csv"
    assert read_published(workbook(tmp_path, {}), month)[0][0] == ("T1@2000-01-02", "ann")
    file.write_text("pairing,crew\nT3,bob\n")
    assert read_published(file, month)[0] == (("T3@2000-01-08", "bob"),)
    file.write_text("pairing,crew\nT1,ann\n")
    with pytest.raises(InputError, match="write T1@2000-01-02 or T1@2000-01-20"):
        read_published(file, month)
