import json

import pytest

from tests.fairline.folders import FAIREST, contents, run, week
from tests.report.markup import parse


def test_a_legal_roster_is_drawn_in_a_new_folder(tmp_path):
    folder, file = week(tmp_path, assignments=FAIREST), tmp_path / "new" / "page.html"
    done = run("check", folder, folder / "assignments.csv", "--report", file)
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (0, f"Wrote {file}")
    assert [bar.text for bar in parse(file.read_text("utf-8")).bars("ann", "pairing")] == ["T1", "T3"]


def test_an_illegal_roster_is_drawn_with_its_broken_rules(tmp_path):
    folder, file = week(tmp_path, assignments=FAIREST.replace("T2,bob", "T2,ann")), tmp_path / "page.html"
    done = run("check", folder, folder / "assignments.csv", "--report", file, "--json")
    (violation,) = json.loads(done.stdout)["violations"]
    assert done.exit_code == 3
    assert parse(file.read_text("utf-8")).table("broken") == [
        ["ann", "min_rest", "", "Sat 1 Jan 16:00 to 20:00", "4:00", "12:00", violation["message"]]
    ]


def test_a_report_needs_a_roster(tmp_path):
    done = run("check", week(tmp_path), "--report", tmp_path / "page.html")
    assert (done.exit_code, (tmp_path / "page.html").exists()) == (2, False)
    assert "ASSIGNMENTS" in done.stderr


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("assignments.csv", "an input"),
        ("crew.csv", "an input"),
        ("..", "not a file"),
        ("crew.csv/page.html", "not a folder"),
    ],
)
def test_a_report_replaces_no_input_or_folder(tmp_path, target, cause):
    folder = week(tmp_path, assignments=FAIREST)
    before = contents(folder)
    done = run("check", folder, folder / "assignments.csv", "--report", folder / target)
    assert (done.exit_code, contents(folder)) == (2, before)
    assert cause in done.stderr


def test_the_report_replaces_no_other_roster(tmp_path):
    folder, other = week(tmp_path), tmp_path / "published.csv"
    other.write_text("pairing,crew\nT1,ann\n")
    (folder / "assignments.csv").write_text("pairing,crew\n")
    done = run("check", folder, folder / "assignments.csv", "--report", other)
    assert "may hold a roster" in done.stderr
    assert other.read_text() == "pairing,crew\nT1,ann\n"
