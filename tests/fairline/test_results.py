import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

import fairline
from fairline import Assignment, Result, Status, StopReason
from fairline.cli.closing import closing_lines
from fairline_model.options import Options
from tests.fairline.folders import FAIREST, contents, week


@pytest.fixture
def instance(tmp_path):
    return fairline.load(week(tmp_path))


def result_of(instance, status, *crew, **extras) -> Result:
    roster = [Assignment(pairing.id, member) for pairing, member in zip(instance.pairings, crew, strict=True)]
    return Result(
        status=status,
        stop_reason=StopReason.CONVERGED,
        roster=roster,
        audit=None if status == Status.NONE else fairline.audit(instance, roster),
        options=Options(),
        seconds=1.5,
        **extras,
    )


@pytest.fixture
def fairest(instance):
    return result_of(instance, Status.COMPLETE, "ann", "bob", "ann", "bob", lower_bound=9.99)


@pytest.fixture
def partial(instance):
    return result_of(instance, Status.PARTIAL, "ann", None, "ann", "bob", lower_bound=9.99)


def saved(instance, result, folder: Path) -> dict:
    fairline.save(instance, result, folder)
    return json.loads((folder / "summary.json").read_text())


def test_the_files_of_a_complete_roster(instance, fairest, tmp_path):
    summary = saved(instance, fairest, tmp_path)
    assert (tmp_path / "assignments.csv").read_text() == FAIREST
    assert (tmp_path / "lines.csv").read_text() == (
        "crew,name,base,credit,days_off,pairings\nann,,,700,5,T1 T3\nbob,,,680,5,T2 T4\n"
    )
    figures = {"status": "complete", "inequity": 10, "credit_sd": 10, "days_off_sd": 0, "uncovered": 0}
    run = {"format_version": 1, "stop_reason": "converged", "lower_bound": 9.99, "seconds": 1.5}
    assert summary.items() >= (figures | run).items()
    assert summary["bases"][""].items() >= figures.items()
    assert "inequity 10.0; none below 9.9 is possible" in "\n".join(closing_lines(summary))


def test_an_uncovered_seat_has_a_row_with_no_crew(instance, partial, tmp_path):
    summary = saved(instance, partial, tmp_path)
    assert (summary["status"], summary["uncovered"]) == ("partial", 1)
    assert "\nT2,\n" in (tmp_path / "assignments.csv").read_text()
    closing = "\n".join(closing_lines(summary))
    assert "1 seat uncovered" in closing
    assert "none below" not in closing


def test_no_roster_replaces_an_earlier_one(instance, fairest, tmp_path):
    saved(instance, fairest, tmp_path)
    summary = saved(instance, result_of(instance, Status.NONE, None, None, None, None), tmp_path)
    assert (summary["status"], summary["inequity"], summary["uncovered"]) == ("none", None, 4)
    assert "ann" not in (tmp_path / "assignments.csv").read_text() + (tmp_path / "lines.csv").read_text()


def test_a_roster_that_fails_the_audit_is_never_written(instance, fairest, partial, tmp_path):
    for unsound in (
        result_of(instance, Status.COMPLETE, "ann", "ann", "bob", "bob"),
        replace(partial, status=Status.COMPLETE),
        replace(fairest, roster=partial.roster),
    ):
        with pytest.raises(ValueError, match="does not pass the audit"):
            fairline.save(instance, unsound, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_full_disk_leaves_the_earlier_result_whole(instance, fairest, partial, tmp_path, monkeypatch):
    out = tmp_path / "out"
    fairline.save(instance, fairest, out)
    before, room = contents(out), [None, None]

    def fsync(_):
        if not room:
            raise OSError("No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space"):
        fairline.save(instance, partial, out)
    assert contents(out) == before


def test_old_and_new_files_never_meet_and_the_summary_comes_last(
    instance, fairest, partial, tmp_path, monkeypatch
):
    out = tmp_path / "out"
    fairline.save(instance, fairest, out)
    seen, rename = [], Path.replace

    def watched(draft, target):
        if Path(target).parent == out:
            seen.append(sorted(name for name in contents(out) if not name.startswith(".")))
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", watched)
    fairline.save(instance, partial, out)
    in_order = ["assignments.csv", "lines.csv", "ledger.csv", "roster.xlsx", "report.html"]
    assert seen == [sorted(in_order[:count]) for count in range(6)]
