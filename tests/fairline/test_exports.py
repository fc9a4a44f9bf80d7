"""Exports as planners have them: bases, ranks, units of credit, own names, split times, repeated numbers."""

import re
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from fairline.files.errors import InputError
from fairline.files.readers.instance import read_instance
from fairline.files.writers.instance import write_instance
from fairline.files.writers.template import template_workbook
from fairline_model.records import BaseRules

RULES = "start = 2026-01-01\ndays = 31\n"
HEADER = "id,start,end,credit\n"
TRIP = "701,2026-01-05 14:00,2026-01-06 01:10"
TIMES = (datetime(2026, 1, 5, 14), datetime(2026, 1, 6, 1, 10))


def read(folder, rules="", **tables):
    (folder / "rules.toml").write_text(RULES + rules)
    for name, text in ({"pairings": f"{HEADER}{TRIP},330", "crew": "id\nA"} | tables).items():
        (folder / f"{name}.csv").write_text(text)
    return read_instance(folder)


def proposed(attempt):
    with pytest.raises(InputError) as refusal:
        attempt()
    return re.findall(r"\n    (.*)", str(refusal.value))


def read_as_advised(folder, rules="", **tables):
    return read(folder, rules + "\n".join(proposed(lambda: read(folder, rules, **tables))), **tables)[0]


def test_ranks_and_bases_are_read_and_survive_writing(tmp_path):
    instance, warnings = read(
        tmp_path,
        'timezone = "America/New_York"\nvacation_credit_by_fte = true',
        pairings="id,start,end,credit,base,ranks\nL,2026-01-09T22:00Z,2026-01-10T06:30Z,330,LAX,CA FO",
        crew="id,base,rank\nA,LAX,CA\nB,LAX,FO",
        bases="base,timezone,min_rest,holidays,vacation_credit_by_fte\n"
        "LAX,America/Los_Angeles,10:00,2026-01-19,no",
    )
    own = {"min_rest": 600, "holidays": (date(2026, 1, 19),), "vacation_credit_by_fte": False}
    assert instance.base_rules == (BaseRules("LAX", timezone="America/Los_Angeles", **own),)
    assert (instance.pairings[0].end, instance.pairings[0].ranks) == (
        datetime(2026, 1, 9, 22, 30),
        ("CA", "FO"),
    )
    write_instance(instance, tmp_path / "copy")
    assert read_instance(tmp_path / "copy") == (instance, warnings) == (instance, [])


def test_offsets_with_no_zone_say_whose_days_count(tmp_path):
    instance, [warning] = read(
        tmp_path, pairings=f"{HEADER}L,2026-01-09T14:00-08:00,2026-01-09T22:30-08:00,330"
    )
    assert instance.pairings[0].end == datetime(2026, 1, 10, 6, 30)
    assert "days are counted in UTC" in warning


@pytest.mark.parametrize(
    ("unit", "text"), [("h.mm", "5.30"), ("h.mm", "5.3"), ("hhmm", "0530"), ("hhmm", "530")]
)
def test_credit_in_hours_and_minutes(tmp_path, unit, text):
    instance, warnings = read(tmp_path, f'credit_unit = "{unit}"', pairings=f"{HEADER}{TRIP},{text}")
    assert (instance.pairings[0].credit, warnings) == (330, [])


@pytest.mark.parametrize(
    ("unit", "text", "likely"),
    [
        ("hours", "5.3", "h.mm"),
        ("h.mm", "5.25", "hours"),
        ("", "0530", "hhmm"),
        ("", "759", "hhmm"),
        ("", "5", "hours"),
    ],
)
def test_credit_like_another_unit_is_questioned(tmp_path, unit, text, likely):
    _, [warning] = read(tmp_path, unit and f'credit_unit = "{unit}"', pairings=f"{HEADER}{TRIP},{text}")
    assert f'credit_unit = "{likely}"' in warning


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date,start,end", "05/01/2026 Mon,14:00,01:10\u207a\u00b9"),
        ("Date,Report Time,Release Time", "2026-01-05,1400,25:10"),
        ("start,start_time,end,end_time", "2026-01-05,14:00,2026-01-06 00:00,110"),
        ("Start Date,Start Time,End Date,End Time", "2026-01-05,2:00 PM,2026-01-06,1:10 AM"),
        ("start,end", "2026-01-05 14:00,01:10 (+1)"),
        ("date,start,end", "2026-01-01,2026-01-05 14:00,2026-01-05 25:10:00"),
    ],
)
def test_dates_apart_from_times(tmp_path, header, cells):
    [trip] = read(tmp_path, pairings=f"id,{header},credit\n701,{cells},330")[0].pairings
    assert (trip.start, trip.end) == TIMES


@pytest.mark.parametrize(
    "pairings",
    [
        f"Pairing,Report,Release,Credit\n{TRIP},330",
        "id,start,end,credit,Show,Done\n701,2026-01-05,2026-01-06,330,14:00,01:10",
    ],
)
@pytest.mark.parametrize("rules", ["", '[codes]\nX = "duty"\n'])
def test_the_proposed_columns_work(tmp_path, rules, pairings):
    [trip] = read_as_advised(tmp_path, rules, pairings=pairings).pairings
    assert (trip.start, trip.end) == TIMES


def test_an_empty_time_is_not_midnight(tmp_path):
    with pytest.raises(InputError, match="empty time of day"):
        read(tmp_path, pairings="id,start,start_time,end,credit\n701,2026-01-05,,2026-01-06 01:10,330")


def test_codes_a_day_a_row_last_a_day_whatever_their_kind(tmp_path):
    leave = "crew,kind,date\nA,ANNUAL,2026-01-10\nA,SIM,2026-01-20\nA,D/O,2026-01-25\nA,absent,2026-01-28"
    found = read_as_advised(tmp_path, activities=leave).activities
    assert [each.kind for each in found] == ["vacation", "duty", "day_off", "absent"]
    assert [each.end for each in found] == [datetime(2026, 1, day) for day in (11, 21, 26, 29)]


def test_a_dated_id_stays_when_another_date_goes(tmp_path):
    tables = {
        "pins": "pairing,crew,date\n701,A,2026-01-05",
        "legs": "pairing,flight,from,to,start,end\n701,1,X,X,2026-01-05 15:00,2026-01-05 20:00",
    }
    twice = f"{HEADER}701,2026-01-02 14:00,2026-01-03 01:10,330\n{TRIP},330"
    before = read_as_advised(tmp_path, pairings=twice, **tables)
    after, _ = read(tmp_path, 'pairing_ids = "dated"', **tables)
    for each in (before, after):
        assert each.pairings[-1].id == each.pins[0].pairing == each.legs[0].pairing == "701@2026-01-05"


def test_default_limits_are_questioned_for_eight_weeks(tmp_path):
    read(tmp_path)
    (tmp_path / "rules.toml").write_text(RULES.replace("31", "56"))
    assert "default limits are for one month" in read_instance(tmp_path)[1][0]


def test_proposed_lines_work_in_the_rules_sheet(tmp_path):
    path = tmp_path / "month.xlsx"
    path.write_bytes(template_workbook())
    expected, _ = read_instance(path)
    assert expected.rules.vacation_credit_by_fte is True
    book = openpyxl.load_workbook(path)
    book["pairings"]["A1"], book["activities"]["B4"] = "Trip", "ANNUAL"
    book.save(path)
    for line in proposed(lambda: read_instance(path)):
        book["rules"].append([line])
    book.save(path)
    assert read_instance(path)[0] == expected


def test_a_strict_workbook_is_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "month.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", '<workbook xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main"/>')
    with pytest.raises(InputError, match="Strict Open XML"):
        read_instance(tmp_path / "month.xlsx")
