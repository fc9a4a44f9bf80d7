"""However a driver ends, embedded Ray leaves no process and no folder."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from fairline_workers.warm_up import warm_up
from tests.workers.pool_tasks import REPOSITORY, is_alive, wait_until

DRIVER = """
import signal, sys
from pathlib import Path
from fairline_workers.pools.opening import open_pool
from tests.workers.pool_tasks import Hold, small_problem

folder = Path(sys.argv[1])
signal.signal(signal.SIGINT, lambda *_: (folder / "release").touch())
try:
    with open_pool(1, "local") as pool, pool.share(small_problem(2)) as team:
        print(*team.run([Hold(folder)]))
        raise LookupError
except LookupError:
    print("closed", flush=True)
    sys.stdin.read()
"""


@pytest.fixture
def busy(tmp_path):
    """A driver in the middle of a batch, the processes under it, and Ray's folder."""
    warm_up(on_compiling=lambda: None)
    with (
        (tmp_path / "stderr").open("w") as errors,
        subprocess.Popen(
            [sys.executable, "-c", DRIVER, tmp_path],
            env=os.environ | {"PYTHONPATH": str(REPOSITORY)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            start_new_session=True,
        ) as driver,
    ):
        try:
            wait_until(lambda: (tmp_path / "running").exists() or driver.poll() is not None)
            assert driver.poll() is None, (tmp_path / "stderr").read_text()
            processes = psutil.Process(driver.pid).children(recursive=True)
            (server,) = (process for process in processes if process.name() == "gcs_server")
            folder = Path(server.environ()["HOME"])
            assert (folder / "session_latest").exists()
            yield driver, processes, folder
        finally:
            driver.kill()


def test_a_batch_survives_ctrl_c_to_the_whole_group_and_an_exception_then_clears_up(busy, tmp_path):
    driver, processes, folder = busy
    os.killpg(driver.pid, signal.SIGINT)
    assert [driver.stdout.readline(), driver.stdout.readline()] == ["finished\n", "closed\n"]
    assert not list(filter(is_alive, processes))
    assert not folder.exists()
    assert driver.communicate() == ("", None)
    assert driver.returncode == 0
    assert (tmp_path / "running").read_text() == "x"
    assert (tmp_path / "stderr").read_text() == ""


@pytest.mark.skipif(sys.platform != "linux", reason="relies on the kernel ending Ray with its parent")
def test_nothing_outlives_a_killed_driver(busy):
    driver, processes, folder = busy
    (janitor,) = (process for process in processes if process.cmdline()[-1:] == [str(folder)])
    agents = [process for process in processes if "Agent" in " ".join(process.cmdline())]
    assert agents, "left to themselves, these would linger for a minute"
    driver.kill()
    wait_until(lambda: not is_alive(janitor))
    assert not list(filter(is_alive, agents))
    wait_until(lambda: not any(map(is_alive, processes)))
    assert not folder.exists()
