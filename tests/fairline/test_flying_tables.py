"""Reading and writing legs, history, limits and the rules that go with them."""

import csv
from dataclasses import fields, replace
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from fairline.files.readers.instance import read_instance
from fairline.files.tables import FORMATS, TITLES
from fairline.files.writers.instance import write_instance
from fairline_model.instance import Instance
from fairline_model.records import Leg, Limit, PastDuty, Regulation
from tests.fairline.folders import ACTIVITIES, PAIRINGS, RULES, run, week

MONTH = {
    "rules": RULES
    + 'regulation = "far117"\nholidays = [2000-01-01, 2000-01-06]\nmin_days_off_together = 2\n'
    + 'min_layover = "9:00"\nbriefing = 45\ndebriefing = 30\n',
    "pairings": """id,start,end,credit,rest_after,standby
T1,2000-01-01 08:00,2000-01-01 16:00,300,14:30,
T2,2000-01-04 08:00,2000-01-04 18:00,400,,1.5
""",
    "legs": """pairing,flight,from,to,start,end,deadhead,report,release
T1,007,YUL,YYZ,2000-01-01 09:00,2000-01-01 11:00,,2000-01-01 08:00,
T1,8,YYZ,YUL,2000-01-01 13:00,2000-01-01 15:45,yes,,2000-01-01 16:00
T2,9,YUL,YUL,2000-01-04 09:00,2000-01-04 17:00,,,
""",
    "history": "crew,start,end,block\nann,1999-12-28 08:00,1999-12-28 18:00,6:30\n",
    "limits": """measure,most,window,least,crew,name
block,30:00,168h,,,Weekly block
standby,2.5,,,ann,
credit,,,300,,
""",
}


def month(parent, stem="rules", old="", new=""):
    assert old in MONTH[stem]
    return week(parent, **{**MONTH, stem: MONTH[stem].replace(old, new, 1)})


@pytest.fixture
def clean(tmp_path_factory):
    instance, warnings = read_instance(month(tmp_path_factory.mktemp("clean")))
    assert warnings == []
    return instance


def test_every_table_of_an_instance_has_a_format():
    assert set(FORMATS) == {field.name for field in fields(Instance)} - {"rules"}


def test_every_value_is_read_and_survives_writing(clean, tmp_path):
    def at(hour, minute=0):
        return datetime(2000, 1, 1, hour, minute)

    rules = clean.rules
    assert (rules.regulation, rules.holidays) == (Regulation.FAR117, (date(2000, 1, 1), date(2000, 1, 6)))
    assert (rules.min_days_off_together, rules.min_layover, rules.briefing, rules.debriefing) == (
        2,
        540,
        45,
        30,
    )
    assert [(each.rest_after, each.amounts) for each in clean.pairings] == [
        (870, {"standby": 0}),
        (0, {"standby": 1.5}),
    ]
    assert clean.legs[:2] == (
        Leg("T1", "007", "YUL", "YYZ", at(9), at(11), False, at(8), None),
        Leg("T1", "8", "YYZ", "YUL", at(13), at(15, 45), True, None, at(16)),
    )
    assert clean.history == (PastDuty("ann", datetime(1999, 12, 28, 8), datetime(1999, 12, 28, 18), 390),)
    assert clean.limits == (
        Limit("block", 1800, "168h", name="Weekly block"),
        Limit("standby", 2.5, crew="ann"),
        Limit("credit", least=300),
    )
    write_instance(clean, tmp_path)
    assert read_instance(tmp_path) == (clean, [])


@pytest.mark.parametrize("amount", [1.125, -0.5, 0.000001, 1000.0])
def test_an_amount_is_written_so_that_it_has_one_reading(clean, tmp_path, amount):
    pairings = [replace(each, amounts={"Long haul": amount}) for each in clean.pairings]
    instance = replace(clean, pairings=pairings, limits=[Limit("Long haul", amount)])
    write_instance(instance, tmp_path)
    assert read_instance(tmp_path) == (instance, [])


def test_writing_over_a_month_leaves_none_of_its_tables(tmp_path, tmp_path_factory):
    folder, (plain, _) = month(tmp_path), read_instance(week(tmp_path_factory.mktemp("plain")))
    write_instance(plain, folder)
    assert {path.name for path in folder.iterdir()} == {"rules.toml", "pairings.csv", "crew.csv"}


def test_a_table_with_only_its_header_is_empty(tmp_path):
    headers = {stem: MONTH[stem].splitlines()[0] for stem in ("legs", "history", "limits")}
    instance, warnings = read_instance(week(tmp_path, **headers))
    assert (instance.legs, instance.history, instance.limits, warnings) == ((), (), (), [])


@pytest.mark.parametrize(
    ("stem", "old", "new"),
    [
        ("rules", "far117", "FAR 117"),
        ("rules", "[2000-01-01, 2000-01-06]", '["2000-01-01", "6 Jan 2000"]'),
        ("rules", "[2000-01-01, 2000-01-06]", '"2000-01-01, 2000-01-06"'),
        ("rules", "[2000-01-01, 2000-01-06]", '"2000-01-01 2000-01-06"'),
        ("rules", "days = 7\n", 'days = 7\ncredit_unit = "minutes"\n'),
        ("pairings", "standby", "Standby"),
        ("pairings", "1.5", '"1,5"'),
        ("legs", "yes", "TRUE"),
        ("legs", "11:00,,", "11:00,no,"),
        ("history", "1999-12-28 08:00", "28/12/1999 8:00 AM"),
        ("history", "6:30", "390"),
        ("limits", "block,30:00,168h", "Block,30 h,168 hours"),
    ],
)
def test_other_spellings_read_alike(clean, tmp_path, stem, old, new):
    assert read_instance(month(tmp_path, stem, old, new)) == (clean, [])


def test_old_history_does_not_prove_the_order_of_day_and_month(tmp_path):
    folder = week(tmp_path, history="crew,start,end,block\nann,12/10/1999 08:00,12/10/1999 18:00,390\n")
    assert "leaves the order of day and month open" in run("check", folder).stderr


def test_the_template_takes_them_all_in_typed_cells(clean, tmp_path):
    path = tmp_path / "month.xlsx"
    run("template", path)
    book = openpyxl.load_workbook(path)
    typed = {"6:30": time(6, 30), "30:00": timedelta(hours=30), "yes": True, "1.5": 1.5, "": None}
    book["pairings"].cell(1, book["pairings"].max_column + 1, "standby")
    for name in FORMATS:
        sheet = book[TITLES[name]]
        sheet.delete_rows(2, sheet.max_row)
        headings = [cell.value for cell in sheet[1]]
        text = {"crew": "id\nann\nbob", **MONTH}.get(name, "")
        for row, cells in enumerate(csv.DictReader(text.splitlines()), 2):
            for heading, cell in cells.items():
                value = datetime.fromisoformat(cell) if len(cell) == 16 else typed.get(cell, cell)
                sheet.cell(row, headings.index(heading) + 1, value)
    stated = {**vars(clean.rules), "regulation": "far117", "holidays": "2000-01-01; 2000-01-06"}
    for name, value, _ in book["rules"].iter_rows(min_row=2):
        value.value = stated.get(name.value)
    book.save(path)
    assert read_instance(path) == (clean, [])


@pytest.mark.parametrize(
    ("stem", "old", "new", "error"),
    [
        (
            "legs",
            "04 17:00",
            "04 18:01",
            "legs.csv, row 4: this leg from 2000-01-04 09:00 to 2000-01-04 18:01 lies",
        ),
        ("legs", "01 13:00", "01 10:59", "legs.csv, row 3: this leg of 'T1' overlaps"),
        (
            "legs",
            ",2000-01-01 16:00",
            ",",
            "legs.csv, row 3: the report 2000-01-01 08:00 of 'T1' has no release",
        ),
        ("legs", "2000-01-01 08:00", "soon", "legs.csv, row 2: the report 'soon' is not a time"),
        ("legs", "T2,9", "T9,9", "legs.csv, row 4: unknown pairing 'T9'"),
        ("legs", "yes", "maybe", "legs.csv, row 3: the deadhead 'maybe' is not yes or no"),
        ("legs", "pairing,", "trip,", "legs.csv, row 1: the column 'pairing' is missing"),
        ("legs", "T1,8,", 'T1,"8,', "legs.csv, row 3: a quote is misplaced"),
        ("legs", MONTH["legs"], "", "legs.csv: the file is empty"),
        ("history", "ann", "amy", "history.csv, row 2: unknown crew member 'amy'"),
        ("history", "6:30", "6.5", "history.csv, row 2: the block '6.5' is not whole minutes"),
        ("limits", "block,30:00", "blok,1800", "limits.csv, row 2: unknown measure 'blok'"),
        ("limits", "168h", "1 week", "limits.csv, row 2: the window '1 week' is not hours such as 168h"),
        ("limits", "168h", "168", "limits.csv, row 2: the window '168' is not hours such as 168h"),
        ("limits", "2.5", "2:30", "limits.csv, row 3: the most '2:30' is not a number"),
        ("limits", ",300", ",lots", "limits.csv, row 4: the least 'lots' is not whole minutes"),
        ("pairings", "1.5", "yes", "pairings.csv, row 3: the standby 'yes' is not a number"),
        ("pairings", "1.5", "1.500", "pairings.csv, row 3: the standby '1.500' could be thousands"),
        ("pairings", "04 08:00", "04 8 o'clock", "pairings.csv, row 3: the start"),
        ("rules", "far117", "far121", "rules.toml, row 5: regulation must be far117 or easa"),
        ("rules", "2000-01-06]", '"Easter"]', "rules.toml, row 6: holidays must be a list of dates"),
    ],
)
def test_bad_input_exits_2_with_one_file_row_and_cause(tmp_path, stem, old, new, error):
    folder = month(tmp_path, stem, old, new)
    done = run("check", folder)
    (fault,) = (line for line in done.stderr.splitlines() if line.startswith("error"))
    assert (done.exit_code, f"{folder}/{error}" in fault) == (2, True), fault


@pytest.mark.parametrize("legs", [None, MONTH["legs"].splitlines()[0]])
def test_a_regulation_or_a_measure_of_legs_needs_legs(tmp_path, legs):
    done = run("solve", week(tmp_path, **{**MONTH, "legs": legs}), "--out", tmp_path / "out")
    assert done.exit_code == 2
    assert "rules.toml, row 5: the regulation far117 needs legs" in done.stderr
    assert "limits.csv, row 2: the measure block needs legs" in done.stderr


@pytest.mark.parametrize(
    ("stem", "old", "new", "cause"),
    [
        ("legs", MONTH["legs"].splitlines()[-1], "", "pairings.csv, row 3: this pairing has no legs"),
        (
            "history",
            "1999-12-28 18:00",
            "2000-01-01 00:01",
            "row 2: this duty period reaches into the horizon",
        ),
        ("history", "6:30", "", "history.csv, row 2: the block is empty"),
        ("history", "6:30", "7", "history.csv, row 2: block is read as minutes"),
        ("limits", "30:00", "30", "limits.csv, row 2: the most is read as 30 minutes"),
        ("limits", "standby,2.5,,,ann,\n", "", "the column 'standby' is ignored"),
        ("pairings", "14:30", "14", "pairings.csv, row 2: the rest_after is read as 14 minutes"),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, stem, old, new, cause):
    (warning,) = read_instance(month(tmp_path, stem, old, new))[1]
    assert cause in warning


def test_history_inside_a_carry_in_or_up_to_the_start_gets_no_warning(tmp_path):
    folder = week(
        tmp_path,
        pairings=PAIRINGS,
        activities=ACTIVITIES + "ann,carry_in,2000-01-01 00:00,2000-01-01 06:00,200\n",
        history="crew,start,end,block\n"
        "ann,1999-12-31 22:00,2000-01-01 06:00,300\nbob,1999-12-31 16:00,2000-01-01 00:00,300\n",
    )
    assert read_instance(folder)[1] == []
