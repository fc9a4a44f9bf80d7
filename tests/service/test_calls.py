"""Each call's answer, and the status of each refusal."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

import fairline
from fairline.client import Client
from fairline_coordinator.service.limits import Limits
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import TABLES, instance_to_proto
from fairline_proto.v1.results import roster_from_proto
from tests.proto.regulated import REGULATED
from tests.service.calls import WEEK, refusal, request, states, violated_fields
from tests.service.servers import Threads, serving


def test_a_job_gives_the_roster_that_solve_does(server):
    caller = server.caller
    job_id = caller.submit(name="'; DROP TABLE jobs; --", options=pb.Options(seed=7))
    events, job = caller.history(job_id), caller.job(job_id)
    assert states(events) == [pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING, pb.JOB_STATE_SUCCEEDED]
    assert [event.number for event in events] == list(range(1, job.last_event + 1))
    assert (job.name, job.attempts, job.pairings, job.crew) == ("'; DROP TABLE jobs; --", 1, 4, 2)
    assert job.incumbent.inequity == caller.audited_inequity(job_id, WEEK)
    answer = caller.call("GetResult", pb.GetResultRequest(job_id=job_id, include_instance=True))
    assert (answer.job, answer.instance) == (job, instance_to_proto(WEEK))
    assert roster_from_proto(answer.result.roster) == tuple(fairline.solve(WEEK, seed=7, workers=2).roster)


def test_a_key_makes_one_job_of_many_submissions_and_refuses_a_different_one(server):
    caller = server.caller
    with ThreadPoolExecutor(8) as clients:
        (job_id,) = set(clients.map(lambda _: caller.submit(idempotency_key="may"), range(8)))
    assert caller.finish(job_id).attempts == 1
    assert caller.submit(idempotency_key="may") == job_id
    assert refusal(caller.submit, idempotency_key="may", name="other").code() == StatusCode.ALREADY_EXISTS
    assert [job.id for job in caller.page().jobs] == [job_id]
    caller.delete(job_id)
    assert caller.submit(idempotency_key="may") != job_id


def test_pages_hold_each_job_once_while_others_come_and_go(tmp_path):
    with serving(tmp_path, Threads(present=False)) as server:
        caller = server.caller
        newest_first = [caller.submit() for _ in range(6)][::-1]
        first = caller.page(page_size=3)
        caller.submit()
        caller.delete(caller.cancel(first.jobs[-1].id).id)
        second = caller.page(page_size=3, page_token=first.next_page_token)
        assert [job.id for job in [*first.jobs, *second.jobs]] == newest_first
        assert not second.next_page_token
        assert violated_fields(refusal(caller.page, page_token="f" * 40)) == ["page_token"]
        assert violated_fields(refusal(caller.page, page_size=-1)) == ["page_size"]


def test_a_job_must_have_a_roster_to_give_one_and_must_end_to_be_deleted(tmp_path):
    with serving(tmp_path, Threads(present=False)) as server:
        caller = server.caller
        job_id = caller.submit()
        for call in (caller.result, caller.delete):
            assert refusal(call, job_id).code() == StatusCode.FAILED_PRECONDITION
        assert caller.cancel(job_id) == caller.cancel(job_id)
        caller.delete(job_id)
        for call in (caller.job, caller.result, caller.cancel, caller.delete, caller.history):
            assert refusal(call, job_id).code() == StatusCode.NOT_FOUND
        for table in ("jobs", "submissions", "results", "events"):
            assert not server.database.rows(f"SELECT * FROM {table}")


def test_a_malformed_submission_names_every_field_at_fault(server):
    bad = request(name="x" * 300, max_workers=-1, options=pb.Options(seed=-1))
    bad.instance.pairings[3].end.seconds = 0
    bad.instance.crew[1].fte = 2
    assert violated_fields(refusal(server.caller.call, "SubmitJob", bad)) == [
        "name",
        "max_workers",
        "options.seed",
        "instance.pairings[3].end",
        "instance.crew[1].fte",
    ]
    assert not server.caller.page().jobs


def test_thousands_of_long_faults_still_fit_in_a_status(server):
    bad = request()
    bad.instance.crew.extend([pb.Member(id="é" * 500)] * 2000)
    error = refusal(server.caller.call, "SubmitJob", bad)
    assert violated_fields(error)[0] == "instance.crew[3].id"
    assert error.details().startswith("1,999 faults")


def test_bytes_that_are_no_request_are_the_clients_fault(server):
    submit = server.caller.channel.unary_unary("/fairline.v1.RosterService/SubmitJob")
    assert refusal(submit, b"\xff\xff\xff").code() == StatusCode.INVALID_ARGUMENT


@pytest.mark.parametrize("method", ["SubmitJob", "CheckRoster"])
@pytest.mark.parametrize(
    ("limit", "named"),
    [
        ({"pairings": 1}, "the limit is 1 pairings"),
        ({"legs": 2}, "has 3 legs: the limit is 2 legs (--max-legs)"),
        ({"history": 0}, "the limit is 0 rows of history (--max-history)"),
        ({"limits": 1}, "the limit is 1 limits"),
        ({"applied_limits": 2}, "has 3 limits on single members"),
        ({"crew": 1}, "the limit is 1 crew"),
        ({"seats": 1}, "the limit is 1 seats"),
        ({"message_bytes": 100}, "vs. 100"),
    ],
)
def test_an_oversized_month_is_refused_by_the_name_of_the_limit(tmp_path, method, limit, named):
    with serving(tmp_path, limits=Limits(**limit)) as server:
        message = getattr(pb, f"{method}Request")(instance=instance_to_proto(REGULATED))
        error = refusal(server.caller.call, method, message)
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED
    assert named in error.details()


def test_the_largest_real_month_is_within_the_usual_limits(tmp_path, shared_data):
    with serving(tmp_path, running_jobs=0) as server:
        job_id = server.caller.submit(fairline.load(shared_data / "instances" / "ladder-29240"))
        assert server.caller.job(job_id).pairings == 29240


@pytest.mark.filterwarnings("ignore::fairline.InputWarning")
def test_the_usual_limits_admit_five_times_a_whole_airline(shared_data):
    airline = instance_to_proto(fairline.load(shared_data / "instances" / "network"))
    assert 5 * airline.ByteSize() < Limits().message_bytes / 2  # Leaves room for longer ids, and for bids.
    assert [table for table in TABLES if 5 * len(getattr(airline, table)) > Limits().rows(table)] == []


def test_the_client_has_a_regulated_month_audited_and_queued(tmp_path):
    roster = [fairline.Assignment("T1", "ann"), fairline.Assignment("T2", "ann")]
    with serving(tmp_path, running_jobs=0) as server, Client(server.address) as client:
        assert client.check(REGULATED, roster) == fairline.audit(REGULATED, roster)
        assert client.submit(REGULATED).pairings == 2
        assert client.cluster().max_rows["legs"] == Limits.legs


def test_a_regulated_job_says_what_it_kept(server):
    month = REGULATED
    with Client(server.address) as client:
        best = client.result(client.wait(client.submit(month).id).id)
    assert (best.instance, best.result.regulation) == (month, "far117")
    assert best.result.audit == fairline.audit(month, best.result.roster)


def test_a_roster_is_checked_without_a_job(server):
    check = pb.CheckRosterRequest(instance=instance_to_proto(WEEK))
    assert not server.caller.call("CheckRoster", check).HasField("audit")
    check.roster.assignments.add(pairing="T1", crew="ann")
    assert list(server.caller.call("CheckRoster", check).audit.uncovered) == ["T2", "T4", "T6"]
    check.instance.rules.days = 0
    assert violated_fields(refusal(server.caller.call, "CheckRoster", check)) == ["instance.rules.days"]
    assert not server.caller.page().jobs


def test_the_cluster_is_described(tmp_path):
    with serving(tmp_path, running_jobs=0, limits=Limits(queued_jobs=9)) as server:
        server.caller.submit()
        cluster = server.caller.call("DescribeCluster", pb.DescribeClusterRequest())
    assert (cluster.workers, cluster.nodes, cluster.queued_jobs, cluster.running_jobs) == (2, 1, 1, 0)
    assert (cluster.limits.max_queued_jobs, cluster.limits.max_pairings) == (9, Limits.pairings)


def test_health_and_reflection_name_the_service(server):
    channel: grpc.Channel = server.caller.channel
    for name in ("", "fairline.v1.RosterService"):
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=name))
        assert answer.status == health_pb2.HealthCheckResponse.SERVING
    reflected = ProtoReflectionDescriptorDatabase(channel)
    assert "fairline.v1.RosterService" in reflected.get_services()
    assert reflected.FindFileContainingSymbol("fairline.v1.Job").package == "fairline.v1"
