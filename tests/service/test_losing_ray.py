"""A server whose Ray has gone for good says so and exits, and its job is not to blame."""

import http.client
import json
import secrets
import subprocess
import threading
from contextlib import closing, contextmanager

import grpc
import psutil

from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.monitoring import monitoring
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.storage.database import Database
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from tests.fairline.folders import COMMAND
from tests.service.calls import HANG_SECONDS, Caller, has_complete_roster, month, until
from tests.service.servers import NO_PROXY
from tests.workers.pool_tasks import is_alive, wait_until
from tests.workers.ray_nodes import free_address, running_node


@contextmanager
def server_in_mid_job(folder, ray, pairings):
    address, log = free_address(), folder / "log"
    options = ["--data", folder / "data", "--listen", address, "--ray", ray, "--workers", "1"]
    with log.open("w") as errors, subprocess.Popen([*COMMAND, "serve", *options], stderr=errors) as server:
        try:
            wait_until(lambda: '"serving"' in log.read_text() or server.poll() is not None)
            with grpc.insecure_channel(address, NO_PROXY) as channel:
                caller = Caller(channel)
                until(caller.events(caller.submit(month(pairings))), has_complete_roster)
            yield server
        finally:
            server.kill()


def assert_exits_with_the_job_saved(server, folder, reason):
    code, log = server.wait(HANG_SECONDS), (folder / "log").read_text()
    assert code == 1, log
    entries = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    assert [each["reason"] for each in entries if "lost for good" in each["message"]] == [reason]
    with closing(Database(folder / "data")) as database:
        (record,) = Store(database).unfinished()
    assert (record.job.state, record.crashes, record.errors) == (pb.JOB_STATE_QUEUED, 0, 0)
    assert record.job.HasField("incumbent")


def test_the_death_of_embedded_rays_raylet(tmp_path):
    with server_in_mid_job(tmp_path, "local", 1000) as server:
        processes = psutil.Process(server.pid).children(recursive=True)
        (raylet,) = (process for process in processes if is_alive(process) and process.name() == "raylet")
        raylet.kill()
        assert_exits_with_the_job_saved(server, tmp_path, "Ray's raylet ended")
    wait_until(lambda: not any(map(is_alive, processes)))


def test_a_quick_restart_of_the_head(tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))
    address = free_address()
    with (
        running_node("--head", address) as head,
        running_node("--join", address, "--cpus", "1") as node,
        server_in_mid_job(tmp_path, address, 4000) as server,  # It must outlast the head's restart.
    ):
        processes = psutil.Process(head.pid).children(recursive=True)
        head.kill()
        wait_until(lambda: not any(is_alive(each) and each.name() == "gcs_server" for each in processes))
        with running_node("--head", address) as new_head:
            assert_exits_with_the_job_saved(server, tmp_path, "the Ray head was restarted")
            new_head.kill()
        node.kill()


def test_both_probes_fail_once_the_server_is_broken():
    ready, broken = threading.Event(), threading.Event()
    ready.set()

    def status(address, path):
        with closing(http.client.HTTPConnection(str(address))) as connection:
            connection.request("GET", path)
            return connection.getresponse().status

    with monitoring(Address("127.0.0.1", 0), Metrics(), ready, broken) as address:
        assert [status(address, path) for path in ("/healthz", "/readyz")] == [200, 200]
        broken.set()
        assert [status(address, path) for path in ("/healthz", "/readyz", "/metrics")] == [503, 503, 200]
