"""fairline check finds inversions after its verdict, which they never change."""

import json
from importlib import import_module

import pytest

import fairline
from tests.fairline.folders import FAIREST, RULES, run, week

BIDS = "crew,wish,value,start,end,points\nann,pairing,T4,,,5\nbob,pairing,T4,,,50\n"
FOUND = "  ann, with bob: takes T4; gives T3. Points: ann 0 to 5, bob 50 to 0."


def month(parent, policy="seniority", roster=FAIREST, crew="id,seniority\nann,1\nbob,7\n"):
    folder = week(parent, rules=f'{RULES}max_credit = 800\nbid_policy = "{policy}"\n', crew=crew, bids=BIDS)
    (parent / "roster.csv").write_text(roster)
    return folder, parent / "roster.csv"


@pytest.mark.parametrize(
    ("policy", "flags", "searches"),
    [
        ("seniority", [], True),
        ("seniority", ["--no-inversions"], False),
        ("fair", [], False),
        ("fair", ["--inversions"], True),
    ],
)
def test_the_policy_or_a_flag_asks_for_the_search(tmp_path, policy, flags, searches):
    files = month(tmp_path, policy)
    done = run("check", *files, *flags)
    assert done.exit_code == 0
    assert done.stdout.endswith(FOUND + "\n") == ("inversion" in done.stdout) == searches
    assert ("inversions" in json.loads(run("check", *files, *flags, "--json").stdout)) == searches


def test_json_and_python_give_the_exchange(tmp_path):
    folder, file = month(tmp_path)
    points = {"senior_before": 0, "senior_after": 5, "junior_before": 50, "junior_after": 0}
    facts = json.loads(run("check", folder, file, "--json").stdout)
    assert facts["inversions"] == [
        {"senior": "ann", "junior": "bob", "gives": ["T3"], "takes": ["T4"], **points}
    ]
    assert facts["legal"]
    instance = fairline.load(folder)
    assert fairline.inversions(instance, fairline.load_roster(instance, file)) == (
        fairline.Inversion(senior="ann", junior="bob", gives=("T3",), takes=("T4",), **points),
    )


def test_the_verdict_is_out_before_the_search_starts(tmp_path, monkeypatch):
    def search(*_, **__):
        print("searching")
        return ()

    monkeypatch.setattr(import_module("fairline.cli.check"), "inversions", search)
    before, after = run("check", *month(tmp_path)).stdout.split("searching\n")
    assert "The roster is complete and legal." in before
    assert after.startswith("No inversion")


def test_a_roster_at_fault_is_searched_and_keeps_its_exit_code(tmp_path):
    done = run("check", *month(tmp_path, roster=FAIREST.replace("T2,bob\n", "")))
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (3, FOUND)


def test_what_cannot_be_searched_is_told(tmp_path):
    folder, file = month(tmp_path, "fair", crew="id\nann\nbob\n")
    assert "leaves out 2 members without a seniority" in run("check", folder, file, "--inversions").stderr
    assert run("check", folder, "--inversions").exit_code == 2
