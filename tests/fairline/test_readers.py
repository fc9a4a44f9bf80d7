from datetime import date, datetime
from pathlib import Path

import pytest

from fairline import Activity, ActivityKind, InputError, Instance, Member, Pairing, Pin, Rules
from fairline.files.readers.instance import read_instance
from fairline.files.writers.instance import write_instance
from tests.fairline.folders import ACTIVITIES, EXAMPLE, PAIRINGS, RULES, week

VACATION = "ann,vacation,2000-01-02 00:00,2000-01-04 00:00,\n"


def faults(folder: Path) -> list[str]:
    with pytest.raises(InputError) as caught:
        read_instance(folder)
    return [str(fault).removeprefix(f"{folder}/") for fault in caught.value.faults]


def test_every_column_is_read_and_survives_writing(tmp_path):
    folder = week(
        tmp_path,
        rules=RULES + 'timezone = "America/Montreal"\nday_off_weight = 60.5\n',
        pairings="id,start,end,credit,base,crew_needed,requires\n"
        "=1,2000-01-01 08:00,2000-01-01 16:00,300,YUL,2,a b\n",
        crew='id,base,name,fte,qualifications\n007,YUL,"Côté, Zoé",75%,b a\n',
        activities=ACTIVITIES + "007,Day off,2000-01-03 00:00,2000-01-04 00:00,\n",
        pins="pairing,crew\n=1,007\n",
    )
    tags = frozenset("ab")
    expected = Instance(
        Rules(date(2000, 1, 1), 7, 0, min_days_off=2, day_off_weight=60.5, timezone="America/Montreal"),
        [Pairing("=1", datetime(2000, 1, 1, 8), datetime(2000, 1, 1, 16), 300, "YUL", 2, tags)],
        [Member("007", "YUL", "Côté, Zoé", 0.75, tags)],
        [Activity("007", ActivityKind.DAY_OFF, datetime(2000, 1, 3), datetime(2000, 1, 4))],
        [Pin("=1", "007")],
    )
    assert read_instance(folder) == (expected, [])
    write_instance(expected, tmp_path / "copy")
    assert read_instance(tmp_path / "copy") == (expected, [])


@pytest.mark.parametrize(
    "saved",
    [
        PAIRINGS.encode("utf-8-sig"),
        PAIRINGS.replace(",", "\t").encode("utf-16"),
        PAIRINGS.replace("\n", "\r\n"),
        PAIRINGS.replace("\n", "\r"),
        PAIRINGS.replace(",", ";"),
        "sep=;\n" + PAIRINGS.replace(",", ";"),
        PAIRINGS.replace(",", " , ").replace("\n", ",,\n\n"),
        PAIRINGS.replace("id,start,end,credit", "ID,Start,End,Credit"),
    ],
    ids=["bom", "utf-16 tabs", "crlf", "cr", "semicolons", "declared", "padding", "capitals"],
)
def test_a_spreadsheets_way_of_saving_changes_nothing(tmp_path, saved):
    folder = week(tmp_path)
    plain = read_instance(folder)
    (folder / "pairings.csv").write_bytes(saved.encode() if isinstance(saved, str) else saved)
    assert read_instance(folder) == plain


@pytest.mark.parametrize(
    ("stem", "content", "place", "cause"),
    [
        (
            "pairings",
            PAIRINGS.replace("credit", "credits"),
            ".csv, row 1",
            "'credit' is missing; is 'credits'",
        ),
        ("pairings", PAIRINGS.replace("01 16:00", "01 07:00"), ".csv, row 2", "is not after the start"),
        ("pairings", PAIRINGS.replace("T3", "\n\nT1"), ".csv, row 6", "'T1' is repeated"),
        ("pairings", PAIRINGS.replace("480", "1,480"), ".csv, row 5", "5 cells and the header 4"),
        ("pairings", PAIRINGS.replace("200\n", "\n"), ".csv, row 3", "the credit is empty"),
        ("pairings", PAIRINGS.replace("T2", '"T2'), ".csv, row 3", "never closed"),
        ("pairings", b"PK\x03\x04", ".csv", "a workbook"),
        ("pairings", "", ".csv", "the file is empty"),
        ("crew", None, ".csv", "does not exist"),
        ("crew", "id\nann\nhélène\n".encode("cp1252"), ".csv, row 3", 'set encoding = "cp1252"'),
        ("crew", 'id,name\nann,"Ann\nbob,Bob"\n', ".csv, row 2", "check its quotes"),
        ("crew", "id,fte,FTE\nann,1,0.5\n", ".csv, row 1", "'fte' is repeated"),
        ("activities", ACTIVITIES + VACATION.replace("ann", "cy"), ".csv, row 2", "unknown crew member 'cy'"),
        ("activities", ACTIVITIES + VACATION.replace("vacation", "leave"), ".csv, row 2", "is not one of"),
        ("pins", "pairing,crew\nT9,ann\n", ".csv, row 2", "unknown pairing 'T9'"),
        ("rules", RULES + "min_rset = 600\n", ".toml, row 5", "'min_rset'; did you mean 'min_rest'?"),
        ("rules", RULES + "min_rest = 12h\n", ".toml, row 5", "not valid TOML"),
        ("rules", RULES.replace("days = 7", "days = 0"), ".toml, row 2", "days must be a whole number"),
        ("rules", "days = 7\n", ".toml", "start is missing"),
        ("rules", "format_version = 2\n" + RULES, ".toml, row 1", "upgrade"),
    ],
)
def test_one_mistake_is_one_fault_with_its_file_and_row(tmp_path, stem, content, place, cause):
    (fault,) = faults(week(tmp_path, **{stem: content}))
    assert fault.startswith(f"{stem}{place}: ")
    assert cause in fault


def test_rows_that_name_members_are_not_blamed_for_an_unreadable_crew_file(tmp_path):
    (fault,) = faults(week(tmp_path, crew="who\nann\n", activities=ACTIVITIES + VACATION))
    assert fault.startswith("crew.csv, row 1: the column 'id' is missing")


@pytest.mark.parametrize(
    ("stem", "content", "cause"),
    [
        ("rules", RULES + "min_rest = 12\n", "row 5: min_rest is read as 12 minutes"),
        ("activites", ACTIVITIES, "did you mean activities.csv?"),
        ("crew", "id,qualification\nann,a\n", "row 1: the column 'qualification' is ignored; did you mean"),
        ("crew", "id,domicile\nann,YUL\n", "row 1: the column 'domicile' is ignored"),
        ("crew", "id,name,fte\nann,Ann,1\nbob,0.5\n", "row 3: the row has fewer cells"),
        ("crew", "id\nann\nTotal: 1\n", "row 3: this is a row of totals and is ignored"),
        ("crew", "id\nann\n---\n", "row 3: '---' is read as a crew member"),
        ("crew", "id,base\nann,\nbob,YUL\n", "row 3: no pairing has base 'YUL'"),
        ("pairings", "January\n" + PAIRINGS, "row 2: this is the header"),
        ("pairings", PAIRINGS.replace("01-06", "01-16"), "row 5: 'T4' is wholly outside the horizon"),
        ("pairings", "id,start,end,credit\nT,2000-01-01 08:00,2000-01-01 18:00,6\n", "enough to be hours"),
        ("pairings", PAIRINGS.replace("\n", ",requires\n"), "row 2: no member of the base holds 'requires'"),
        ("activities", ACTIVITIES + VACATION.replace(" 00:00", ""), "is read as the last day"),
        ("pairings", PAIRINGS.replace("02 00:00", "02"), "that day is not included"),
        ("activities", ACTIVITIES + VACATION.replace("vacation", "duty"), "this duty earns 0"),
    ],
)
def test_valid_input_that_may_be_a_slip_gets_a_warning(tmp_path, stem, content, cause):
    (warning,) = read_instance(week(tmp_path, **{stem: content}))[1]
    assert cause in warning


def test_the_example_gives_no_warning():
    instance, warnings = read_instance(EXAMPLE)
    assert (len(instance.pairings), warnings) == (300, [])


@pytest.mark.parametrize(("name", "size"), [("ladder-2924", (2924, 485, 1)), ("fleet-1", (172, 33, 3))])
def test_real_months_are_read_without_a_warning(shared_data, name, size):
    instance, warnings = read_instance(shared_data / "instances" / name)
    assert (len(instance.pairings), len(instance.crew), len(instance.bases)) == size
    assert warnings == []
