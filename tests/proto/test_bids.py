from dataclasses import replace
from datetime import date
from math import inf

import pytest

import fairline
from fairline import Award, BaseRules, Bid, Bidding, BidFigures, BidOutcome, BidPolicy, Progress, Stage, Wish
from fairline_model.options import Options
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import features_used
from fairline_proto.v1.fields import WISHES, InvalidMessage
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from fairline_proto.v1.results import result_from_proto, result_to_proto
from fairline_proto.v1.searches import progress_from_proto, progress_to_proto
from tests.proto.bidding import EAGER, under


def sent(message):
    return type(message).FromString(message.SerializeToString())


@pytest.mark.parametrize("limit", [None, 0, 45.5, inf])
@pytest.mark.parametrize("policy", BidPolicy)
def test_a_month_keeps_its_bids_policy_and_limit(policy, limit):
    dated = Bid("ann", Wish.OFF, -7, "sat sun", date(2000, 1, 1), date(2000, 1, 2))
    month = replace(
        under(bid_policy=policy, max_inequity=limit),
        pairings=[replace(pairing, base="BOS") for pairing in EAGER.pairings],
        crew=[replace(member, base="BOS") for member in EAGER.crew],
        base_rules=[BaseRules("BOS", bid_policy=BidPolicy.FAIR, max_inequity=limit)],
        bids=[*EAGER.bids, dated],
    )
    assert instance_from_proto(sent(instance_to_proto(month))) == month


def test_every_wish_is_on_the_wire():
    assert [WISHES.get(WISHES.encode(wish)) for wish in Wish] == list(Wish)


def test_bids_are_features():
    used = set(features_used(instance_to_proto(under(bid_policy=BidPolicy.TOTAL))))
    assert used == {"Instance.bids", "Member.seniority", "Rules.bid_policy", "Rules.max_inequity"}


def test_every_bad_field_is_named():
    month = instance_to_proto(EAGER)
    month.rules.bid_policy, month.rules.max_inequity, month.crew[1].seniority = 9, float("nan"), 0
    month.bids[0].wish, month.bids[1].crew = pb.WISH_UNSPECIFIED, "eve"
    month.bids.add(crew="ann", wish=pb.WISH_OFF, points=1, start=pb.Date(year=2000, month=2, day=30))
    with pytest.raises(InvalidMessage) as caught:
        instance_from_proto(month)
    assert {violation.field.removeprefix("instance.") for violation in caught.value.violations} == {
        *("rules.bid_policy", "rules.max_inequity", "crew[1].seniority"),
        *("bids[0].wish", "bids[1].crew", "bids[2].start"),
    }


@pytest.mark.parametrize("policy", [None, BidPolicy.SENIORITY])
def test_a_result_keeps_its_bids_and_tells_nothing_from_zero(policy):
    roster = tuple(fairline.Assignment(pairing.id, "bob") for pairing in EAGER.pairings)
    bids = Bidding(
        policy=policy,
        figures=BidFigures(points=-(2**40), shortfall=0, mean_satisfaction=1, least_satisfaction=0, bound=0),
        bases={"": BidFigures(points=0, shortfall=None, mean_satisfaction=None, least_satisfaction=None)},
        awards=(
            Award(
                crew="ann", points=0, best_points=0, worst_points=0, best_line=("T1",), exact=True, ceiling=0
            ),
            Award(crew="bob", points=-12),
        ),
        outcomes=(BidOutcome(earned=0), BidOutcome(earned=-12, kind="others", reason="Others had it.")),
        inequity_limits={"": 30.5},
    )
    result = fairline.Result(
        status=fairline.Status.COMPLETE,
        stop_reason=fairline.StopReason.CONVERGED,
        roster=roster,
        audit=fairline.audit(EAGER, roster),
        options=Options(),
        seconds=1,
        bids=bids,
    )
    received = result_from_proto(sent(result_to_proto(result)))
    assert (received, [line.earned for line in received.audit.lines]) == (result, [(0,), (-12,)])


@pytest.mark.parametrize("stage", Stage)
def test_progress_keeps_its_stage_and_figures(stage):
    plain = Progress(stage=stage, seconds=1)
    for progress in (plain, replace(plain, bid_policy=BidPolicy.FAIR, points=0, shortfall=0, bid_bound=0)):
        assert progress_from_proto(sent(progress_to_proto(progress))) == progress
