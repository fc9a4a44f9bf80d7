"""`fairline serve` as a process of its own, with TLS, tokens and real embedded Ray."""

import http.client
import json
import shutil
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import grpc
import psutil
import pytest
from grpc import StatusCode
from prometheus_client.parser import text_string_to_metric_families

from fairline_coordinator.service.limits import Limits
from fairline_proto.v1 import fairline_pb2 as pb
from tests.fairline.folders import COMMAND, run
from tests.service.calls import (
    HANG_SECONDS,
    Caller,
    enters,
    has_complete_roster,
    month,
    refusal,
    request,
    states,
    until,
    violated_fields,
)
from tests.service.servers import NO_PROXY
from tests.workers.pool_tasks import is_alive, wait_until

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")

NORTH, SOUTH = "north-0123456789abcdef", "south-0123456789abcdef"
CERTIFY = (
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem "
    "-subj /CN=fairline -addext subjectAltName=IP:127.0.0.1"
)
OPTIONS = "--data data --workers 1 --tls-cert cert.pem --tls-key key.pem --tokens tokens --drain-seconds 0"
TENANT_LIMITS = "--max-running 3 --spare-slots 1 --max-tenant-running 2 --max-job-seconds 3600"


class Serve:
    """After the first start, it starts again on the same ports."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.address, self.monitoring = folder, "127.0.0.1:0", "127.0.0.1:0"
        subprocess.run(CERTIFY.split(), cwd=folder, check=True, capture_output=True)
        (folder / "tokens").write_text(f"north {NORTH}\nsouth {SOUTH}\n")

    def start(self) -> None:
        command = [
            *COMMAND,
            "serve",
            "--listen",
            self.address,
            "--metrics",
            self.monitoring,
            *OPTIONS.split(),
            *TENANT_LIMITS.split(),
        ]
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, stderr=log, start_new_session=True)
        self.monitoring, self.address = self._logged("monitoring"), self._logged("serving")
        trust = grpc.ssl_channel_credentials((self.folder / "cert.pem").read_bytes())
        self.channel = grpc.secure_channel(
            self.address, trust, [*NO_PROXY, ("grpc.use_local_subchannel_pool", 1)]
        )
        self.north = Caller(self.channel, NORTH)

    def log(self) -> str:
        return (self.folder / "log").read_text()

    def get(self, path: str) -> tuple[int, str]:
        with closing(http.client.HTTPConnection(self.monitoring)) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def actors(self) -> list[psutil.Process]:
        found = []
        for process in self.descendants():
            with suppress(psutil.Error):
                found += [process] * "".join(process.cmdline()).startswith("ray::FairlineWorker")
        return found

    def _logged(self, message: str) -> str:
        wait_until(lambda: f'"{message}"' in self.log() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()
        return next(json.loads(line)["address"] for line in self.log().split("\n") if f'"{message}"' in line)


@pytest.fixture(scope="module")
def shared_serve(tmp_path_factory):
    serve = Serve(tmp_path_factory.mktemp("serve"))
    try:
        serve.start()
        yield serve
    finally:
        serve.process.terminate()
        serve.process.wait(HANG_SECONDS)


@pytest.fixture
def serve(shared_serve):
    if shared_serve.process.poll() is not None:
        shared_serve.start()
    return shared_serve


def test_a_client_built_from_the_proto_alone_completes_a_job(serve, tmp_path):
    shutil.copy(Path(pb.__file__).with_name("fairline.proto"), tmp_path)
    shutil.copy(Path(__file__).with_name("bare_client.py"), tmp_path)
    (tmp_path / "token").write_text(NORTH)
    protoc = ["-m", "grpc_tools.protoc", "-I.", "--python_out=.", "--grpc_python_out=.", "fairline.proto"]
    subprocess.run([sys.executable, *protoc], cwd=tmp_path, check=True)
    client = [sys.executable, "bare_client.py", serve.address, serve.folder / "cert.pem", "token"]
    printed = subprocess.check_output(client, cwd=tmp_path, text=True, timeout=HANG_SECONDS)
    assert printed == "JOB_STATE_SUCCEEDED ann ann bob bob\n"


def test_each_bad_call_gets_its_status(serve):
    north, south = serve.north, Caller(serve.channel, SOUTH)
    job_id = north.submit()
    assert {refusal(call, job_id).code() for call in (south.job, south.cancel)} == {StatusCode.NOT_FOUND}
    assert not south.page().jobs
    assert refusal(Caller(serve.channel, f"{NORTH}x").page).code() == StatusCode.UNAUTHENTICATED
    with grpc.insecure_channel(serve.address, NO_PROXY) as plain:
        assert refusal(Caller(plain, NORTH).page).code() == StatusCode.UNAVAILABLE
    bad = request()
    bad.instance.pairings[2].ClearField("end")
    assert violated_fields(refusal(north.call, "SubmitJob", bad)) == ["instance.pairings[2].end"]
    bad.instance.pairings.extend([pb.Pairing()] * Limits.pairings)
    for oversized in (bad, request(name="x" * Limits.message_bytes)):
        assert refusal(north.call, "SubmitJob", oversized).code() == StatusCode.RESOURCE_EXHAUSTED
    assert NORTH not in serve.log()


def test_the_flags_set_a_tenants_limits(serve):
    limits = serve.north.call("DescribeCluster", pb.DescribeClusterRequest()).limits
    assert (limits.max_running_jobs, limits.max_job_seconds) == (2, 3600)


def test_a_second_server_on_the_same_data_or_port_refuses_to_start(serve, tmp_path):
    for options, complaint in [
        (["--listen", "127.0.0.1:0", "--data", serve.folder / "data"], "another server is using the data"),
        (["--listen", serve.address, "--data", tmp_path], f"cannot listen on {serve.address}"),
        (["--listen", "127.0.0.1:0", "--metrics", serve.monitoring, "--data", tmp_path], "cannot listen on"),
    ]:
        second = run("serve", *options)
        assert (second.exit_code, complaint in second.stderr) == (1, True)


def test_a_job_outlives_its_actor_and_then_its_server_and_a_watcher_misses_nothing(serve):
    instance = month(600)
    job_id = serve.north.submit(instance)
    stream = serve.north.events(job_id)
    seen = until(stream, has_complete_roster)
    (actor,) = serve.actors()
    actor.kill()
    seen += until(stream, enters(pb.JOB_STATE_WAITING))
    seen += until(stream, enters(pb.JOB_STATE_RUNNING))
    seen += until(stream, lambda event: event.HasField("progress"))

    acknowledged = serve.north.submit()
    saved, orphans = serve.north.audited_inequity(job_id, instance), serve.descendants()
    serve.process.kill()
    serve.process.wait()
    assert refusal(seen.extend, stream).code() == StatusCode.UNAVAILABLE
    serve.start()
    assert serve.north.audited_inequity(job_id, instance) <= saved
    seen += serve.north.events(job_id, after=seen[-1].number)

    job = serve.north.job(job_id)
    assert (job.state, job.attempts) == (pb.JOB_STATE_SUCCEEDED, 2)
    assert [event.number for event in seen] == list(range(1, job.last_event + 1))
    assert seen == serve.north.history(job_id)
    assert serve.north.audited_inequity(job_id, instance) <= saved
    assert serve.north.finish(acknowledged).state == pb.JOB_STATE_SUCCEEDED
    wait_until(lambda: not any(map(is_alive, orphans)))


def test_the_monitoring_port_answers_probes_and_counts_the_work(serve):
    serve.north.finish(serve.north.submit(month(150), options=pb.Options(method=pb.METHOD_CG)))
    assert [serve.get(path)[0] for path in ("/healthz", "/readyz", "/other")] == [200, 200, 404]
    families = text_string_to_metric_families(serve.get("/metrics")[1])
    values = {sample.name: sample.value for family in families for sample in family.samples}
    assert (values["fairline_workers"], values["fairline_jobs_queued"]) == (1, 0)
    for name in (
        "job_run_seconds_sum",
        "job_queue_seconds_sum",
        "master_seconds_total",
        "pricing_seconds_total",
    ):
        assert values[f"fairline_{name}"] > 0


def test_sigterm_saves_the_running_job_tells_its_watcher_and_leaves_no_process(serve):
    stream = serve.north.events(serve.north.submit(month(2000)))
    seen, children = until(stream, has_complete_roster), serve.descendants()
    serve.process.terminate()
    assert refusal(seen.extend, stream).code() == StatusCode.UNAVAILABLE
    assert states(seen)[-1] == pb.JOB_STATE_QUEUED
    assert serve.process.wait(HANG_SECONDS) == 0
    assert not list(filter(is_alive, children))
    assert '"stopped"' in serve.log()
    assert "Traceback" not in serve.log()
