"""Reading and writing bids, their policy and seniority."""

import math
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from fairline.files.errors import InputError
from fairline.files.readers.instance import read_instance
from fairline.files.writers.instance import write_instance
from fairline.files.writers.template import template_workbook
from fairline_model.instance import InvalidInstance
from fairline_model.records import BaseRules, Bid, BidPolicy, Leg, Wish
from tests.fairline.folders import PAIRINGS, RULES, run, week

BIDS = "crew,wish,value,start,end,points\n"
LEGS = """pairing,flight,from,to,start,end
T1,0104,YUL,YYZ,2000-01-01 09:00,2000-01-01 10:00
T2,AC2,YUL,YYZ,2000-01-01 21:00,2000-01-01 22:00
T3,AC3,YUL,YYZ,2000-01-04 08:00,2000-01-04 08:30
T3,AC4,YYZ,YUL,2000-01-04 17:00,2000-01-04 17:30
T4,AC5,YUL,YYZ,2000-01-06 09:00,2000-01-06 10:00
"""
BY_SENIORITY = RULES + 'bid_policy = "seniority"\n'


def faults(folder):
    with pytest.raises(InputError) as raised:
        read_instance(folder)
    return [(fault.file.rpartition("/")[2], fault.row, fault.cause) for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("row", "wish", "value"),
    [
        ("Off,Sat/Sun", Wish.OFF, "Sat Sun"),
        ("off,", Wish.OFF, ""),
        ("pairing,t3", Wish.PAIRING, "T3"),
        ("flight,104", Wish.FLIGHT, "0104"),
        ("layover,yyz", Wish.LAYOVER, "YYZ"),
        ("length,2.0", Wish.LENGTH, "2"),
        ("length,3 days", Wish.LENGTH, "3"),
        ("starts before,8:30:00", Wish.STARTS_BEFORE, "08:30"),
        ("starts_before,830", Wish.STARTS_BEFORE, "08:30"),
        ("starts_before,0.333333333", Wish.STARTS_BEFORE, "08:00"),
        ("ends_after,6 PM", Wish.ENDS_AFTER, "18:00"),
        ("ends_after,12:15 AM", Wish.ENDS_AFTER, "00:15"),
        ("ends_after,24:00", Wish.ENDS_AFTER, "24:00"),
        ("night,", Wish.NIGHT, ""),
    ],
)
def test_each_wish_is_read_as_people_write_it(tmp_path, row, wish, value):
    month, _ = read_instance(week(tmp_path, legs=LEGS, bids=f"{BIDS}ann,{row},,,-5\n"))
    assert month.bids == (Bid("ann", wish, -5, value),)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("ann,sunshine,,,,5", "the wish 'sunshine' is not one of off, pairing"),
        ("ann,sunshine,T1,,,5", "the wish 'sunshine'"),
        ("eve,off,,,,5", "unknown crew member 'eve'"),
        ("ann,off,sat caturday,,,5", "'caturday', which is not a weekday"),
        ('ann,off,",",,,5', "names no weekday"),
        ("ann,off,,,,2.5", "the points '2.5' is not a whole number"),
        ("ann,off,,,,", "the points is empty"),
        ("ann,off,,,,10000001", "points must be a whole number from"),
        ("ann,flight,104,,,5", "flight needs legs"),
        ("ann,layover,YYZ,,,5", "layover needs legs"),
        ("ann,night,,,,5", "night needs legs"),
        ("ann,off,,2000-01-05,2000-01-04,5", "the end 2000-01-04 is before the start 2000-01-05"),
        ("ann,off,,2000-01-01,2001-01-01,5", "spans 367 days"),
        ("ann,off,,1998-01-01,,5", "the limit is 366"),
        ("ann,off,,2000-01-05 14:00,,5", "has a time of day"),
        ("ann,off,,soon,,5", "the start 'soon'"),
        ("ann,pairing,,,,5", "the value is empty, and the wish pairing needs"),
        ("ann,length,0,,,5", "is not a whole number of days"),
        ("ann,length,1.5,,,5", "is not a whole number of days"),
        ("ann,starts_before,25:00,,,5", "is not a time of day"),
        ("ann,ends_after,8,,,5", "is not a time of day"),
    ],
)
def test_a_bad_bid_is_one_fault_with_its_row_and_cause(tmp_path, row, cause):
    ((file, number, found),) = faults(week(tmp_path, bids=f"{BIDS}bob,off,,,,1\n{row}\n"))
    assert (file, number) == ("bids.csv", 3)
    assert cause in found


def test_a_value_that_is_not_wanted_exits_2(tmp_path):
    done = run("check", week(tmp_path, legs=LEGS, bids=f"{BIDS}ann,night,2,,,5\n"))
    assert done.exit_code == 2
    assert "bids.csv, row 2: the value '2' is not wanted" in done.stderr


@pytest.mark.parametrize(
    ("most", "cause"), [(["ann,off,,,,1"] * 5000, "5,000 bids"), (["ann,off,,,,-5000000"] * 2, "10,000,000")]
)
def test_a_member_may_reach_each_limit_but_not_pass_it(tmp_path, most, cause):
    text = BIDS + "\n".join([*most, "bob,off,,,,1\n"])
    folder = week(tmp_path, bids=text)
    assert len(read_instance(folder)[0].bids) == len(most) + 1
    (folder / "bids.csv").write_text(text + "ann,off,,,,1\n" * 2)
    ((_, row, found),) = faults(folder)
    assert (row, cause in found) == (len(most) + 3, True)


def test_only_a_month_with_bids_limits_the_legs_of_a_pairing(tmp_path):
    times = [datetime(2000, 1, 1, 9) + timedelta(minutes=minute) for minute in range(202)]
    legs = [Leg("T1", "1", "A", "B", times[at], times[at + 1]) for at in range(201)]
    month = replace(read_instance(week(tmp_path))[0], legs=legs)
    with pytest.raises(InvalidInstance, match="'T1' has 201 legs"):
        replace(month, bids=[Bid("ann", Wish.OFF, 1)])


def test_dates_follow_the_order_that_the_month_proves(tmp_path):
    bids = f"{BIDS}ann,off,,03/01/2000,04/01/2000,5\nbob,off,,05/01/2000,13/01/2000,5\n"
    first = read_instance(week(tmp_path, bids=bids))[0].bids[0]
    assert (first.start, first.end) == (date(2000, 1, 3), date(2000, 1, 4))


def test_dates_under_other_headings_are_refused_until_the_rules_map_them(tmp_path):
    folder = week(tmp_path, bids="crew,wish,From,To,points\nann,off,2000-01-03,2000-01-04,\u22125\n")
    ((_, row, cause),) = faults(folder)
    assert row == 1
    (folder / "rules.toml").write_text(RULES + cause.partition("\n")[2])
    assert read_instance(folder)[0].bids == (
        Bid("ann", Wish.OFF, -5, "", date(2000, 1, 3), date(2000, 1, 4)),
    )


def test_a_dated_pairing_is_named_by_its_id_or_by_a_number_that_singles_it_out(tmp_path):
    rows = ("T1@2000-01-04,,", "T2,,", "T1,2000-01-01,2000-01-02")
    folder = week(
        tmp_path,
        rules=RULES + 'pairing_ids = "dated"\n',
        pairings=PAIRINGS.replace("T3", "T1"),
        bids=BIDS + "".join(f"ann,pairing,{row},5\n" for row in rows),
    )
    month, warnings = read_instance(folder)
    assert [bid.value for bid in month.bids] == ["T1@2000-01-04", "T2@2000-01-01", "T1@2000-01-01"]
    assert warnings == []
    (folder / "bids.csv").write_text(f"{BIDS}ann,pairing,T1,,,5\n")
    assert "write an id such as T1@2000-01-01 or T1@2000-01-04" in faults(folder)[0][2]


@pytest.mark.parametrize(
    ("text", "minutes"), [("inf", math.inf), ('"Inf"', math.inf), ('"1:30"', 90), ("0", 0)]
)
def test_max_inequity_is_minutes_or_inf(tmp_path, text, minutes):
    month, _ = read_instance(week(tmp_path, rules=f'{RULES}bid_policy = "Total"\nmax_inequity = {text}\n'))
    assert month.rules.bid_policy is BidPolicy.TOTAL
    assert month.rules.max_inequity == minutes


@pytest.mark.parametrize(
    "line", ['bid_policy = "luck"', *(f"max_inequity = {each}" for each in ("-1", "nan", "-inf"))]
)
def test_a_bad_rule_of_bidding_names_its_row(tmp_path, line):
    ((file, row, cause),) = faults(week(tmp_path, rules=f"{RULES}{line}\n"))
    assert (file, row) == ("rules.toml", 5)
    assert cause.startswith(f"{line.split()[0]} must be")


@pytest.mark.parametrize(
    ("cell", "cause"), [("", "has no seniority"), ("7", "'ann' has it too"), ("0", "from 1"), ("x", "whole")]
)
def test_the_policy_seniority_needs_a_seniority_of_their_own_from_everybody(tmp_path, cell, cause):
    ((file, row, found),) = faults(
        week(tmp_path, rules=BY_SENIORITY, crew=f"id,seniority\nann,7\nbob,{cell}\n")
    )
    assert (file, row, cause in found) == ("crew.csv", 3, True)


def test_seniority_counts_within_a_group_whose_base_has_the_policy(tmp_path):
    folder = week(
        tmp_path,
        pairings="id,start,end,credit,base,ranks\nT1,2000-01-01 08:00,2000-01-01 16:00,300,A,CA FO\n",
        crew="id,base,rank,seniority\nann,A,CA,4\nbob,A,FO,4\ncat,A,FO,90\ndan,B,,\n",
        bases="base,bid_policy\nA,seniority\n",
    )
    assert [member.seniority for member in read_instance(folder)[0].crew] == [4, 4, 90, None]


@pytest.mark.parametrize(
    "crew",
    [
        "id,seniority\nann,1998-04-01\nbob,-3\n",
        "id,seniority\nann,1\nbob,1\n",
        'id,seniority\nann,"two\nlines"\nbob,1.500\n',
        "id,seniority,Seniority\nann,1,2\nbob,2,1\n",
        b"id,seniority\nann,\xe0\xe1\xe2\xe3\nbob,\x81\n",
    ],
)
def test_under_other_policies_the_column_seniority_may_hold_anything(tmp_path, crew):
    assert [member.id for member in read_instance(week(tmp_path, crew=crew))[0].crew] == ["ann", "bob"]


def test_what_is_written_reads_back(tmp_path):
    month, _ = read_instance(week(tmp_path, legs=LEGS))
    values = ("sat sun", "T1", "0104", "=YYZ", "2", "08:00", "21:30", "")
    month = replace(
        month,
        rules=replace(month.rules, bid_policy=BidPolicy.SENIORITY, max_inequity=math.inf),
        pairings=[replace(each, base="A") for each in month.pairings],
        crew=[replace(each, base="AB"[at], seniority=at + 1) for at, each in enumerate(month.crew)],
        base_rules=[
            BaseRules("A", bid_policy=BidPolicy.TOTAL, max_inequity=12.125),
            BaseRules("B", max_inequity=math.inf),
        ],
        bids=[
            Bid("ann", wish, -3, value, date(2000, 1, 2)) for wish, value in zip(Wish, values, strict=True)
        ],
    )
    write_instance(month, tmp_path / "copy")
    assert read_instance(tmp_path / "copy")[0] == month


def test_a_workbook_may_hold_times_dates_and_flights_in_typed_cells(tmp_path):
    path = tmp_path / "month.xlsx"
    path.write_bytes(template_workbook())
    book = openpyxl.load_workbook(path)
    book["legs"]["B2"] = 104
    book["bids"].append([1, "starts_before", time(9, 30), date(2000, 1, 3), datetime(2000, 1, 9), -20.0])
    book["bids"].append([1, "flight", 104, None, None, 5])
    book["bids"].append([1, "length", 3.0, None, None, 5])
    book.save(path)
    assert read_instance(path)[0].bids[-3:] == (
        Bid("001", Wish.STARTS_BEFORE, -20, "09:30", date(2000, 1, 3), date(2000, 1, 9)),
        Bid("001", Wish.FLIGHT, 5, "104"),
        Bid("001", Wish.LENGTH, 5, "3"),
    )


def test_check_warns_of_a_few_bids_of_each_kind_and_counts_the_rest(tmp_path):
    rows = "".join(f"ann,pairing,X{number},,,5\n" for number in range(1003))
    done = run("check", week(tmp_path, legs=LEGS, bids=f"{BIDS}{rows}bob,layover,SFO,,,5\n"))
    first, _, third, last = done.stderr.splitlines()
    assert done.exit_code == 0
    assert "row 2: the bid of ann for pairing 'X0' can never earn anything: this month has no such" in first
    assert third.endswith("(more rows like it: 1,000)")
    assert "row 1005: the bid of bob for layover 'SFO'" in last
