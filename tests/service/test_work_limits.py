"""The limits on what multiplies a month's work."""

from dataclasses import replace
from datetime import date

import pytest
from grpc import StatusCode

from fairline.client import Client
from fairline_coordinator.service.api.admission import check_roster
from fairline_coordinator.service.api.carrying import carry
from fairline_coordinator.service.api.sizes import check_work, work_counts
from fairline_coordinator.service.errors import Refusal
from fairline_coordinator.service.limits import Limits
from fairline_model.instance import Instance
from fairline_model.records import Balance, BaseRules, Bid, Leg, Limit, Member, PastDuty, Wish
from fairline_model.roster import Assignment
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from fairline_proto.v1.rosters import roster_to_proto
from tests.model.months import at, own, rules, trip
from tests.model.test_capped_lists import on_ann, pile, pinned
from tests.service.calls import WEEK, refusal, request
from tests.service.servers import serving

MONTH = Instance(
    rules(),
    [
        trip(at(3), at(4), name="one", base="a", ranks=("CA", "FO", "FO"), requires=frozenset("xy")),
        trip(at(9), at(10), name="the longest", base="b", crew_needed=2, amounts={"u": 1, "v": 2}),
    ],
    [Member("ann", "a", rank="FO", qualifications=frozenset("xz")), Member("bob", "b"), Member("cy", "b")],
    [own("duty", at(20), at(23)), own("vacation", at(24), at(30))],
    legs=[Leg("one", "1", "A", "B", at(3, hour), at(3, hour + 1)) for hour in range(4)],
    history=[PastDuty("bob", at(-9), at(-7))],
    limits=[Limit("block", 9, "7d"), Limit("block", 9, "9h", crew="x"), Limit("u", 9, crew="ann")],
    base_rules=[BaseRules("b", holidays=(date(2000, 1, 1), date(2000, 1, 2)))],
    balance=[Balance("v", 1)],
    bids=[Bid("bob", Wish.OFF, 1)],
)
COUNTS = {
    "seats": 5,
    "applied_limits": 5,
    "member_limits": 3,
    "bases": 2,
    "groups": 3,
    "tags": 3,
    "tag_uses": 4,
    "pairing_tags": 2,
    "pairing_legs": 4,
    "measures": 3,
    "amounts": 2,
    "windows": 2,
    "holidays": 2,
    "duty_days": 5,
    "choices": 6,
    "bid_choices": 4,
    "name_length": 11,
}


@pytest.mark.parametrize("name", Limits().counts())
def test_a_month_may_reach_a_limit_but_not_pass_it(name):
    message, count = instance_to_proto(MONTH), COUNTS[name]
    check_work(message, Limits(**{name: count}))
    with pytest.raises(Refusal, match=f"has {count} .*: the limit is {count - 1} ") as caught:
        check_work(message, Limits(**{name: count - 1}))
    assert caught.value.code == StatusCode.RESOURCE_EXHAUSTED


def test_every_count_has_a_limit():
    assert dict(work_counts(instance_to_proto(MONTH))) == COUNTS
    assert COUNTS.keys() == Limits().counts().keys()


def test_the_client_is_told_the_limits_of_its_server(tmp_path):
    with (
        serving(tmp_path, running_jobs=0, limits=Limits(**COUNTS)) as server,
        Client(server.address) as client,
    ):
        assert client.cluster().max_counts == COUNTS


def test_a_month_over_a_limit_is_refused_before_it_is_validated(tmp_path):
    submission = request()
    submission.instance.ClearField("rules")
    submission.instance.crew[0].qualifications.extend(map(str, range(20_000)))
    with serving(tmp_path, running_jobs=0) as server:
        error = refusal(server.caller.call, "SubmitJob", submission)
        assert not server.caller.page().jobs
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED
    assert "20,000 different qualification tags: the limit is 5,000" in error.details()


def test_a_published_roster_is_limited_like_the_seats(tmp_path):
    options = pb.Options(start_from=roster_to_proto([Assignment("T1", "ann")] * 5))
    with serving(tmp_path, running_jobs=0, limits=Limits(seats=4)) as server:
        error = refusal(server.caller.call, "SubmitJob", request(options=options))
    assert "the published roster has 5 seats" in error.details()


def test_a_check_or_a_carry_over_is_given_only_so_long():
    parts = {"instance": instance_to_proto(WEEK), "roster": roster_to_proto([Assignment("T1", "ann")])}
    following = instance_to_proto(replace(WEEK, rules=replace(WEEK.rules, start=date(2000, 1, 8))))
    for call, message in (
        (check_roster, pb.CheckRosterRequest(**parts)),
        (carry, pb.CarryOverRequest(**parts, next_instance=following)),
    ):
        with pytest.raises(Refusal, match="takes too long to check: the limit is 0 seconds"):
            call(message, Limits(check_seconds=0))


def test_the_answer_to_a_pile_of_pairings_is_small():
    pairings = pile(2000)
    month, roster = instance_to_proto(pinned(pairings)), roster_to_proto(on_ann(pairings))
    response = check_roster(pb.CheckRosterRequest(instance=month, roster=roster), Limits())
    assert len(response.audit.violations) + response.audit.unlisted_violations == 1_999_000
    assert response.ByteSize() < 2 * month.ByteSize()
