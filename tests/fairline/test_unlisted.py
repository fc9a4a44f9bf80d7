"""Wherever violations and warnings are shown, so is the count of those beyond the cap."""

import json

import openpyxl
import pytest

from tests.fairline.folders import ACTIVITIES, run, week

NAMES = [f"T{number}" for number in range(46)]  # 1,035 pairs.


@pytest.fixture
def folder(tmp_path):
    return week(
        tmp_path,
        pairings="id,start,end,credit\n"
        + "".join(f"{n},2000-01-01 08:00,2000-01-01 16:00,90\n" for n in NAMES),
        pins="pairing,crew\n" + "".join(f"{name},ann\n" for name in NAMES),
        activities=ACTIVITIES
        + "".join(f"bob,duty,2000-01-03 08:{n:02},2000-01-03 16:00,60\n" for n in range(47)),
    )


def test_check_counts_the_rest(folder, tmp_path):
    shown = run("check", folder, folder / "pins.csv", "--report", tmp_path / "page.html")
    assert shown.exit_code == 3
    assert "It has 1,035 violations" in shown.stdout
    assert "35 more violations are not listed." in shown.stdout
    assert "81 more warnings are not listed." in shown.stderr
    page = (tmp_path / "page.html").read_text()
    assert all(text in page for text in ("1,035 broken rules", "35 of them are not", "81 of them are not"))
    facts = json.loads(run("check", folder, folder / "pins.csv", "--json").stdout)
    assert (facts["legal"], facts["unlisted_violations"], facts["unlisted_warnings"]) == (False, 35, 81)
    assert json.loads(run("check", folder, "--json").stdout)["unlisted_warnings"] == 81


def test_a_result_counts_the_rest(folder, tmp_path):
    out = tmp_path / "out"
    shown = run("solve", folder, "--out", out, "--workers", 1)
    assert all(
        text in shown.stdout for text in ("break 1,035 rules", "35 more, not listed", "1,081 warnings")
    )
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["status"], summary["unlisted_violations"], summary["unlisted_warnings"]) == (
        "partial",
        35,
        81,
    )
    book = openpyxl.load_workbook(out / "roster.xlsx")
    last_rows = [list(book[sheet].values)[-1][2] for sheet in ("violations", "warnings")]
    assert last_rows == ["35 more violations are not listed.", "81 more warnings are not listed."]
