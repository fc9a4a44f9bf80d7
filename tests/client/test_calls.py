"""What the client and its commands do when a server misbehaves."""

import signal
import subprocess

import pytest
from grpc import StatusCode

import fairline
from fairline.client import Client, JobState, ServiceError
from fairline_model.options import Options
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from fairline_proto.v1.results import incumbent_to_proto, result_to_proto
from tests.client.servers import scripted, state
from tests.fairline.folders import COMMAND, run, week

JOB = pb.Job(id="j", state=pb.JOB_STATE_RUNNING)
HEARTBEAT = pb.WatchJobResponse(heartbeat=pb.Heartbeat())
DOWN = StatusCode.UNAVAILABLE


def test_a_submission_is_retried_under_one_key_and_the_next_has_another(tmp_path):
    instance = fairline.load(week(tmp_path))
    with scripted(DOWN, JOB, JOB) as server, Client(server.address) as client:
        assert client.submit(instance).id == client.submit(instance).id == "j"
    lost, retried, another = (request.idempotency_key for request in server.requests)
    assert "" != lost == retried != another


def test_a_refusal_is_not_retried():
    with scripted(StatusCode.RESOURCE_EXHAUSTED, JOB) as server, Client(server.address) as client:
        with pytest.raises(ServiceError, match="scripted RESOURCE_EXHAUSTED"):
            client.job("j")
        assert server.script == [JOB]


def test_a_watch_resumes_from_its_last_event_and_hides_heartbeats():
    first, second = state(1, pb.JOB_STATE_QUEUED), state(2, pb.JOB_STATE_RUNNING)
    script = (JOB, first, HEARTBEAT, DOWN, DOWN, second, StatusCode.CANCELLED, state(3, pb.JOB_STATE_FAILED))
    with scripted(*script) as server, Client(server.address) as client:
        assert [event.news.state for event in client.watch("j")] == ["queued", "running", "failed"]
    assert [request.after for request in server.requests[1:]] == [0, 1, 1, 2]


@pytest.mark.parametrize("code", [DOWN, StatusCode.NOT_FOUND])
def test_a_watch_ends_when_it_is_refused_or_out_of_patience(code):
    with (
        scripted(JOB, code) as server,
        Client(server.address) as client,
        pytest.raises(ServiceError) as caught,
    ):
        list(client.watch("j", patience=0 if code == DOWN else 600))
    assert caught.value.code == code


def test_what_a_later_server_adds_does_not_break_a_watch():
    new_kind = pb.WatchJobResponse(event=pb.Event(number=1))
    new_stage = pb.WatchJobResponse(event=pb.Event(number=2, progress=pb.Progress(stage=99)))
    with scripted(pb.Job(state=99), new_kind, new_stage, None) as server, Client(server.address) as client:
        assert client.job("j").state == JobState.WAITING
        assert [(event.number, event.news) for event in client.watch("j")] == [(1, None), (2, None)]


def test_an_answer_may_exceed_grpcs_default_limit():
    with scripted(pb.Job(name="x" * 5 * 2**20)) as server, Client(server.address) as client:
        assert len(client.job("j").name) == 5 * 2**20


def test_watch_says_why_a_job_waits_and_why_it_failed():
    failed = pb.Job(id="j", state=pb.JOB_STATE_FAILED, reason="it crashed \x1b[31m3 times")
    waiting = state(1, pb.JOB_STATE_WAITING, "no [bold]workers")
    with scripted(JOB, waiting, state(2, pb.JOB_STATE_FAILED), failed) as server:
        done = run("watch", "j", "--server", server.address)
    assert done.exit_code == 1
    assert [line.strip() for line in done.stderr.splitlines()] == [
        "waiting: no [bold]workers",
        r"error: the job has failed: it crashed \x1b[31m3 times",
    ]


def test_a_result_that_fails_the_audit_is_neither_written_nor_announced(tmp_path):
    instance = fairline.load(week(tmp_path))
    roster = [fairline.Assignment(pairing.id, "ann") for pairing in instance.pairings]
    result = fairline.Result(
        status=fairline.Status.COMPLETE,
        stop_reason=fairline.StopReason.CONVERGED,
        roster=roster,
        audit=fairline.audit(instance, roster),
        options=Options(),
        seconds=1,
    )
    job = pb.Job(id="j", state=pb.JOB_STATE_SUCCEEDED, incumbent=incumbent_to_proto(result))
    reply = pb.GetResultResponse(
        job=job, instance=instance_to_proto(instance), result=result_to_proto(result)
    )
    with scripted(job, reply) as server:
        done = run("result", "j", "--server", server.address, "--out", tmp_path / "out")
    assert (done.exit_code, done.stdout, "audit" in done.stderr) == (1, "", True)
    assert not list((tmp_path / "out").iterdir())


def test_ctrl_c_stops_watching_and_leaves_the_job():
    with (
        scripted(JOB, *[DOWN] * 1000) as server,
        subprocess.Popen(
            [*COMMAND, "watch", "j", "--server", server.address], stderr=subprocess.PIPE
        ) as watch,
    ):
        assert b"lost the server" in watch.stderr.readline()
        watch.send_signal(signal.SIGINT)
        assert watch.stderr.read() == b"Stopped watching. The job goes on.\n"
    assert watch.returncode == 1
    assert pb.CancelJobRequest not in map(type, server.requests)
