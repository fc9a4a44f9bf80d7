"""Carrying a week into the next one's folder or workbook, and the tables balance and ledger."""

import io
import zipfile
from datetime import datetime

import pytest
import xlsxwriter

import fairline
from fairline.files import carry_over
from fairline.files.readers.instance import read_instance
from fairline.files.writers.instance import write_instance
from tests.fairline.folders import PAIRINGS, RULES, contents, run, week

pytestmark = pytest.mark.filterwarnings("ignore::fairline.InputWarning")

LAST = "T5,2000-01-07 20:00,2000-01-08 10:00,500,1500\n"
FIRST = PAIRINGS.replace("\n", ",\n").replace("credit,", "credit,rest_after")
NEXT = "id,start,end,credit\nT1,2000-01-12 08:00,2000-01-12 16:00,300\n"
CARRY_IN = fairline.Activity("ann", "carry_in", datetime(2000, 1, 7, 20), datetime(2000, 1, 8, 10), 0, 1500)


@pytest.fixture
def carry(tmp_path):
    history = "crew,start,end,block\nbob,1999-12-30 08:00,1999-12-30 16:00,300\n"
    first = week(tmp_path, pairings=FIRST + LAST, history=history)

    def carry(into, last="ann", code=0):
        (first / "pairings.csv").write_text(FIRST + LAST * bool(last))
        roster = tmp_path / "roster.csv"
        roster.write_text("pairing,crew\nT1,ann\nT2,bob\nT3,ann\nT4,bob\n" + f"T5,{last}\n" * bool(last))
        result = run("carry-over", first, roster, "--into", into)
        assert result.exit_code == code, result.output
        return result

    return carry


def next_week(tmp_path, name="next", **changes):
    (tmp_path / name).mkdir()
    return week(tmp_path / name, **{"rules": RULES.replace("01-01", "01-08"), "pairings": NEXT, **changes})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_planners_rows_keep_their_form(carry, tmp_path, encoding):
    entered = 'Leave\r\nKind;Crew;Start;End;Note\r\nvacation;bob;13.01.2000;13.01.2000;"été;\r\nsea"'
    into = next_week(tmp_path, activities=entered.encode(encoding))
    carry(into)
    added = ";;\r\ncarry_in;ann;2000-01-07 20:00;2000-01-08 10:00;;0;1500\r\n"
    expected = entered.replace("Note", "Note;credit;rest_after") + added
    assert contents(into)["activities.csv"] == expected.encode(encoding)
    once = contents(into)
    assert "unchanged" in carry(into).stdout
    assert contents(into) == once


@pytest.mark.parametrize(
    "entered",
    [
        "crew,kind,date\nbob,vacation,2000-01-13\n",
        "crew,kind,start_date,end_date\nbob,vacation,2000-01-13,2000-01-13\n",
        "crew,kind,start_date,start_time,end_date,end_time\nbob,vacation,2000-01-13,0:00,2000-01-14,0:00\n",
    ],
)
def test_an_export_with_its_dates_apart_takes_the_rows(carry, tmp_path, entered):
    into = next_week(tmp_path, activities=entered)
    before = fairline.load(into).activities
    carry(into)
    assert fairline.load(into).activities == (*before, CARRY_IN)


@pytest.mark.parametrize("last", ["bob", ""])
def test_a_replan_replaces_only_the_earlier_carry_over(carry, tmp_path, last):
    own = "crew,kind,start,end,credit,rest_after\nann,carry_in,2000-01-07 01:00,2000-01-07 02:00,0,\n"
    again, fresh = (next_week(tmp_path, name, activities=own) for name in ("again", "fresh"))
    carry(again)
    carry(again, last)
    carry(fresh, last)
    assert contents(again) == contents(fresh)
    assert (again / "activities.csv").read_text().startswith(own)


def test_rows_carried_for_a_member_who_has_since_left_are_removed(carry, tmp_path):
    carry(into := next_week(tmp_path))
    (into / "crew.csv").write_text("id\nbob\n")
    assert run("check", into).exit_code == 2
    assert "nothing is carried for them: ann" in carry(into).stderr
    assert run("check", into).exit_code == 0


def test_a_row_that_the_roster_contradicts_is_kept_in_a_copy(carry, tmp_path):
    entered = "crew,measure,ahead\nann,credit,7\ncy,credit,9\n"
    into = next_week(tmp_path, crew="id\nann\nbob\ncy\n", ledger=entered)
    assert "ledger-1.csv" in carry(into).stderr
    assert (into / "kept" / "ledger-1.csv").read_text() == entered
    month = fairline.load(into)
    assert [month.ahead(name, "credit") for name in ("ann", "bob", "cy")] == [260, -260, 9]


def test_a_refusal_or_a_full_disk_changes_nothing(carry, tmp_path, monkeypatch):
    late = next_week(tmp_path, "late", rules=RULES.replace("01-01", "01-09"))
    assert "rules.toml, row 1: the next month starts on 2000-01-09" in carry(late, code=2).stderr
    into = next_week(tmp_path, activities="crew,kind,start,end,credit\n")
    before, overwrite = contents(into), carry_over.overwrite
    assert "not legal" in carry(into, "ann\nT5,bob", code=3).stderr

    def fill_up(file, content):
        if file.name == "ledger.csv":
            raise OSError("No space left on device")
        overwrite(file, content)

    monkeypatch.setattr(carry_over, "overwrite", fill_up)
    carry(into, code=1)
    assert contents(into) == before


def test_a_workbook_keeps_its_formulas_charts_and_other_sheets(carry, tmp_path):
    into = tmp_path / "next.xlsx"
    sheets = {
        "rules": [["start", "2000-01-08"], ["days", 7], ["min_credit", 0], ["min_days_off", 2]],
        "pairings": [line.split(",") for line in NEXT.splitlines()],
        "crew": [["id"], ["ann"], ["bob"]],
        "Activities": [["crew", "kind", "start", "end"], ["bob", "vacation", "2000-01-13", "2000-01-13"]],
    }
    with xlsxwriter.Workbook(into) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        book.get_worksheet_by_name("pairings").write_formula("D2", "=5*60", None, 300)
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=pairings!$D$2:$D$2"})
        sheet.insert_chart("J2", chart)
    before, (leave,) = zipfile.ZipFile(io.BytesIO(into.read_bytes())), fairline.load(into).activities
    carry(into, "bob")
    carry(into)
    once, (month, warnings) = into.read_bytes(), read_instance(into)
    assert (month.activities, len(month.history), month.ahead("ann", "credit")) == ((leave, CARRY_IN), 6, 260)
    assert not warnings
    after = zipfile.ZipFile(io.BytesIO(once))
    changed = {name.split("/")[-1] for name in before.namelist() if before.read(name) != after.read(name)}
    assert changed == {"[Content_Types].xml", "workbook.xml", "workbook.xml.rels", "sheet4.xml"}
    carry(into)
    assert into.read_bytes() == once


def test_python_gives_what_the_command_writes(carry, tmp_path):
    following = fairline.load(into := next_week(tmp_path))
    carry(into)
    first = fairline.load(tmp_path / "week")
    roster = fairline.load_roster(first, tmp_path / "roster.csv")
    assert fairline.carry_over(first, roster, following) == fairline.load(into)


@pytest.mark.parametrize(
    ("rows", "place", "cause"),
    [
        ("weekends,60", "balance.csv, row 2", "unknown measure 'weekends'"),
        ("days,-1", "balance.csv, row 2", "weight must be a number from 0"),
        ("days,1\nDays,2", "balance.csv, row 3", "is repeated"),
        ("nights,1", "balance.csv, row 2", "needs legs"),
        ("Standby,1", "pairings.csv, row 2", "'yes' is not a number"),
    ],
)
def test_a_bad_balance_names_its_file_row_and_cause(tmp_path, rows, place, cause):
    pairings = NEXT.replace("credit", "credit,standby").replace("300", "300,yes")
    result = run("check", next_week(tmp_path, pairings=pairings, balance=f"measure,weight\n{rows}\n"))
    assert result.exit_code == 2
    assert place in result.stderr and cause in result.stderr


@pytest.mark.parametrize("mark", ".,")
def test_a_ledgers_three_decimals_are_not_thousands(tmp_path, mark):
    rows = "ann;Credit;-12.345\nann;Days off;0.5\nbob;credit;-2:30\nbob;nights;1.250\ncy;credit;3\n"
    folder = week(tmp_path, ledger="crew;measure;ahead\n" + rows.replace(".", mark))
    month, warnings = read_instance(folder)
    assert [entry.ahead for entry in month.ledger] == [-12.345, 0.5, -150, 1.25, 3]
    assert ["'nights' is not balanced" in warnings[0], "'cy' is not in the crew" in warnings[1]] == [True] * 2
    write_instance(month, tmp_path / "copy")
    assert fairline.load(tmp_path / "copy") == month
