"""The server searches for inversions only on request, and within its limits."""

import pytest
from grpc import StatusCode

import fairline
from fairline.client import Client, ServiceError
from fairline_coordinator.service.api import admission
from fairline_coordinator.service.errors import Refusal
from fairline_coordinator.service.limits import Limits
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from tests.proto.bidding import EAGER

ALL_TO_BOB = [fairline.Assignment(pairing.id, "bob") for pairing in EAGER.pairings]


def test_the_server_finds_what_python_finds(server):
    with Client(server.address) as client:
        found = client.inversions(EAGER, ALL_TO_BOB)
    assert found == fairline.inversions(EAGER, ALL_TO_BOB)
    assert [(each.senior, each.senior_after, each.junior_before) for each in found] == [("ann", 40, -12)]


@pytest.mark.parametrize(("limit", "value"), [("INVERSION_CREW", 1), ("INVERSION_SECONDS", -1)])
def test_a_search_beyond_a_limit_is_refused_and_the_audit_is_not(server, monkeypatch, limit, value):
    monkeypatch.setattr(admission, limit, value)
    with Client(server.address) as client:
        with pytest.raises(ServiceError, match=f"inversions is {value} ") as refused:
            client.inversions(EAGER, ALL_TO_BOB)
        assert refused.value.code == StatusCode.RESOURCE_EXHAUSTED
        assert client.check(EAGER, ALL_TO_BOB).points == -12


def test_one_search_runs_at_a_time(server):
    with Client(server.address) as client:
        with admission._SEARCHING, pytest.raises(ServiceError, match="another search"):
            client.inversions(EAGER, ALL_TO_BOB)
        assert client.inversions(EAGER, ALL_TO_BOB)


def test_a_search_needs_a_roster():
    request = pb.CheckRosterRequest(instance=instance_to_proto(EAGER), find_inversions=True)
    with pytest.raises(Refusal, match="required with find_inversions"):
        admission.check_roster(request, Limits())
