"""`fairline solve` as a process of its own: signals, a cold cache and real embedded Ray."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest

import fairline
from fairline import engine
from fairline.files.writers.instance import write_instance
from fairline.generator import generate
from tests.fairline.folders import COMMAND, EXAMPLE, contents


@pytest.fixture(scope="module", autouse=True)
def warm_kernels():
    engine.load_kernels(lambda _: None)


@contextmanager
def solving(folder, out, *options, until, **environment):
    """A search, from when its progress first holds the text `until`."""
    with subprocess.Popen(
        [*COMMAND, "solve", folder, "--out", out, *options],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            lines = []
            while not lines or until not in lines[-1]:
                lines.append(process.stderr.readline())
                assert lines[-1], "".join(lines)
            yield process
        finally:
            process.kill()


def audited_summary(folder, out) -> dict:
    instance, summary = fairline.load(folder), json.loads((out / "summary.json").read_text())
    verdict = fairline.audit(instance, fairline.load_roster(instance, out / "assignments.csv"))
    assert verdict.legal
    assert (summary["status"], summary["inequity"]) == ("complete", verdict.equity.inequity)
    return summary


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "sigterm"])
def test_a_signal_writes_the_best_roster_so_far(tmp_path, number):
    write_instance(generate(2000, seed=1), tmp_path)  # Large, so that the search cannot end first.
    with solving(tmp_path, tmp_path, "--workers", "1", until="inequity") as process:
        os.killpg(process.pid, number)
        summary, errors = process.communicate(timeout=120)
    assert process.returncode == 0
    assert "it was interrupted" in summary
    assert "Traceback" not in errors
    assert audited_summary(tmp_path, tmp_path)["stop_reason"] == "interrupted"


def test_a_first_run_says_that_it_is_compiling_and_ctrl_c_ends_it_cleanly(tmp_path):
    with solving(
        EXAMPLE, tmp_path / "out", until="compiling", FAIRLINE_CACHE_DIR=str(tmp_path / "cold")
    ) as process:
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=120) == ("", "Aborted.\n")
    assert process.returncode == 1
    assert contents(tmp_path / "out") == {}


def test_embedded_ray_gives_the_example_the_roster_that_threads_do_and_leaves_no_process(tmp_path):
    # Without its balance and bids, the example has a roster that is all but equal.
    month = shutil.copytree(
        EXAMPLE, tmp_path / "month", ignore=shutil.ignore_patterns("balance.csv", "bids.csv")
    )
    children = {}
    with solving(month, tmp_path, "--ray", "local", "--workers", "2", until="starting") as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                children |= {child: child.name() for child in psutil.Process(process.pid).children(True)}
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        summary, errors = process.communicate()
    assert process.returncode == 0, errors
    assert summary.startswith("Complete legal roster for 300 pairings")
    assert audited_summary(month, tmp_path)["inequity"] <= 2
    assert "raylet" in children.values()
    assert not [child for child in children if child.is_running() and child.status() != psutil.STATUS_ZOMBIE]
    instance = fairline.load(month)
    on_ray = fairline.load_roster(instance, tmp_path / "assignments.csv")
    assert on_ray == tuple(fairline.solve(instance, workers=1).roster)
