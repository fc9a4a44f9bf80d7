import json

import pytest

from tests.fairline.folders import ACTIVITIES, FAIREST, PAIRINGS, RULES, run, week


def check(tmp_path, roster, *options, **changes):
    folder = week(tmp_path, assignments=roster, **changes)
    return run("check", folder, folder / "assignments.csv", *options)


def test_an_instance_alone(tmp_path):
    done = run("check", week(tmp_path))
    assert (done.exit_code, done.stderr) == (0, "")
    assert "4 pairings, 2 crew members, 1 base, 7 days from 2000-01-01" in done.stdout


def test_a_legal_roster(tmp_path):
    done = check(tmp_path, FAIREST)
    assert done.exit_code == 0
    assert "complete and legal.\nInequity 10.0000 minutes" in done.stdout


def test_every_broken_rule_is_named_by_member_task_and_date(tmp_path):
    vacation = ACTIVITIES + "bob,vacation,2000-01-04 00:00,2000-01-05 00:00,\n"
    done = check(tmp_path, "pairing,crew\nT1,ann\nT2,ann\nT3,bob\nT4,\n", activities=vacation)
    assert done.exit_code == 3
    assert [line for line in done.stdout.splitlines() if line.endswith("]")] == [
        "  ann: T2 on 2000-01-01 starts 240 minutes after T1 ends; the rest is 720 [min_rest]",
        "  bob: T3 on 2000-01-04 overlaps vacation [overlap]",
        "  T4 on 2000-01-06 has 0 of the 1 crew it needs [uncovered]",
    ]


def test_json_holds_the_violations(tmp_path):
    done = check(tmp_path, FAIREST.replace("T2,bob", "T2,ann"), "--json")
    facts = json.loads(done.stdout)
    assert (done.exit_code, facts["valid"], facts["legal"]) == (3, True, False)
    (violation,) = facts["violations"]
    assert [violation[key] for key in ("rule", "crew", "tasks", "date")] == [
        "min_rest",
        "ann",
        ["T1", "T2"],
        "2000-01-01",
    ]


def test_a_stranger_in_the_roster_is_bad_input(tmp_path):
    done = check(tmp_path, FAIREST.replace("T2,bob", "T9,cy"), "--json")
    assert done.exit_code == 2
    assert [(fault["row"], fault["cause"]) for fault in json.loads(done.stdout)["faults"]] == [
        (3, "unknown pairing 'T9'"),
        (3, "unknown crew member 'cy'"),
    ]


def test_the_faults_of_all_files_come_at_once(tmp_path):
    done = check(
        tmp_path,
        "pairing\nT1\n",
        rules=RULES + "colour = 1\n",
        pairings=PAIRINGS.replace("01 16:00", "01 07:00").replace("T3", "T2").replace("480", "eight"),
        activities=ACTIVITIES + "cy,duty,2000-01-03 08:00,2000-01-03 10:00,60\n",
    )
    *errors, count = done.stderr.replace(f"{tmp_path}/week/", "").replace("\n    ", " ").splitlines()
    assert (done.exit_code, done.stdout, count) == (2, "", "6 faults in the input.")
    assert [error.split(": ")[1] for error in errors] == [
        "activities.csv, row 2",
        "pairings.csv, row 2",
        "pairings.csv, row 4",
        "pairings.csv, row 5",
        "rules.toml, row 5",
        "assignments.csv, row 1",
    ]


def test_an_id_cannot_command_the_terminal(tmp_path):
    done = check(tmp_path, "pairing,crew\n", pairings=PAIRINGS.replace("T1", "T\x1b[2J"))
    assert "T\\x1b[2J on 2000-01-01" in done.stdout


def test_the_published_figures_of_a_real_roster(shared_data):
    arguments = ("check", shared_data / "instances/ladder-291", shared_data / "rosters/ladder-291.csv")
    done = run(*arguments)
    assert done.exit_code == 0
    assert all(figure in done.stdout for figure in ("192.5171", "155.7139", "0.9434"))
    facts = json.loads(run(*arguments, "--json").stdout)
    assert [facts["inequity"], facts["credit_sd"], facts["days_off_sd"]] == pytest.approx(
        [192.5171, 155.7139, 0.9434], abs=5e-5
    )
