"""Files as people save them give the clean files' instance, or name the setting that settles them."""

import re
import shutil
import unicodedata
from datetime import datetime, timedelta, timezone

import pytest

from fairline import InputError
from fairline.files.parsing import size_limits as limits
from fairline.files.readers.instance import read_instance
from fairline.files.readers.roster import read_published, read_roster
from tests.fairline.folders import ACTIVITIES, EXAMPLE, PAIRINGS, RULES, week

MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")
CREDIT = re.compile(r"(?<=,)\d+$", re.MULTILINE)
MONTH = RULES.replace("days = 7", "days = 31")


def times(write):
    return lambda text: MOMENT.sub(lambda found: write(datetime.fromisoformat(found[0])), text)


def dated(pattern):
    return times(lambda moment: moment.strftime(pattern))


def credits(write):
    return lambda text: CREDIT.sub(lambda found: write(int(found[0])), text)


def last_days(text):
    def last(found):
        return f"{found[1]},{datetime.fromisoformat(found[2]) - timedelta(days=1):%Y-%m-%d},"

    return re.sub(r"(vacation,\S+) 00:00,(\S+) 00:00,", last, text)


def serial(moment):
    return f"{(moment - datetime(1899, 12, 30)) / timedelta(days=1):.6f}"


def only_fault(folder):
    with pytest.raises(InputError) as caught:
        read_instance(folder)
    (fault,) = caught.value.faults
    return str(fault).removeprefix(f"{folder}/")


DECIMAL_HOURS = credits(lambda minutes: f'"{minutes / 60:.2f}"'.replace(".", ","))
SAVINGS = {
    "day first": (dated("%d/%m/%Y %H:%M"), ""),
    "month first": (dated("%m/%d/%y %I:%M:%S %p"), ""),
    "month names": (dated("%d-%b-%y %H:%M"), ""),
    "serial numbers": (times(serial), 'end_date = "excluded"'),
    "UTC": (dated("%Y-%m-%dT%H:%M:00Z"), ""),
    "first and last dates": (last_days, ""),
    "H:MM": (credits(lambda minutes: f"{minutes // 60}:{minutes % 60:02}"), ""),
    "thousands": (credits(lambda minutes: f'"{minutes:,}"'), ""),
    "decimal hours": (DECIMAL_HOURS, 'credit_unit = "hours"'),
    "hours in the header": (lambda text: DECIMAL_HOURS(text).replace("credit", "Credit (h)"), ""),
    "titles and totals": (lambda text: f'The "month\n\n{text}\nTotal,,,999\n', ""),
    "units": (lambda text: text.replace("\n", "\n,,,(min)\n", 1), ""),
}


@pytest.mark.parametrize(("save", "setting"), SAVINGS.values(), ids=SAVINGS)
def test_the_example_reads_the_same_however_it_is_written(tmp_path, save, setting):
    folder = shutil.copytree(EXAMPLE, tmp_path / "month")
    for path in (folder / "pairings.csv", folder / "activities.csv"):
        path.write_text(save(path.read_text()))
    with (folder / "rules.toml").open("a") as rules:
        rules.write(setting)
    assert (folder / "activities.csv").read_text() != (EXAMPLE / "activities.csv").read_text()
    assert read_instance(folder)[0] == read_instance(EXAMPLE)[0]


def test_offsets_become_the_zones_own_clock(tmp_path):
    folder = week(tmp_path, rules=RULES + 'timezone = "America/Montreal"')
    clean = read_instance(folder)
    in_paris = times(
        lambda at: (at + timedelta(hours=6)).replace(tzinfo=timezone(timedelta(hours=1))).isoformat()
    )
    (folder / "pairings.csv").write_text(in_paris(PAIRINGS))
    assert read_instance(folder) == clean
    (folder / "rules.toml").write_text(RULES)
    [warning] = read_instance(folder)[1]
    assert re.search(r"pairings.csv, row 2: .*counted in UTC.*set timezone.*\(rows: 4\)", warning)


LEAVE = ACTIVITIES + "ann,vacation,{},{},\n"
DUTY = ACTIVITIES + "ann,duty,2000-01-09 08:00,2000-01-09 18:00,{}\n"
LATE = PAIRINGS.replace("01-06", "01-16")


@pytest.mark.parametrize(
    ("pairings", "activities", "setting", "field", "value"),
    [
        (
            PAIRINGS,
            LEAVE.format("02/01/2000", "03/01/2000"),
            'date_order = "day_first"',
            "start",
            datetime(2000, 1, 2),
        ),
        (
            PAIRINGS,
            LEAVE.format("02/01/2000", "03/01/2000"),
            'date_order = "month_first"',
            "start",
            datetime(2000, 2, 1),
        ),
        # The pairings' order would put this leave in May, so it may come from another system.
        (dated("%d/%m/%Y %H:%M")(LATE), LEAVE.format("01/05/2000", "01/09/2000"), None, "date_order", None),
        (PAIRINGS, LEAVE.format("36530", "36532"), 'end_date = "excluded"', "end", datetime(2000, 1, 7)),
        (PAIRINGS, LEAVE.format("36530", "36532"), 'end_date = "included"', "end", datetime(2000, 1, 8)),
        (PAIRINGS.replace("480", "8:00"), DUTY.format(8), 'credit_unit = "hours"', "credit", 480),
        (PAIRINGS.replace("480", "8:00"), DUTY.format(8), 'credit_unit = "minutes"', "credit", 8),
    ],
)
def test_two_readings_are_refused_until_the_named_setting_chooses(
    tmp_path, pairings, activities, setting, field, value
):
    folder = week(tmp_path, rules=MONTH, pairings=pairings, activities=activities)
    fault = only_fault(folder)
    assert fault.startswith("activities.csv, row 2: ")
    assert f"set {setting.split()[0] if setting else field} = " in fault
    if setting:
        (folder / "rules.toml").write_text(MONTH + setting)
        assert getattr(read_instance(folder)[0].activities[0], field) == value


def test_decimal_credit_is_never_taken_for_hours_unasked(tmp_path):
    fault = only_fault(week(tmp_path, pairings=DECIMAL_HOURS(PAIRINGS)))
    assert fault.startswith("pairings.csv, row 3: the credit '3,33'")
    assert 'credit_unit = "hours"' in fault


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_the_horizon_proves_the_order_and_a_table_with_no_proof_follows(tmp_path, pattern):
    leave = LEAVE.format("2000-01-02 00:00", "2000-01-04 00:00")
    folder = week(tmp_path, activities=leave)
    clean = read_instance(folder)
    (folder / "pairings.csv").write_text(dated(pattern)(PAIRINGS))
    (folder / "activities.csv").write_text(dated(pattern)(leave))
    assert read_instance(folder) == clean


def test_a_table_in_both_orders_proves_neither(tmp_path):
    both = dated("%d/%m/%Y %H:%M")(LATE) + "T5,01/20/2000 08:00,01/20/2000 18:00,300\n"
    assert "set date_order" in only_fault(week(tmp_path, rules=MONTH, pairings=both))


@pytest.mark.parametrize("last", ["2000-01-03", "2000-01-03 23:59", "2000-01-03 24:00"])
def test_a_single_day_off_needs_no_credit_column_and_no_warning(tmp_path, last):
    instance, warnings = read_instance(
        week(tmp_path, activities=f"crew,kind,start,end\nann,day off,2000-01-03,{last}")
    )
    assert (instance.activities[0].end, warnings) == (datetime(2000, 1, 4), [])


def test_work_needs_the_credit_column(tmp_path):
    assert "'credit' is missing" in only_fault(week(tmp_path, activities=DUTY.replace("credit", "pay")))


def test_an_export_that_leaves_out_midnight_is_not_read_as_last_days(tmp_path):
    rows = LEAVE.format("2000-01-03", "2000-01-05") + "bob,carry_in,2000-01-01,2000-01-01 06:00,100\n"
    assert "set end_date" in only_fault(week(tmp_path, activities=rows))


@pytest.mark.parametrize(
    ("name", "page", "is_evident"),
    [
        ("Zoé Müller", "cp1252", True),
        ("Hélène", "cp1252", False),
        ("Dvořák", "cp1250", False),
        ("Zoé", "mac_roman", False),
        ("Zoé", "cp850", False),
        ("Иванов", "cp1251", False),
        ("山田", "cp932", False),
    ],
)
def test_a_code_page_is_evident_or_asked_for(tmp_path, name, page, is_evident):
    folder = week(tmp_path, crew=f"id\nann\n{name}\n".encode(page))
    if not is_evident:
        assert re.match(r"crew.csv, row 3: .* set encoding = ", only_fault(folder))
        (folder / "rules.toml").write_text(RULES + f'encoding = "{page}"')
    assert read_instance(folder)[0].crew[1].id == name


def test_a_code_page_does_not_matter_in_a_column_that_is_ignored(tmp_path):
    folder = week(tmp_path, crew="Экипаж\nid,note\nann,отпуск\n".encode("cp1251"))
    assert [member.id for member in read_instance(folder)[0].crew] == ["ann"]


def test_a_stray_byte_does_not_make_utf8_a_code_page(tmp_path):
    folder = week(tmp_path, rules=RULES + 'encoding = "cp1252"', crew="id\nzoé\n".encode() + b"ren\xe9\n")
    assert only_fault(folder).startswith("crew.csv, row 3: byte 0xE9")


@pytest.mark.parametrize(
    ("original", "saved"),
    [
        ("007", b"7"),
        ("007", b"7.0"),
        ("Zoé", unicodedata.normalize("NFD", "Zoé").encode()),
        ("Иванов", "Иванов".encode("cp1251")),
        ("=1+1", b"'=1+1"),
    ],
)
def test_pins_and_assignments_find_the_original_id(tmp_path, original, saved):
    rows = b"sep=;\r\nRoster\r\n Crew ;PAIRING;note\r\n\r\n" + saved + b";T1;x\r\n"
    folder = week(tmp_path, crew=f"id\n{original}\n", pins=rows)
    instance, _ = read_instance(folder)
    assert instance.pins[0].crew == original
    assert read_roster(folder / "pins.csv", instance)[0] == (("T1", original),)


def test_lost_zeros_that_fit_two_ids_are_not_guessed(tmp_path):
    assert "unknown crew member '7'" in only_fault(
        week(tmp_path, crew="id\n007\n07\n", pins="pairing,crew\nT1,7\n")
    )


def test_a_published_roster_may_name_what_is_gone(tmp_path):
    instance, _ = read_instance(week(tmp_path, crew="id\n007\n"))
    (tmp_path / "old.csv").write_text("pairing,crew\nT9,7\nT1,gone\n")
    assert read_published(tmp_path / "old.csv", instance)[0] == (("T9", "007"), ("T1", "gone"))


def test_rules_take_hours_and_minutes_and_a_decimal_comma(tmp_path):
    written = 'start = "01/02/2000"\ndays = 7\nmin_rest = "11:30"\nday_off_weight = "60,5"\n'
    folder = week(tmp_path, rules=written)
    assert re.match("rules.toml, row 1: .* set date_order", only_fault(folder))
    (folder / "rules.toml").write_text(written + 'date_order = "Month first"')
    rules = read_instance(folder)[0].rules
    assert (rules.start.day, rules.min_rest, rules.day_off_weight) == (2, 690, 60.5)


@pytest.mark.parametrize("setting", ['encoding = "ansi-ish"', 'encoding = "hex"', 'credit_unit = "days"'])
def test_a_setting_must_be_one_of_its_choices(tmp_path, setting):
    assert only_fault(week(tmp_path, rules=RULES + setting)).startswith("rules.toml, row 5: ")


def test_a_file_name_may_be_in_capitals(tmp_path):
    folder = week(tmp_path, pins="pairing,crew\nT1,ann\n")
    clean = read_instance(folder)
    (folder / "pins.csv").rename(folder / "Pins.CSV")
    assert read_instance(folder) == clean


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    folder = week(tmp_path, crew="id\n" + "".join(f"m{number}\n" for number in range(11)))
    monkeypatch.setattr("fairline.files.parsing.table.MOST_ROWS", 10)
    assert only_fault(folder) == "crew.csv: the table is longer than the limit of 10 rows"
    with (folder / "crew.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    assert only_fault(folder) == "crew.csv: the file is larger than the limit of 64 MiB"
