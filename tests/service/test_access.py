"""Tokens, tenants, and which addresses need them."""

import io
import json

import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc

from fairline_coordinator.service import logs
from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.access import Access, load_access, read_tokens
from fairline_coordinator.service.errors import Misconfigured
from fairline_coordinator.service.limits import Limits
from fairline_proto.v1 import fairline_pb2 as pb
from tests.service.calls import Caller, refusal
from tests.service.servers import Threads, serving

NORTH, SOUTH = "north-0123456789abcdef", "south-0123456789abcdef"


@pytest.fixture
def tokens(tmp_path):
    path = tmp_path / "tokens"
    path.write_text(f"# Tenants\r\nnorth {NORTH}\r\n\r\nsouth\t{SOUTH}")
    return path


@pytest.fixture
def access(tokens):
    return Access(tenants=read_tokens(tokens))


def tenants(server):
    return Caller(server.caller.channel, NORTH), Caller(server.caller.channel, SOUTH)


def test_a_tenant_cannot_tell_that_anothers_job_exists(tmp_path, access):
    with serving(tmp_path, threads := Threads(present=False), access) as server:
        north, south = tenants(server)
        job_id = north.submit(idempotency_key="may")
        for _ in ("while it runs", "once it has ended"):
            for call in (south.job, south.result, south.cancel, south.delete, south.history):
                error = refusal(call, job_id)
                assert (error.code(), error.details()) == (
                    StatusCode.NOT_FOUND,
                    f"there is no job '{job_id}'",
                )
            assert not south.page().jobs
            assert not south.call("DescribeCluster", pb.DescribeClusterRequest()).running_jobs
            threads.present.set()
            assert north.finish(job_id).state == pb.JOB_STATE_SUCCEEDED
        assert south.submit(idempotency_key="may") != job_id


def test_a_tenants_backlog_neither_fills_nor_heads_anothers_queue(tmp_path, access):
    threads = Threads(present=False)
    with serving(tmp_path, threads, access, running_jobs=1, limits=Limits(queued_jobs=2)) as server:
        north, south = tenants(server)
        submitted = [(caller, caller.submit()) for caller in (north, north, north, south, south)]
        threads.present.set()
        starts = [(caller.finish(job).start_time.ToNanoseconds(), caller) for caller, job in submitted]
    assert [caller for _, caller in sorted(starts)] == [north, south, north, south, north]


@pytest.mark.parametrize("token", [None, "wrong-0123456789abcdef", NORTH[:-1]])
def test_every_call_but_health_needs_a_known_token(tmp_path, access, token):
    with serving(tmp_path, access=access) as server:
        caller = Caller(server.caller.channel, token)

        def ask(method):
            answer = caller.call(method.name, getattr(pb, method.input_type.name)())
            return list(answer) if method.server_streaming else answer

        for method in pb.DESCRIPTOR.services_by_name["RosterService"].methods:
            assert refusal(ask, method).code() == StatusCode.UNAUTHENTICATED
        health = health_pb2_grpc.HealthStub(caller.channel).Check(health_pb2.HealthCheckRequest())
        assert health.status == health_pb2.HealthCheckResponse.SERVING


def test_the_log_is_json_with_job_ids_and_without_tokens(tmp_path, access):
    name = 'May\n{"message": "forged"}'
    with logs.logging_to(log := io.StringIO()), serving(tmp_path, access=access) as server:
        north, _ = tenants(server)
        job_id = north.finish(north.submit(name=name)).id
        refusal(Caller(north.channel, f"{SOUTH}x").page)
    entries = [json.loads(line) for line in log.getvalue().splitlines()]
    of_job = [entry for entry in entries if entry.get("job") == job_id]
    assert (of_job[0]["name"], of_job[0]["tenant"], of_job[-1]["message"]) == (name, "north", "job succeeded")
    assert "UNAUTHENTICATED" in [entry.get("code") for entry in entries]
    assert "0123456789abcdef" not in log.getvalue()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "holds no token"),
        (NORTH, "line 1: a line must be"),
        (f"{NORTH} north", "line 1: a token is at least"),
        (f"a/b {NORTH}", "line 1: a tenant is"),
        (f"north {NORTH}\nsouth {NORTH}", "line 2: this token is on an earlier line"),
    ],
)
def test_a_bad_tokens_file_is_refused_without_quoting_it(tokens, text, complaint):
    tokens.write_text(text)
    with pytest.raises(Misconfigured, match=complaint) as caught:
        read_tokens(tokens)
    assert NORTH not in str(caught.value)


@pytest.mark.parametrize("listen", ["127.0.0.1:1", "localhost:1", "[::1]:1"])
def test_loopback_needs_nothing(listen):
    assert load_access(Address.parse(listen), None, None, None, insecure=False) == Access()


@pytest.mark.parametrize("listen", ["0.0.0.0:1", "[::]:1"])
def test_any_other_address_needs_tls_and_tokens_or_a_waiver(listen, tokens):
    address = Address.parse(listen)
    for files in ((None, None, None), (None, None, tokens), (tokens, tokens, None)):
        with pytest.raises(Misconfigured, match="needs --tls-cert, --tls-key and --tokens"):
            load_access(address, *files, insecure=False)
    assert load_access(address, None, None, tokens, insecure=True).tenant_of(f"bearer {SOUTH}") == "south"
    with pytest.raises(Misconfigured, match="must be a PEM certificate"):
        load_access(address, tokens, tokens, tokens, insecure=False)


@pytest.mark.parametrize("text", ["50051", ":50051", "localhost", "localhost:99999", "http://localhost:1"])
def test_an_address_needs_a_host_and_a_port(text):
    with pytest.raises(Misconfigured, match="HOST:PORT"):
        Address.parse(text)
