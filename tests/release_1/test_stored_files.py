import csv
import json
import shutil
import warnings

import pytest

import fairline
from fairline import Pin
from tests.fairline.folders import run
from tests.release_1.stored import FIXTURES

MONTH, RESULT = FIXTURES / "month", FIXTURES / "result"


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_folder_opens_whole_and_without_a_warning():
    with warnings.catch_warnings(action="error"):
        month = fairline.load(MONTH)
    assert month.rules == fairline.Rules(month.rules.start, 10, 0, 5100, 2, 6, 720, 150, 120, "Europe/Paris")
    assert [(each.credit, each.crew_needed, *each.requires) for each in month.pairings] == [
        (400, 1),
        (700, 2),
        (500, 1, "etops"),
        (330, 1),
    ]
    assert [(each.id, each.fte) for each in month.crew] == [("ann", 1), ("bob", 1), ("zoé", 0.5)]
    assert {each.kind for each in month.activities} == {"carry_in", "day_off", "duty", "vacation"}
    assert month.pins == (Pin("T4", "bob"),)


def test_a_workbook_gives_the_month_that_the_first_release_read_from_it():
    with warnings.catch_warnings(action="error"):
        assert fairline.load(FIXTURES / "template.xlsx") == fairline.load(FIXTURES / "template")


@pytest.mark.parametrize("file", ["assignments.csv", "roster.xlsx"])
def test_a_roster_is_still_legal_and_as_fair(file):
    month = fairline.load(MONTH)
    audit = fairline.audit(month, fairline.load_roster(month, RESULT / file))
    assert audit.legal
    assert audit.equity.inequity == pytest.approx(
        json.loads((RESULT / "summary.json").read_text())["inequity"]
    )
    assert [(line.crew, line.credit, line.days_off) for line in audit.lines] == [
        (row["crew"], int(row["credit"]), int(row["days_off"])) for row in rows(RESULT / "lines.csv")
    ]


def test_a_result_is_planned_again_in_place_and_keeps_its_files_keys_and_columns(tmp_path):
    out = shutil.copytree(RESULT, tmp_path / "result")
    assert run("solve", MONTH, "--out", out, "--start-from", out / "assignments.csv").exit_code == 0
    assert {path.name for path in RESULT.iterdir()} <= {path.name for path in out.iterdir()}
    assert rows(out / "assignments.csv") == rows(RESULT / "assignments.csv")
    for old, new in zip(rows(RESULT / "lines.csv"), rows(out / "lines.csv"), strict=True):
        assert old.items() <= new.items()
    old, new = (json.loads((folder / "summary.json").read_text()) for folder in (RESULT, out))
    assert old.keys() <= new.keys()
    assert old["bases"]["CDG"].keys() <= new["bases"]["CDG"].keys()
