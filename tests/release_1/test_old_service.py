"""The first release's job store and client meet this server, and this client meets its server."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import grpc
import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorProto

import fairline
from fairline import engine
from fairline.client import Client, JobState, ServiceError
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import FEATURES, is_in_first_release
from fairline_proto.v1.instances import instance_to_proto
from tests.fairline.folders import run
from tests.proto.regulated import REGULATED
from tests.release_1.stored import FIXTURES, OLD_PROTO, OLD_SERVICE, old_call, old_message
from tests.service.servers import serving


@pytest.fixture(scope="module")
def month():
    return fairline.load(FIXTURES / "month")


@pytest.fixture
def upgraded(tmp_path):
    """This server, on the first release's store."""
    engine.load_kernels(lambda _: None)
    shutil.copy(FIXTURES / "jobs.sqlite3", tmp_path)
    with serving(tmp_path) as server:
        yield server


@pytest.fixture
def client(upgraded):
    with Client(upgraded.address) as connected:
        yield connected


def job_named(client, name):
    return next(job for job in client.jobs() if job.name == name)


def test_a_finished_job_keeps_its_month_roster_events_and_key(client, month):
    job = job_named(client, "finished")
    best = client.result(job.id)
    assert (job.state, best.instance) == (JobState.SUCCEEDED, month)
    assert best.result.roster == fairline.load_roster(month, FIXTURES / "result" / "assignments.csv")
    assert best.result.audit == fairline.audit(month, best.result.roster)
    assert [event.number for event in client.watch(job.id)] == list(range(1, job.last_event + 1))
    assert client.submit(month, name="finished", idempotency_key="first").id == job.id


def test_a_queued_job_is_solved(client, month):
    job = client.wait(job_named(client, "queued").id)
    assert (job.state, job.options.seed) == (JobState.SUCCEEDED, 1)
    assert fairline.audit(month, client.result(job.id).result.roster).legal


def test_a_roster_that_ignored_its_regulation_is_not_handed_over(upgraded, client, tmp_path):
    job = job_named(client, "ignored")
    ran = run("result", job.id, "--server", upgraded.address, "--out", tmp_path / "out")
    assert (ran.exit_code, list(tmp_path.glob("out/*"))) == (1, [])
    assert "made this roster without Rules.regulation" in ran.stderr


def test_the_old_client_makes_every_call(upgraded, month):
    channel = upgraded.caller.channel
    instance = old_message("Instance").FromString(instance_to_proto(month).SerializeToString())
    job_id = old_call(channel, "SubmitJob", instance=instance).id
    *_, last = old_call(channel, "WatchJob", job_id=job_id)
    assert last.event.state_change.state == old_call(channel, "GetJob", job_id=job_id).state
    reply = old_call(channel, "GetResult", job_id=job_id, include_instance=True)
    assert (reply.instance, reply.result.status) == (instance, pb.ROSTER_STATUS_COMPLETE)
    audit = old_call(channel, "CheckRoster", instance=instance, roster=reply.result.roster).audit
    assert audit == reply.result.audit
    assert old_call(channel, "CancelJob", job_id=job_id).state == pb.JOB_STATE_SUCCEEDED
    old_call(channel, "DeleteJob", job_id=job_id)
    assert [job.name for job in old_call(channel, "ListJobs").jobs] == ["queued", "ignored", "finished"]
    assert old_call(channel, "DescribeCluster").workers == 2


def definitions(file):
    """Every field, value and call, as text that holds its name, number and type."""
    described = FileDescriptorProto.FromString(file.serialized_pb)
    messages = [each for message in described.message_type for each in (message, *message.nested_type)]
    for field in (field for message in messages for field in message.field if field.proto3_optional):
        field.ClearField("oneof_index")  # A made-up oneof, which is not on the wire.
    return {
        *((message.name, str(field)) for message in messages for field in message.field),
        *((enum.name, str(value)) for enum in described.enum_type for value in enum.value),
        *((service.name, str(method)) for service in described.service for method in service.method),
    }


def test_the_proto_has_only_been_added_to():
    assert definitions(OLD_PROTO) - definitions(pb.DESCRIPTOR) == set()


@pytest.mark.parametrize("root", ["SubmitJobRequest", "CheckRosterRequest"])
def test_the_features_are_just_what_the_first_release_lacked(root):
    known = {value.name for enum in OLD_PROTO.enum_types_by_name.values() for value in enum.values}
    known |= {
        f"{name}.{field.name}"
        for name, kind in OLD_PROTO.message_types_by_name.items()
        for field in kind.fields
    }
    assert not known & FEATURES
    waiting = [pb.DESCRIPTOR.message_types_by_name[root]]
    while waiting:
        kind = waiting.pop()
        for field in kind.fields:
            assert f"{kind.name}.{field.name}" in (known if is_in_first_release(field) else FEATURES)
            assert {
                value.name for value in getattr(field.enum_type, "values", ()) if value.number
            } <= known | FEATURES
            if field.message_type in pb.DESCRIPTOR.message_types_by_name.values():
                waiting.append(field.message_type)


@contextmanager
def old_server():
    """It answers with the first release's messages, and notes the calls."""
    calls = []

    def handler(method):
        def answer(_request, _context):
            calls.append(method.name)
            return old_message(method.output_type.name)().SerializeToString()

        return grpc.unary_unary_rpc_method_handler(answer, old_message(method.input_type.name).FromString)

    handlers = {method.name: handler(method) for method in OLD_SERVICE.methods}
    with ThreadPoolExecutor(1) as threads:
        server = grpc.server(threads, [grpc.method_handlers_generic_handler(OLD_SERVICE.full_name, handlers)])
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        try:
            with Client(f"127.0.0.1:{port}") as connected:
                yield connected, calls
        finally:
            server.stop(None).wait()


def test_the_old_server_still_gets_a_month_with_nothing_new(month):
    with old_server() as (client, calls):
        client.submit(month)
        client.check(month, ())
    asking_about_the_zone = ["DescribeCluster", "CheckRoster"]
    assert calls == [*asking_about_the_zone, "SubmitJob", *asking_about_the_zone, "CheckRoster"]


@pytest.mark.parametrize(
    ("change", "feature"),
    [
        (lambda m: REGULATED, "Rules.regulation"),
        (lambda m: replace(m, limits=[fairline.Limit("pairings", 2)]), "Instance.limits"),
        (lambda m: replace(m, bids=[fairline.Bid(m.crew[0].id, fairline.Wish.OFF, 1)]), "Instance.bids"),
        (lambda m: replace(m, rules=replace(m.rules, briefing=0)), "Rules.briefing"),
        (
            lambda m: replace(m, pairings=[*m.pairings[:-1], replace(m.pairings[-1], rest_after=900)]),
            "Pairing.rest_after",
        ),
    ],
)
def test_the_old_server_is_not_trusted_with_what_it_would_drop(month, change, feature):
    with old_server() as (client, calls):
        for call in (client.submit, lambda changed: client.check(changed, ())):
            with pytest.raises(ServiceError, match=f"would ignore .*{feature}") as caught:
                call(change(month))
            assert caught.value.code == grpc.StatusCode.UNIMPLEMENTED
    assert "SubmitJob" not in calls
