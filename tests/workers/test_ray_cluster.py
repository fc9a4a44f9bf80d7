"""Joining, by its address, a head that another process started with the safe settings."""

import os
import subprocess
import sys

import pytest

from fairline_workers.pool import PoolError
from fairline_workers.pools import open_pool
from fairline_workers.ray_session import ray_session
from fairline_workers.warm_up import warm_up
from tests.workers.pool_tasks import REPOSITORY, CountSeats, small_problem, wait_until

HEAD = """
import secrets, sys
from fairline_workers.ray_session import ray_session

secrets.token_hex = lambda _, token=secrets.token_hex(32): token
with ray_session("local", 1):
    print(sys.modules["ray"].get_runtime_context().gcs_address, secrets.token_hex(32), flush=True)
    sys.stdin.read()
"""


@pytest.fixture(scope="module")
def head():
    """The address and token of a cluster with one CPU."""
    warm_up(on_compiling=lambda: None)
    with subprocess.Popen(
        [sys.executable, "-c", HEAD],
        env=os.environ | {"PYTHONPATH": str(REPOSITORY)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        yield process.stdout.readline().split()


@pytest.fixture
def address(head, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", head[1])
    return head[0]


def test_a_wrong_token_is_reported(address, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "wrong")
    with (
        pytest.raises(PoolError, match=f"(?is)could not join Ray at {address}.*token"),
        open_pool(1, address),
    ):
        pass


def test_a_pool_takes_the_cpus_that_are_free_and_a_second_finds_none(address):
    with open_pool(4, address) as pool, pool.share(small_problem(5)) as team:
        assert team.workers == 1
        assert team.run([CountSeats(0), CountSeats(1)]) == [(0, 5), (1, 5)]
        wait_until(lambda: not sys.modules["ray"].available_resources().get("CPU"))
        with pytest.raises(PoolError, match="no free CPU"), open_pool(1, address):
            pass
    assert not sys.modules["ray"].is_initialized()


def test_the_callers_own_ray_is_used_and_left_running(address):
    with ray_session(address, None):
        with open_pool(None, "local") as pool, pool.share(small_problem(2)) as team:
            assert team.run([CountSeats(0)]) == [(0, 2)]
        assert sys.modules["ray"].get_runtime_context().gcs_address == address
        assert sys.modules["ray"].is_initialized()
