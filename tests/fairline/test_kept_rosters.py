"""No order of runs, and no crash between two steps, loses a roster."""

import os
from itertools import count, product
from pathlib import Path

import pytest

from fairline.files.writers.result_folder import replace_result

PUBLISHED = b"pairing,crew\nT1,ann\n"
ROSTERS = {"same": PUBLISHED, "other": b"pairing,crew\nT1,bob\n", "failed": b"pairing,crew\nT1,\n"}


def run(folder, roster, calendars=None):
    files = {"assignments.csv": roster, "started_from.csv": None, "lines.csv": "crew,name,base,\n"}
    return replace_result(folder, {**files, "summary.json": "{}"}, {"calendars": calendars or {}})


def held(folder):
    return [path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()]


def killed(step, *arguments):
    """Whether the run was cut short. From that step on, no change reaches the disk."""
    steps = count()

    def dying(real):
        def call(*args, **keywords):
            if next(steps) >= step:
                raise KeyboardInterrupt
            return real(*args, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", lambda _: None)
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, dying(getattr(Path, name)))
        try:
            run(*arguments)
        except KeyboardInterrupt:
            return True
    return False


@pytest.mark.parametrize("order", list(product(ROSTERS, repeat=2)), ids="-".join)
def test_no_order_of_runs_and_kills_loses_a_roster(tmp_path, order):
    for step in count():
        folder = tmp_path / str(step)
        folder.mkdir()
        (folder / "assignments.csv").write_bytes(PUBLISHED)
        (folder / "started_from.csv").write_bytes(b"older")
        seen, cut = {PUBLISHED, b"older"}, False
        for name in order:
            cut |= killed(step, folder, ROSTERS[name], {f"{name}.ics": name})
            seen |= set(held(folder)) & set(ROSTERS.values())
            assert seen <= set(held(folder))
        assert not killed(10**6, folder, b"last", {"last.ics": "x"})
        assert seen <= set(held(folder))
        assert len(held(folder / "kept")) == len(seen)
        assert [path.name for path in folder.glob("calendars/*.ics")] == ["last.ics"]
        if not cut:
            break


def test_a_roster_under_another_name_or_behind_a_link_is_kept(tmp_path):
    (tmp_path / "lines.csv").write_bytes(PUBLISHED)
    (tmp_path / "kept").mkdir()
    (tmp_path / "kept/lines.1.csv").symlink_to(tmp_path / "lines.csv")
    assert run(tmp_path, b"new") == {"lines.csv": tmp_path / "kept/lines.2.csv"}
    assert (tmp_path / "kept/lines.2.csv").read_bytes() == PUBLISHED


def test_a_subfolder_loses_stale_files_and_none_of_the_users(tmp_path):
    run(tmp_path, PUBLISHED, {"ann.ics": "a", "bob.ics": "b"})
    (tmp_path / "calendars/mine.ics").write_text("mine")
    (tmp_path / "calendars/ann.ics").write_text("edited")
    kept = run(tmp_path, PUBLISHED, {"ann.ics": "new"})
    assert sorted(held(tmp_path / "calendars")) == [b"mine", b"new"]
    assert [copy.read_text() for copy in kept.values()] == ["edited"]
