"""Frozen pairings, empty rosters and hand-edited workbooks, as a planner meets them."""

from datetime import date, datetime

import pytest

import fairline
from fairline.files.errors import InputError
from fairline.files.readers.published import freeze_time

PUBLISHED = "pairing,crew\nT1,ann\nT2,ann\nT3,gone\nT4,\nT 5,ann\nT0,bob\n"


@pytest.fixture(scope="module")
def replanned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("month")
    days = {"T1": "01-02", "T2": "01-05", "T3": "01-08", "T4": "01-10", "T 5": "01-22", "T0": "02-01"}
    trips = "".join(f"{name},2000-{day} 08:00,2000-{day} 20:00,300,CA\n" for name, day in days.items())
    sick = "ann,vacation,2000-01-06,2000-01-06,\nann,vacation,2000-01-22,2000-01-23,\n"
    for name, text in {
        "rules.toml": "start = 2000-01-01\ndays = 31\nmin_credit = 0\n",
        "pairings.csv": f"id,start,end,credit,ranks\n{trips}",
        "crew.csv": "id,rank\nann,CA\nbob,CA\n",
        "activities.csv": f"crew,kind,start,end,credit\n{sick}",
        "assignments.csv": PUBLISHED,
    }.items():
        (folder / name).write_text(text)
    month = fairline.load(folder)
    start = folder / "assignments.csv"
    result = fairline.solve(month, start_from=start, freeze_before="2000-01-20", change_price=0, workers=1)
    fairline.save(month, result, folder)
    return month, result, folder


def test_the_past_stays_as_published(replanned):
    _, result, folder = replanned
    flown = dict(result.roster)
    assert [flown[name] for name in ("T1", "T2", "T3", "T4", "T 5")] == ["ann", "ann", None, None, "bob"]
    assert (folder / "kept/assignments.1.csv").read_text() == PUBLISHED


@pytest.mark.filterwarnings("error::fairline.InputWarning")
@pytest.mark.parametrize("name", ["assignments.csv", "roster.xlsx"])
def test_an_unedited_roster_reads_back(replanned, name):
    month, result, folder = replanned
    assert (folder / "assignments.csv").read_text().startswith("pairing,crew,rank\nT1,ann,CA\n")
    assert fairline.load_roster(month, folder / name) == result.roster


def test_an_emptied_roster_is_not_taken_for_the_published_one(replanned):
    month, _, folder = replanned
    (folder / "empty.csv").write_text("pairing,crew\nT1,\n")
    with pytest.raises(InputError, match="earlier runs replaced"):
        fairline.solve(month, start_from=folder / "empty.csv")


def test_a_freeze_is_a_date_or_a_time():
    assert freeze_time(date(2000, 1, 2)) == freeze_time("2000-01-02") == datetime(2000, 1, 2)
    with pytest.raises(ValueError, match="two dates"):
        freeze_time("01/02/2000")
