"""`fairline solve` as a process of its own: signals, a cold cache and real embedded Ray."""

import json
import os
import signal
import subprocess
from contextlib import contextmanager

import psutil
import pytest

import fairline
from fairline import engine
from tests.fairline.folders import COMMAND, EXAMPLE, contents


@pytest.fixture(scope="module", autouse=True)
def warm_kernels():
    engine.load_kernels(lambda _: None)


@contextmanager
def solving(out, *options, until, **environment):
    """A search of the example, from when its progress first holds the text `until`."""
    with subprocess.Popen(
        [*COMMAND, "solve", EXAMPLE, "--out", out, *options],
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


def audited_summary(out) -> dict:
    instance, summary = fairline.load(EXAMPLE), json.loads((out / "summary.json").read_text())
    verdict = fairline.audit(instance, fairline.load_roster(instance, out / "assignments.csv"))
    assert verdict.legal
    assert (summary["status"], summary["inequity"]) == ("complete", verdict.equity.inequity)
    return summary


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "sigterm"])
def test_a_signal_writes_the_best_roster_so_far(tmp_path, number):
    with solving(tmp_path, "--workers", "1", until="inequity") as process:
        os.killpg(process.pid, number)
        summary, errors = process.communicate(timeout=120)
    assert process.returncode == 0
    assert "it was interrupted" in summary
    assert "Traceback" not in errors
    assert audited_summary(tmp_path)["stop_reason"] == "interrupted"


def test_a_first_run_says_that_it_is_compiling_and_ctrl_c_ends_it_cleanly(tmp_path):
    with solving(tmp_path / "out", until="compiling", FAIRLINE_CACHE_DIR=str(tmp_path / "cold")) as process:
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=120) == ("", "Aborted.\n")
    assert process.returncode == 1
    assert contents(tmp_path / "out") == {}


def test_the_example_end_to_end_on_embedded_ray(tmp_path):
    with solving(
        tmp_path, "--ray", "local", "--workers", "2", "--time-limit", "4", until="inequity"
    ) as process:
        children = psutil.Process(process.pid).children(recursive=True)
        assert "raylet" in [child.name() for child in children]
        summary, errors = process.communicate(timeout=300)
    assert process.returncode == 0, errors
    assert summary.startswith("Complete legal roster for 300 pairings")
    assert audited_summary(tmp_path)["options"]["time_limit"] == 4
    assert not [child for child in children if child.is_running() and child.status() != psutil.STATUS_ZOMBIE]
