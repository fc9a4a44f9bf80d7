"""Reasons, open time and re-planning, as the commands and the Python API give them."""

import json
from dataclasses import replace

import pytest

import fairline
from fairline.cli.closing import closing_lines
from fairline.cli.progress import describe
from fairline.files.writers.summary import summarise
from tests.fairline.folders import ACTIVITIES, FAIREST, PAIRINGS, RULES, contents, run, week

ANN_IS_AWAY = ACTIVITIES + "ann,vacation,2000-01-04 00:00,2000-01-05 00:00,\n"
CLASHING_PINS = "pairing,crew\nT1,ann\nT2,ann\n"


def solved(folder, out, *options):
    done = run("solve", folder, "--out", out, "--workers", 1, *options)
    return done, json.loads((out / "summary.json").read_text())


@pytest.fixture
def out(tmp_path):
    """Holds the published roster."""
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "assignments.csv").write_text(FAIREST)
    return tmp_path / "out"


def test_an_impossible_month_gets_its_proof_and_what_stops_each_pairing(tmp_path, out):
    done, summary = solved(week(tmp_path, crew="id\nann\n"), out)
    assert (done.exit_code, summary["proven_impossible"], summary["uncovered"]) == (3, True, 1)
    (reason,), (obstacle,) = summary["reasons"], summary["obstacles"]
    assert (reason["kind"], reason["date"]) == ("too_many_at_once", "2000-01-01")
    for text in ("It is proven impossible", "Add at least 1 more crew", obstacle["message"]):
        assert text in done.stdout
    assert "480 minutes short of rest" in obstacle["message"]


def test_a_roster_not_found_in_time_is_not_called_impossible(tmp_path):
    instance = fairline.load(week(tmp_path, crew="id\nann\n"))
    result = replace(fairline.solve(instance, workers=1), reasons=(), stop_reason="time_limit")
    summary = summarise(instance, result)
    assert summary["proven_impossible"] is False
    assert "not proven impossible: none was found in time" in "\n".join(closing_lines(summary))


def test_members_under_the_floor_are_named(tmp_path, out):
    rules = RULES.replace("min_credit = 0", "min_credit = 2001")
    done, summary = solved(week(tmp_path, rules=rules, crew="id,fte\nann,1\nbob,0.9\n"), out)
    assert (done.exit_code, summary["uncovered"], summary["bases"][""]["status"]) == (3, 0, "partial")
    assert {member["crew"]: member["floor"] for member in summary["under_floor"]} == {
        "ann": 2001,
        "bob": 1801,
    }
    assert "leaves 2 members under the credit floor" in done.stdout


def test_a_replan_in_place_lists_its_changes_and_a_later_solve_removes_them(tmp_path, out):
    folder = week(tmp_path, activities=ANN_IS_AWAY)
    done, summary = solved(folder, out, "--start-from", out / "assignments.csv", "--change-price", 1000)
    assert done.exit_code == 0
    assert (out / "changes.csv").read_text() == "pairing,change,was,now,date\nT3,moved,ann,bob,2000-01-04\n"
    assert (out / "started_from.csv").read_text() == FAIREST
    counts = {"changes": 1, "moved": 1, "added": 0, "opened": 0, "cancelled": 0, "changed_lines": 2}
    assert summary["replan"] == {**counts, "change_price": 1000}
    assert "start_from" not in summary["options"]
    assert "1 on 2 lines (1 moved), at a price of 1000 minutes each" in done.stdout

    _, summary = solved(folder, out)
    assert summary["replan"] is None
    assert not {"changes.csv", "started_from.csv"} & contents(out).keys()


def test_a_replan_with_clashing_pins_does_not_lose_the_published_one(tmp_path, out):
    done, summary = solved(week(tmp_path, pins=CLASHING_PINS), out, "--start-from", out / "assignments.csv")
    assert (done.exit_code, summary["status"]) == (3, "partial")
    assert "ann: T2 on 2000-01-01 starts 240 minutes after T1 ends" in done.stdout
    assert f"assignments.csv is kept as {out / 'kept/assignments.1.csv'}" in done.stdout
    assert (out / "kept/assignments.1.csv").read_text() == FAIREST
    assert (out / "started_from.csv").read_text() == FAIREST


def test_a_published_roster_of_another_month_gets_a_warning(tmp_path, out):
    folder = week(tmp_path, pairings=PAIRINGS.replace("T", "U"))
    done, summary = solved(folder, out, "--start-from", out / "assignments.csv")
    assert "gives no pairing of this month" in done.stderr
    assert (summary["replan"]["added"], summary["replan"]["cancelled"]) == (4, 4)


def test_python_replans_from_a_file_or_a_roster_and_a_lower_price_buys_fairness(tmp_path, out):
    instance = fairline.load(week(tmp_path, pairings=PAIRINGS.replace("T4", "=T5"), activities=ANN_IS_AWAY))
    published = out / "assignments.csv"
    dear = fairline.solve(instance, start_from=published, change_price=10_000, workers=1)
    assert sorted(dear.changes) == [
        ("=T5", "added", None, "ann"),
        ("T3", "moved", "ann", "bob"),
        ("T4", "cancelled", "bob", None),
    ]
    free = fairline.solve(instance, start_from=fairline.load_published(published), change_price=0, workers=1)
    assert free.inequity < dear.inequity
    assert len(free.changes) > len(dear.changes)
    fairline.save(instance, dear, out)
    assert {"'=T5,added,,ann,2000-01-06", "T4,cancelled,bob,,"} < set(
        (out / "changes.csv").read_text().split()
    )


def test_progress_counts_the_uncovered_seats():
    progress = fairline.Progress(stage=fairline.Stage.TABU, seconds=1, uncovered=12)
    assert describe(progress) == "tabu: no complete roster yet, 12 seats uncovered"


def test_check_warns_of_what_is_proven_impossible(tmp_path):
    folder = week(tmp_path, crew="id\nann\n")
    (reason,) = fairline.impossibilities(fairline.load(folder))
    done = run("check", folder)
    assert done.exit_code == 0
    assert done.stderr == f"warning: {reason.message} {reason.remedy}\n"
    assert "no complete legal roster" in done.stdout
    facts = json.loads(run("check", folder, "--json").stdout)
    assert (facts["proven_impossible"], facts["reasons"][0]["message"]) == (True, reason.message)


def test_only_the_understaffed_month_of_the_airline_data_is_impossible(shared_data):
    for name in ("tight-974", "ladder-291", "fleet-1"):
        assert fairline.impossibilities(fairline.load(shared_data / "instances" / name)) == ()
    (reason,) = fairline.impossibilities(fairline.load(shared_data / "instances" / "understaffed-291"))
    assert reason.remedy.startswith("Add at least 3 more crew")
