"""What each output says of balanced measures and the ledger, on the worked example of docs/rules.md."""

import json
import re
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

import fairline
from fairline import Assignment, Balance, Instance, LedgerEntry, Member, Pairing, Result, Rules, audit
from fairline.cli.closing import closing_lines
from fairline.files.writers.summary import summarise
from fairline.report import render_report
from fairline_model.options import Options
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from fairline_proto.v1.results import result_from_proto, result_to_proto
from tests.fairline.folders import FAIREST, run, week
from tests.report.markup import parse

WEEKENDS, WEEKDAYS = (1, 2, 8, 9, 15, 16, 22, 23), (4, 5, 11, 12, 18, 19)
MONTH = Instance(
    Rules(date(2000, 1, 1), 28, min_credit=0),
    [Pairing(f"T{n}", datetime(2000, 1, n, 8), datetime(2000, 1, n, 16), 300) for n in WEEKENDS + WEEKDAYS],
    [Member("A"), Member("B")],
    balance=[Balance("weekend_days", 60), Balance("away", 0.1)],
    ledger=[LedgerEntry("A", "weekend_days", -3), LedgerEntry("B", "weekend_days", 3)],
)
NOTE = "This method leaves <weekends> out."


def roster(weekend_days_of_a=5):
    """Each member flies seven days."""
    of_a = WEEKENDS[:weekend_days_of_a] + WEEKDAYS[: 7 - weekend_days_of_a]
    return tuple(Assignment(f"T{day}", "A" if day in of_a else "B") for day in WEEKENDS + WEEKDAYS)


def result(month=MONTH):
    ending = {"status": fairline.Status.COMPLETE, "stop_reason": fairline.StopReason.CONVERGED}
    audited = audit(month, roster())
    return Result(**ending, roster=roster(), audit=audited, options=Options(), seconds=1, notes=(NOTE,))


def test_the_worked_example_is_what_the_audit_finds():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([AB]) \| (\d+) \| (-?\d+) \| (\d+) \| (-?\d+) \|$", page, re.MULTILINE)
    found = audit(MONTH, roster())
    for line, (crew, *figures) in zip(found.lines, rows, strict=True):
        amount, ahead, share, deviation = map(int, figures)
        assert (line.measures["weekend_days"], MONTH.ahead(crew, "weekend_days")) == (amount, ahead)
        assert LedgerEntry(crew, "weekend_days", deviation) in found.ledger
        assert amount + ahead - share == deviation
    alone, level = audit(replace(MONTH, ledger=()), roster()), audit(MONTH, roster(7))
    assert (
        f"inequity is {found.equity.inequity:g}. Without the ledger it would be {alone.equity.inequity:g}. "
        f"Giving A 7 weekend days and B 1 would make it {level.equity.inequity:g}."
    ) in page


def test_the_files_hold_the_ledger_and_the_measures(tmp_path):
    fairline.save(MONTH, result(), tmp_path)
    assert (tmp_path / "ledger.csv").read_text().splitlines()[:5] == [
        *("crew,measure,ahead", "A,credit,0.0", "A,days_off,0.0", "A,weekend_days,-2.0", "A,away,0.0")
    ]
    header, first, _ = (tmp_path / "lines.csv").read_text().splitlines()
    assert (header.split(",")[-2:], first.split(",")[-2:]) == (["weekend_days", "away"], ["5", "3360"])
    assert ("B", "weekend_days", 2) in openpyxl.load_workbook(tmp_path / "roster.xlsx")["ledger"].values
    summary = json.loads((tmp_path / "summary.json").read_text())
    spread = {"least": 3, "most": 5, "mean": 4, "month_sd": 1, "running_sd": 2}
    assert (summary["spreads"]["weekend_days"], summary["notes"]) == (spread, [NOTE])


@pytest.mark.parametrize("own", [None, "crew,measure,ahead\nann,credit,5\n"])
def test_a_result_in_the_instances_folder_does_not_change_that_month(tmp_path, own):
    folder = week(tmp_path, ledger=own)
    before = fairline.load(folder)
    fairline.save(MONTH, result(), folder)
    assert fairline.load(folder) == before
    assert "B,weekend_days,2.0" in (folder / "next_ledger.csv").read_text()


def test_a_planners_own_ledger_in_the_results_folder_is_kept(tmp_path):
    (tmp_path / "ledger.csv").write_text(own := "crew,measure,ahead\nann,credit,5\n")
    fairline.save(MONTH, result(), tmp_path)
    assert (tmp_path / "kept" / "ledger.1.csv").read_text() == own


def test_a_result_stored_without_a_ledger_is_saved_with_one(tmp_path):
    stored = result_to_proto(result())
    stored.audit.ClearField("ledger")
    fairline.save(MONTH, result_from_proto(stored), tmp_path)
    assert "B,weekend_days,2.0" in (tmp_path / "ledger.csv").read_text()


def test_all_of_it_comes_back_from_the_wire():
    rested = fairline.Activity("A", "duty", datetime(2000, 1, 26), datetime(2000, 1, 27), rest_after=900)
    month = replace(MONTH, activities=[rested])
    assert instance_from_proto(instance_to_proto(month)) == month
    assert result_from_proto(result_to_proto(result())) == result()


def test_the_terminal_speaks_in_the_planners_units():
    text = "\n".join(closing_lines(summarise(MONTH, result())))
    assert "weekend days: 3 to 5 each, give or take 1.00 this month and 2.00 with the ledger" in text
    assert "time away: 56 hours each" in text
    assert NOTE in text


def test_a_leavers_row_is_no_ledger():
    month = replace(MONTH, ledger=[LedgerEntry("gone", "credit", 9)])
    assert "ledger" not in "\n".join(closing_lines(summarise(month, result(month))))
    assert "Running" not in parse(render_report(month, result(month))).find("spreads").text


def test_check_tells_this_months_spread_from_the_running_one(tmp_path):
    folder = week(tmp_path, ledger="crew,measure,ahead\nann,credit,40\n")
    (file := tmp_path / "roster.csv").write_text(FAIREST)
    assert "10.0000 this month and 30.0000 with the ledger" in run("check", folder, file).stdout
    credit = json.loads(run("check", folder, file, "--json").stdout)["spreads"]["credit"]
    assert (credit["month_sd"], credit["running_sd"]) == (10, 30)


def test_the_report_shows_spreads_standings_and_notes():
    page = parse(render_report(MONTH, result()))
    assert "weekend days: 3 to 5 each" in page.find("balanced").text
    assert ["weekend days", "3", "4.00", "5", "1.00", "2.00"] in page.table("spreads")
    assert page.table("standings")[1][7:10] == ["3", "+3.00", "+2.00"]
    assert NOTE in page.find("notes").text
