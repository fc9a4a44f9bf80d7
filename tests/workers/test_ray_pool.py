"""The Ray pool at work, on one real embedded Ray."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_address

import numpy as np
import psutil
import pytest

from fairline_workers.jit import cache_root
from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.opening import open_pool
from fairline_workers.search.tabu import Advance, RandomStart
from fairline_workers.warm_up import warm_up
from tests.workers.pool_tasks import (
    REPOSITORY,
    CountSeats,
    Crash,
    Fail,
    KernelsLoaded,
    Whereabouts,
    Writable,
    is_alive,
    small_problem,
    wait_until,
)


@pytest.fixture(scope="module")
def pool():
    warm_up(on_compiling=lambda: None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(REPOSITORY), prepend=os.pathsep)
        environment, on_sigterm = dict(os.environ), signal.getsignal(signal.SIGTERM)
        with open_pool(2, "local") as pool:
            assert dict(os.environ) == environment
            assert signal.getsignal(signal.SIGTERM) == on_sigterm
            yield pool


@pytest.fixture
def team(pool):
    with pool.share(small_problem(20)) as team:
        yield team


def searched(team):
    starts = team.run([RandomStart(seed) for seed in range(5)])
    return [state.colouring.owner.tolist() for state in team.run([Advance(start, 500) for start in starts])]


def test_outcomes_are_those_of_threads(team):
    with open_pool(3, None) as threads, threads.share(small_problem(20)) as thread_team:
        assert searched(team) == searched(thread_team)
    assert team.run([]) == []


def test_tasks_are_dealt_in_turn_to_actors_that_use_the_drivers_kernels(team):
    processes, caches = zip(*team.run([Whereabouts()] * 5), strict=True)
    first, second = processes[:2]
    assert len({first, second, os.getpid()}) == 3
    assert processes == (first, second, first, second, first)
    assert set(caches) == {cache_root()}


def test_arrays_are_writable_in_both_directions(team):
    array = np.arange(100_000)
    array.flags.writeable = False
    ((writable_there, returned),) = team.run([Writable(array)])
    assert writable_there
    assert returned.flags.writeable
    assert np.array_equal(returned, array)


def test_every_socket_is_on_loopback(team):
    team.run([CountSeats(0), CountSeats(1)])
    driver = psutil.Process()
    processes = [driver, *driver.children(recursive=True)]
    sockets = [
        connection
        for process in processes
        if process.status() != psutil.STATUS_ZOMBIE
        for connection in process.net_connections("inet")
    ]
    assert any(connection.status == psutil.CONN_LISTEN for connection in sockets)
    hosts = {end.ip for connection in sockets for end in (connection.laddr, connection.raddr) if end}
    assert all(ip_address(host.removeprefix("::ffff:")).is_loopback for host in hosts), hosts


def test_jobs_in_several_threads_keep_their_own_problems(pool):
    def job(seats):
        with pool.share(small_problem(seats)) as team:
            return [team.run([CountSeats(label) for label in range(3)]) for _ in range(5)]

    with ThreadPoolExecutor(4) as threads:
        for seats, rounds in enumerate(threads.map(job, range(4))):
            assert rounds == [[(label, seats) for label in range(3)]] * 5


def test_a_worker_is_warm_before_it_is_counted(team):
    assert team.run([KernelsLoaded()] * 2) == [True, True]


def test_an_exception_in_a_task_reaches_the_caller_and_costs_no_actor(team):
    before = set(team.run([Whereabouts()] * 2))
    with pytest.raises(ZeroDivisionError, match="as asked"):
        team.run([Fail()])
    assert set(team.run([Whereabouts()] * 2)) == before


def test_a_second_cluster_is_refused_without_harm_to_the_first(team):
    expected = team.run([CountSeats(0), CountSeats(1)])
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(PoolError, match="already joined"), open_pool(1, address):
            pass
    assert team.run([CountSeats(0), CountSeats(1)]) == expected


def test_a_killed_actor_is_replaced_and_given_every_problem_again(pool, team, tmp_path):
    with pool.share(small_problem(3)) as other:
        other.run([CountSeats(0), CountSeats(1)])
        assert team.run([CountSeats(0), CountSeats(1), Crash(tmp_path / "log", 1)]) == [(0, 20), (1, 20), 20]
        assert (tmp_path / "log").read_text() == "xx"
        wait_until(lambda: other.workers == 2)
        assert other.run([CountSeats(0), CountSeats(1)]) == [(0, 3), (1, 3)]


def test_a_batch_on_a_frozen_actor_runs_on_another_and_the_actor_is_replaced(team, monkeypatch):
    wait_until(lambda: team.workers == 2)
    frozen = psutil.Process(team.run([Whereabouts()])[0][0])
    monkeypatch.setattr("fairline_workers.pools.shared.pace._LEAST_SECONDS", 0.5)
    frozen.suspend()
    assert team.run([CountSeats(0), CountSeats(1)]) == [(0, 20), (1, 20)]
    wait_until(lambda: not is_alive(frozen) and team.workers == 2)


def test_a_batch_that_kills_every_actor_is_given_up_and_the_pool_lives_on(team, tmp_path):
    with pytest.raises(PoolError, match="lost 3 times"):
        team.run([Crash(tmp_path / "log", 99)])
    assert (tmp_path / "log").read_text() == "xxx"
    assert team.run([CountSeats(0)]) == [(0, 20)]
