"""Months to submit, and calls made with the bare stubs."""

from datetime import date, datetime
from functools import cache

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from fairline.generator import generate
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.records import Member, Pairing, Rules
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fairline_pb2_grpc import RosterServiceStub
from fairline_proto.v1.instances import instance_to_proto
from fairline_proto.v1.results import roster_from_proto

HANG_SECONDS = 180  # Only turns a hang into a failure.

WEEK = Instance(
    Rules(date(2000, 1, 1), 7, min_credit=0, min_days_off=2),
    [Pairing(f"T{day}", datetime(2000, 1, day, 8), datetime(2000, 1, day, 16), 300) for day in (1, 2, 4, 6)],
    [Member("ann"), Member("bob")],
)


@cache
def month(pairings: int = 300) -> Instance:
    return generate(pairings, seed=1)


def request(instance: Instance = WEEK, **fields) -> pb.SubmitJobRequest:
    return pb.SubmitJobRequest(instance=instance_to_proto(instance), **fields)


def refusal(call, *arguments, **keywords) -> grpc.RpcError:
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **keywords)
    return caught.value


def violated_fields(error: grpc.RpcError) -> list[str]:
    assert error.code() == grpc.StatusCode.INVALID_ARGUMENT
    details = error_details_pb2.BadRequest()
    assert rpc_status.from_call(error).details[0].Unpack(details)
    return [violation.field for violation in details.field_violations]


def states(events) -> list[int]:
    return [event.state_change.state for event in events if event.HasField("state_change")]


def until(events, condition) -> list[pb.Event]:
    """The events up to and with the first that meets the condition."""
    seen = []
    for event in events:
        seen.append(event)
        if condition(event):
            return seen
    raise AssertionError(f"the job ended first: {seen[-3:]}")


def has_complete_roster(event: pb.Event) -> bool:
    return event.incumbent.status == pb.ROSTER_STATUS_COMPLETE


def enters(state: int):
    return lambda event: event.state_change.state == state


class Caller:
    def __init__(self, channel: grpc.Channel, token: str | None = None) -> None:
        self.channel, self._stub = channel, RosterServiceStub(channel)
        self.metadata = [("authorization", f"Bearer {token}")] if token else []

    def call(self, method: str, message):
        return getattr(self._stub, method)(message, metadata=self.metadata, timeout=HANG_SECONDS)

    def submit(self, instance: Instance = WEEK, **fields) -> str:
        return self.call("SubmitJob", request(instance, **fields)).id

    def job(self, job_id: str) -> pb.Job:
        return self.call("GetJob", pb.GetJobRequest(job_id=job_id))

    def page(self, **fields) -> pb.ListJobsResponse:
        return self.call("ListJobs", pb.ListJobsRequest(**fields))

    def watch(self, job_id: str, after: int = 0):
        return self.call("WatchJob", pb.WatchJobRequest(job_id=job_id, after=after))

    def events(self, job_id: str, after: int = 0):
        return (response.event for response in self.watch(job_id, after) if response.HasField("event"))

    def history(self, job_id: str, after: int = 0) -> list[pb.Event]:
        return list(self.events(job_id, after))

    def finish(self, job_id: str) -> pb.Job:
        self.history(job_id)
        return self.job(job_id)

    def result(self, job_id: str) -> pb.Result:
        return self.call("GetResult", pb.GetResultRequest(job_id=job_id)).result

    def cancel(self, job_id: str) -> pb.Job:
        return self.call("CancelJob", pb.CancelJobRequest(job_id=job_id))

    def delete(self, job_id: str) -> None:
        self.call("DeleteJob", pb.DeleteJobRequest(job_id=job_id))

    def audited_inequity(self, job_id: str, instance: Instance) -> float:
        """Of a roster that must be complete and legal by our own audit."""
        result = self.result(job_id)
        verdict = audit(instance, roster_from_proto(result.roster))
        assert verdict.legal
        assert (result.status, result.audit.equity.inequity) == (
            pb.ROSTER_STATUS_COMPLETE,
            verdict.equity.inequity,
        )
        return verdict.equity.inequity
