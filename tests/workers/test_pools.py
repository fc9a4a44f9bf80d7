"""Choosing a pool, and the pool of threads."""

import socket
import subprocess
import sys
from unittest.mock import Mock

import pytest

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.opening import open_pool
from tests.workers.pool_tasks import CountSeats, Fail, small_problem


def test_threads_give_outcomes_in_task_order_each_for_its_own_problem():
    with (
        open_pool(3, None) as pool,
        pool.share(small_problem(4)) as four,
        pool.share(small_problem(6)) as six,
    ):
        assert four.workers == 3
        assert four.run([CountSeats(label) for label in range(7)]) == [(label, 4) for label in range(7)]
        assert six.run([CountSeats(0)]) == [(0, 6)]
        assert six.run([]) == []


def test_an_exception_in_a_thread_reaches_the_caller():
    with open_pool(2, None) as pool, pool.share(small_problem(1)) as team, pytest.raises(ZeroDivisionError):
        team.run([CountSeats(0), Fail()])


def test_threads_do_not_import_ray():
    script = (
        "import sys; from fairline_workers.pools.opening import open_pool\n"
        "with open_pool(None, None): print('ray' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_pool_needs_a_worker():
    with pytest.raises(ValueError, match="at least one worker"), open_pool(0, None):
        pass


@pytest.mark.parametrize("address", ["", "auto", "127.0.0.1", "127.0.0.1:port", "ray://127.0.0.1:10001"])
def test_a_malformed_address_is_explained(address, monkeypatch):
    monkeypatch.setattr(socket, "create_connection", Mock(side_effect=AssertionError("it was dialled")))
    with pytest.raises(PoolError, match="HOST:PORT"), open_pool(1, address):
        pass


def test_an_address_where_nothing_listens_is_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(PoolError, match=f"no Ray cluster answers at {address}"), open_pool(1, address):
            pass
