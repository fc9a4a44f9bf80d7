from dataclasses import replace
from datetime import date, datetime

import pytest
from grpc import StatusCode

import fairline
from fairline.client import Client, ServiceError
from fairline_coordinator.service.limits import Limits
from tests.service.calls import WEEK
from tests.service.servers import serving

LATE = fairline.Pairing("L", datetime(2000, 1, 7, 20), datetime(2000, 1, 8, 9), 200, rest_after=2000)
FIRST = replace(WEEK, pairings=[*WEEK.pairings, LATE])
ROSTER = [
    fairline.Assignment(pairing.id, crew)
    for pairing, crew in zip(FIRST.pairings, ["ann", "bob", "ann", "bob", "ann"], strict=True)
]
TRIP = fairline.Pairing("N", datetime(2000, 1, 9, 8), datetime(2000, 1, 9, 16), 300)
SECOND = replace(WEEK, rules=replace(WEEK.rules, start=date(2000, 1, 8)), pairings=[TRIP])


@pytest.fixture
def client(server):
    with Client(server.address) as client:
        yield client


def test_the_server_carries_over_as_the_library_does(client):
    carried = client.carry_over(FIRST, ROSTER, SECOND)
    assert carried == fairline.carry_over(FIRST, ROSTER, SECOND)
    assert fairline.LedgerEntry("ann", "credit", 100) in carried.ledger
    too_soon = client.check(carried, [fairline.Assignment("N", "ann")])
    assert [found.rule for found in too_soon.violations] == ["min_rest"]


def test_its_warnings_reach_the_caller(client):
    with pytest.warns(fairline.InputWarning, match="bob"):
        client.carry_over(FIRST, ROSTER, replace(SECOND, crew=WEEK.crew[:1]))


@pytest.mark.parametrize(
    ("roster", "following", "field"),
    [
        (ROSTER, FIRST, "next_instance.rules.start"),
        ([*ROSTER, fairline.Assignment("L", "bob")], SECOND, "roster"),
    ],
)
def test_a_refusal_names_its_field(client, roster, following, field):
    with pytest.raises(ServiceError) as caught:
        client.carry_over(FIRST, roster, following)
    assert [violation.field for violation in caught.value.violations] == [field]


def test_the_next_month_is_held_to_the_limits_too(tmp_path):
    larger = replace(SECOND, crew=[*WEEK.crew, fairline.Member("cy")])
    with (
        serving(tmp_path, limits=Limits(crew=2)) as server,
        Client(server.address) as client,
        pytest.raises(ServiceError) as caught,
    ):
        client.carry_over(FIRST, ROSTER, larger)
    assert caught.value.code == StatusCode.RESOURCE_EXHAUSTED
