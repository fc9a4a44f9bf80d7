import json
import socket

import pytest

import fairline
from tests.fairline.folders import EXAMPLE, PAIRINGS, RULES, contents, run, week
from tests.fairline.test_gerad import write_fleet


@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_solve_writes_a_roster_that_check_accepts(tmp_path, method):
    folder, out = week(tmp_path), tmp_path / "new" / "out"
    done = run("solve", folder, "--out", out, "--method", method, "--seed", 5, "--workers", 1)
    assert done.exit_code == 0
    assert done.stdout.startswith("Complete legal roster for 4 pairings and 2 crew members.")
    assert "starting" in done.stderr
    assert sorted(contents(out)) == [
        "assignments.csv",
        "ledger.csv",
        "lines.csv",
        "report.html",
        "roster.xlsx",
        "summary.json",
    ]
    options = json.loads((out / "summary.json").read_text())["options"]
    assert (options["method"], options["seed"]) == (method, 5)
    assert run("check", folder, out / "assignments.csv").exit_code == 0


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"crew": "id\nann\n"}, "partial"),
        ({"rules": RULES.replace("min_credit = 0", "min_credit = 5000")}, "partial"),
        ({"pins": "pairing,crew\nT1,ann\nT2,ann\n"}, "partial"),
    ],
)
def test_no_complete_roster_is_exit_3(tmp_path, changes, status):
    done = run("solve", week(tmp_path, **changes), "--out", tmp_path, "--workers", 1)
    assert done.exit_code == 3
    assert done.stdout.startswith("No complete legal roster was found")
    assert json.loads((tmp_path / "summary.json").read_text())["status"] == status


def test_bad_input_is_exit_2_and_writes_nothing(tmp_path):
    done = run("solve", week(tmp_path, pairings=PAIRINGS.replace("T2", "T1")), "--out", tmp_path / "out")
    assert done.exit_code == 2
    assert done.stderr == f"error: {tmp_path}/week/pairings.csv, row 3: the id 'T1' is repeated\n"
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--time-limit", "0", "time limit"),
        ("--time-limit", "nan", "time limit"),
        ("--seed", "-1", "seed"),
        ("--workers", "0", "--workers"),
        ("--method", "luck", "luck"),
        ("--change-price", "30", "--start-from"),
        ("--start-from", "absent.csv", "absent.csv"),
        ("--ray", "locl", "HOST:PORT"),
    ],
)
def test_bad_options_are_exit_2(tmp_path, option, value, cause):
    done = run("solve", week(tmp_path), "--out", tmp_path / "out", option, value)
    assert done.exit_code == 2
    assert cause in done.stderr


def test_wrong_paths_are_found_before_the_search(tmp_path):
    folder = week(tmp_path)
    for source, out, cause in (
        (tmp_path / "absent", tmp_path, "an instance is a folder"),
        (folder / "crew.csv", tmp_path, "an instance is a folder"),
        (folder, folder / "crew.csv", "it is not a folder"),
    ):
        done = run("solve", source, "--out", out)
        assert done.exit_code == 2
        (message,) = done.stderr.splitlines()
        assert cause in message


def test_a_cluster_that_does_not_answer_is_exit_1(tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        done = run("solve", week(tmp_path), "--out", tmp_path, "--ray", address)
    assert done.exit_code == 1
    assert f"error: no Ray cluster answers at {address}" in done.stderr


def test_generate_replaces_another_month_only_by_force(tmp_path):
    folder = week(tmp_path)
    before, command = contents(folder), ("generate", "--pairings", 300, "--seed", 1, "--out", folder)
    assert (run(*command).exit_code, contents(folder)) == (2, before)
    assert run(*command, "--force").exit_code == 0
    assert fairline.load(folder).legs == fairline.load(EXAMPLE).legs
    assert run(*command).exit_code == 0


def test_generate_samples_an_instance_and_never_replaces_it(tmp_path):
    folder = week(tmp_path)
    command = ("generate", "--pairings", 3, "--from", folder, "--force", "--out")
    assert run(*command, folder).exit_code == 2
    assert run(*command, tmp_path / "sample").exit_code == 0
    credits = {pairing.credit for pairing in fairline.load(tmp_path / "sample").pairings}
    assert len(credits & {300, 200, 400, 480}) == 3


def test_generate_refuses_an_empty_month(tmp_path):
    assert run("generate", "--pairings", 0, "--out", tmp_path).exit_code == 2


def test_import_gerad_writes_an_instance(tmp_path):
    write_fleet(tmp_path / "fleet")
    assert run("import", "gerad", tmp_path / "fleet", "--out", tmp_path / "out").exit_code == 0
    assert len(fairline.load(tmp_path / "out").pairings) == 2
    assert run("import", "gerad", tmp_path / "absent", "--out", tmp_path / "out").exit_code == 2


def test_import_gerad_warns_of_the_leg_that_the_source_lacks(shared_data, tmp_path):
    done = run("import", "gerad", shared_data / "gerad" / "instance3", "--out", tmp_path)
    assert done.exit_code == 0
    assert done.stderr.startswith("warning: ")
    assert "LEG_31_38" in done.stderr
