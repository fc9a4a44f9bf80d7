from collections import Counter
from dataclasses import replace

import pytest

from fairline.generator import generate
from fairline_model.idle_bids import idle_bids
from fairline_model.records import BidPolicy, Wish


@pytest.fixture(scope="module")
def month():
    return generate(400, 3, bids=True)


def test_bids_leave_the_rest_of_the_month_as_the_seed_gives_it(month):
    crew = [replace(member, seniority=None) for member in month.crew]
    assert replace(month, bids=(), crew=crew) == generate(400, 3)
    assert sorted(member.seniority for member in month.crew) == list(range(1, len(crew) + 1))


def test_bids_are_of_every_wish_can_be_met_and_clash(month):
    assert {bid.wish for bid in month.bids} == set(Wish)
    assert list(idle_bids(month)) == []
    asked = Counter((bid.wish, bid.value) for bid in month.bids)
    assert asked[Wish.OFF, "sat sun"] > len(month.crew) / 4
    assert max(count for (wish, _), count in asked.items() if wish == Wish.PAIRING) >= 3


@pytest.mark.parametrize("bids", [False, True])
def test_a_sample_without_legs_keeps_the_policy_and_gets_the_seniority_that_it_needs(month, bids):
    rules = replace(month.rules, bid_policy=BidPolicy.SENIORITY)
    sample = generate(30, 1, replace(month, rules=rules, legs=(), bids=()), bids=bids)
    assert sample.rules.bid_policy == BidPolicy.SENIORITY
    assert all(member.seniority for member in sample.crew)
    assert bool(sample.bids) == bids
