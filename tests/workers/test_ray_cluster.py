"""Pools on a cluster of real nodes, whose head has no CPU."""

import secrets
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from fairline_workers.pools.interface import Abandoned, PoolError
from fairline_workers.pools.opening import open_pool, open_shared_pool
from fairline_workers.pools.ray.session import ray_session
from fairline_workers.pools.shared.pool import PoolStatus
from tests.workers.pool_tasks import CountSeats, Hold, Whereabouts, is_alive, small_problem, wait_until
from tests.workers.ray_nodes import free_address, running_node


@pytest.fixture(scope="module")
def address():
    address = free_address()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))
        with running_node("--head", address, RAY_AUTH_MODE="disabled"):  # Which must not let anyone in.
            yield address


def cpus_asked_of_the_autoscaler() -> int:
    """Read where the autoscaler reads it."""
    from ray.autoscaler.v2.sdk import get_cluster_resource_state
    from ray.experimental.internal_kv import internal_kv_get_gcs_client

    state = get_cluster_resource_state(internal_kv_get_gcs_client())
    assert not state.cluster_resource_constraints, "these are met whole or not at all"
    return sum(each.count * each.request.resources_bundle["CPU"] for each in state.pending_resource_requests)


def test_a_wrong_token_is_reported(address, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "wrong")
    with (
        pytest.raises(PoolError, match=f"(?is)could not join Ray at {address}.*token"),
        open_pool(1, address),
    ):
        pass


def test_a_lone_solve_needs_a_worker_and_leaves_the_callers_own_ray_running(address, monkeypatch):
    with ray_session(address, None):
        monkeypatch.setattr("fairline_workers.pools.ray.pool._CAPACITY_SECONDS", 0)
        with pytest.raises(PoolError, match="no worker node"), open_pool(None, "local"):
            pass
        assert sys.modules["ray"].get_runtime_context().gcs_address == address
    assert not sys.modules["ray"].is_initialized()


def test_demand_is_summed_over_jobs_and_released_and_a_waiting_job_can_be_stopped(address):
    stop, reasons = threading.Event(), []

    def stop_when_told(reason):
        reasons.append(reason)
        stop.set()

    with open_shared_pool(None, address) as shared:
        with shared.for_job(stop, stop_when_told) as pool, pool.share(small_problem(2)) as team:
            with shared.for_job(threading.Event(), print):
                wait_until(lambda: cpus_asked_of_the_autoscaler() == 2)
                assert shared.describe() == PoolStatus(workers=0, busy_workers=0, nodes=0, wanted_workers=2)
            wait_until(lambda: cpus_asked_of_the_autoscaler() == 1)
            with pytest.raises(Abandoned):
                team.run([CountSeats(0)])
        assert reasons == ["the Ray cluster has no worker node"]
        wait_until(lambda: cpus_asked_of_the_autoscaler() == 0)


def test_a_job_follows_nodes_that_join_and_die_and_an_idle_pool_frees_them(address, tmp_path, monkeypatch):
    monkeypatch.setattr("fairline_workers.pools.shared.pace._LEAST_SECONDS", 600)  # It holds a batch.
    stop, reasons = threading.Event(), []
    with open_shared_pool(None, address) as shared, ExitStack() as nodes:
        with (
            shared.for_job(stop, reasons.append) as pool,
            pool.share(small_problem(2)) as team,
            ThreadPoolExecutor(1) as thread,
            ExitStack() as on_failure,
        ):
            on_failure.callback(stop.set)
            held = thread.submit(team.run, [Hold(tmp_path)])
            wait_until(lambda: reasons)
            first = nodes.enter_context(running_node("--join", address, "--cpus", "1"))
            wait_until(lambda: (tmp_path / "running").exists() and reasons[-1] is None)
            assert reasons[0] == "the Ray cluster has no worker node"

            second = nodes.enter_context(running_node("--join", address, "--cpus", "1"))
            wait_until(lambda: team.workers == 2)
            assert shared.describe() == PoolStatus(workers=2, busy_workers=1, nodes=2, wanted_workers=1)

            of_first = psutil.Process(first.pid).children(recursive=True)
            first.kill()
            wait_until(lambda: (tmp_path / "running").read_text() == "xx")
            wait_until(lambda: not any(map(is_alive, of_first)))
            (tmp_path / "release").touch()
            assert held.result() == ["finished"]
            actor = psutil.Process(team.run([Whereabouts()])[0][0])
            assert second.pid in [parent.pid for parent in actor.parents()]

        monkeypatch.setattr("fairline_workers.pools.ray.pool.IDLE_SECONDS", 0)
        wait_until(lambda: not is_alive(actor))
        assert shared.describe().workers == 0
        with shared.for_job(threading.Event(), reasons.append) as pool, pool.share(small_problem(3)) as team:
            assert team.run([CountSeats(0)]) == [(0, 3)]
        second.terminate()
        assert second.wait() == 0
