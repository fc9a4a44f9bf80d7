"""Workbooks as instances, as the template and as the published roster."""

import io
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter

from fairline import Assignment, InputError, Member, Result, Status, StopReason, audit, load_roster
from fairline.files.parsing.size_limits import MEBIBYTE, MOST_UNPACKED_BYTES
from fairline.files.readers.instance import read_instance
from fairline.files.writers.roster_workbook import roster_workbook
from fairline_model.changes import changes_between
from fairline_model.options import Options
from fairline_model.reason import Reason
from tests.fairline.folders import ACTIVITIES, PAIRINGS, run, week

CLEAN = {
    "pairings": PAIRINGS.replace("T", "10").replace("480", "1500"),
    "crew": "id,fte,qualifications\n007,0.75,a\n8,1,a\n",
    "activities": ACTIVITIES + "007,vacation,2000-01-02 00:00,2000-01-04 00:00,\n",
    "pins": "pairing,crew\n101,8\n",
}


@pytest.fixture
def book():
    """CLEAN, in the cells that a spreadsheet makes of what is typed."""
    sheets = {
        "Rules": [
            ["January"],
            ["Rule", "Value"],
            ["Start", date(2000, 1, 1)],
            ["days", 7.0],
            ["min credit", 0],
            ["min_days_off", "2"],
            ["min_rest", time(12)],
            ["max_credit", timedelta(hours=85)],
            ["timezone"],
        ],
        "Pairings": [
            [],
            [None, "ID", "Start", "End", "Credit", "note"],
            [None, 101, datetime(2000, 1, 1, 8), datetime(2000, 1, 1, 15, 59, 59, 998_000), time(5), "=A1"],
            [None, 102.0, datetime(2000, 1, 1, 20), datetime(2000, 1, 2), timedelta(minutes=200), "#N/A"],
            [None, "103", "2000-01-04 08:00", "2000-01-04 6:00 PM", 400],
            [None, 104, datetime(2000, 1, 6, 8), datetime(2000, 1, 6, 18), 1500 / 1440],
        ],
        "crew": [["id", "fte", "qualifications"], [7, 0.75, "a"], [8, 1]],
        "activities": [
            ["crew", "kind", "start", "end"],
            ["007", "Vacation", date(2000, 1, 2), date(2000, 1, 3)],
        ],
        "pins": [["pairing", "crew"], [101, 8]],
    }
    book = openpyxl.Workbook()
    book.active.sheet_state = "hidden"
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.active = 1
    book["Pairings"]["E6"].number_format = "h:mm"
    book["crew"]["A2"].number_format = "000"
    book["crew"]["B2"].number_format = "0%"
    book["crew"].merge_cells("C2:C3")
    return book


def saved(book, folder):
    book.save(folder / "month.xlsx")
    return folder / "month.xlsx"


def only_fault(path):
    with pytest.raises(InputError) as caught:
        read_instance(path)
    (fault,) = caught.value.faults
    return str(fault).removeprefix(str(path))


def test_typed_cells_give_the_folders_instance(book, tmp_path):
    assert read_instance(saved(book, tmp_path))[0] == read_instance(week(tmp_path, **CLEAN))[0]


def test_the_rules_values_are_under_their_heading(book, tmp_path):
    clean, _ = read_instance(saved(book, tmp_path))
    book["Rules"].insert_cols(2)
    assert read_instance(saved(book, tmp_path))[0] == clean


def test_a_midnight_that_is_shown_ends_the_day_before(book, tmp_path):
    book["activities"]["D2"].number_format = "yyyy-mm-dd hh:mm"
    assert read_instance(saved(book, tmp_path))[0].activities[0].end == datetime(2000, 1, 3)


def test_a_hidden_table_is_read_and_a_stray_sheet_is_mentioned(book, tmp_path):
    book["pins"].sheet_state = "hidden"
    book["activities"].title = "activites"
    instance, warnings = read_instance(saved(book, tmp_path))
    assert (len(instance.pins), len(instance.activities)) == (1, 0)
    assert "sheet pins: this sheet is hidden" in "".join(warnings)
    assert "'activites' is ignored; did you mean 'activities'?" in "".join(warnings)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "fault"),
    [
        ("crew", "B3", "=1/2", ", sheet crew, row 3: the fte '=1/2' is a formula with no saved value"),
        ("crew", "C2", "#REF!", ", sheet crew, row 2: the qualifications '#REF!' is a spreadsheet error"),
        ("Rules", "B4", "=3+4", ", sheet Rules, row 4: the days '=3+4' is a formula with no saved value"),
        ("Rules", "A7", "min_rset", ", sheet Rules, row 7: unknown rule 'min_rset'"),
        ("pins", "B2", 9, ", sheet pins, row 2: unknown crew member '9'"),
    ],
)
def test_a_fault_names_the_sheet_and_row(book, tmp_path, sheet, cell, value, fault):
    book[sheet][cell] = value
    assert only_fault(saved(book, tmp_path)).startswith(fault)


def test_a_formula_counts_by_its_saved_value_unless_that_is_a_placeholder(tmp_path):
    def write(*value):
        with xlsxwriter.Workbook(tmp_path / "month.xlsx") as book:
            rules = book.add_worksheet("rules")
            rules.write_row(0, 0, ["start", "days", "min_rest"])
            rules.write_row(1, 0, ["2000-01-01", 7])
            rules.write_formula(1, 2, "=10*60", None, *value)
            book.add_worksheet("pairings").write_row(0, 0, ["id", "start", "end", "credit"])
            book.add_worksheet("crew").write_column(0, 0, ["id", "ann"])
        return tmp_path / "month.xlsx"

    assert read_instance(write(600))[0].rules.min_rest == 600
    assert "no saved value" in only_fault(write())


def test_what_is_not_a_months_workbook_is_refused(book, tmp_path):
    del book["crew"]
    path = saved(book, tmp_path)
    assert "no sheet is named 'crew'" in only_fault(path)
    for content, cause in [
        (path.read_bytes()[:500], "not a sound .xlsx"),
        (b"\xd0\xcf\x11\xe0", "without a password"),
        (b"id\nann\n", "neither a folder nor a workbook"),
    ]:
        path.write_bytes(content)
        assert cause in only_fault(path)


def test_a_zip_bomb_is_refused_unopened(book, tmp_path):
    path = saved(book, tmp_path)
    archive = zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/padding.xml", "w") as padding:
        padding.writelines([bytes(MEBIBYTE)] * (MOST_UNPACKED_BYTES // MEBIBYTE))
    assert "unpacks to more than the limit of 512 MiB" in only_fault(path)


def test_the_template_is_a_month_with_a_legal_roster_and_is_never_replaced(tmp_path):
    path = tmp_path / "month.xlsx"
    assert run("template", path).exit_code == 0
    instance, warnings = read_instance(path)
    in_turn = [Assignment(trip.id, instance.crew[at % 2].id) for at, trip in enumerate(instance.pairings)]
    assert (audit(instance, in_turn).violations, warnings) == ((), [])
    path.write_bytes(b"mine")
    assert (run("template", path).exit_code, path.read_bytes()) == (2, b"mine")


def result_of(instance, roster, **more):
    return Result(
        status=Status.PARTIAL,
        stop_reason=StopReason.CONVERGED,
        roster=roster,
        audit=audit(instance, roster),
        options=Options(),
        seconds=1,
        **more,
    )


def test_the_roster_workbook_shows_lines_days_open_time_and_changes(tmp_path):
    instance, _ = read_instance(week(tmp_path, **CLEAN))
    roster = tuple(map(Assignment, ("101", "102", "103", "104"), ("8", None, "8", "007")))
    result = result_of(
        instance,
        roster,
        obstacles=(Reason(kind="busy", message="Nobody is free.", pairing="102"),),
        changes=changes_between([*roster, Assignment("999", "8")], roster),
    )
    book = openpyxl.load_workbook(io.BytesIO(roster_workbook(instance, result)))
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert list(rows) == ["lines", "assignments", "month", "uncovered", "changes", "ledger"]
    assert rows["lines"][1] == ("8", None, None, 700, timedelta(minutes=700), 5, "101 103")
    assert rows["month"][0] == ("007", None, None, "vacation", "vacation", None, None, "104", None)
    assert rows["uncovered"] == [
        ("102", None, datetime(2000, 1, 1, 20), datetime(2000, 1, 2), 200, 1, "Nobody is free.", None)
    ]
    assert rows["changes"][0][:4] == ("999", "cancelled", "8", None)


def test_ids_stay_text_in_the_roster_workbook_and_read_back(tmp_path):
    ids = [
        "=1+1",
        "'=1+1",
        "{=A1}",
        "@x",
        "007",
        "7",
        "#N/A",
        "<r>&</r>",
        "a\x01b",
        " a ",
        "mailto:x",
        "Total",
    ]
    month, _ = read_instance(week(tmp_path))
    trips = [replace(month.pairings[0], id=name) for name in ids]
    instance = replace(month, pairings=trips, crew=[Member(name, name=name) for name in ids])
    roster = tuple(map(Assignment, ids, ids))
    path = tmp_path / "roster.xlsx"
    path.write_bytes(roster_workbook(instance, result_of(instance, roster)))
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["lines", "assignments", "month", "ledger"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert load_roster(instance, path) == roster


def test_importing_fairline_loads_no_spreadsheet_library():
    code = "import sys, fairline; print({'openpyxl', 'xlsxwriter', 'charset_normalizer'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
