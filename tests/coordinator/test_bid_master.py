"""The master for bids on a month too large to enumerate, where its dive has work to do."""

import math
from random import Random

import pytest

from fairline.generator import generate
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.parameters.bidding import BiddingParameters
from fairline_model.instance import Instance
from fairline_model.records import Bid, BidPolicy, Wish
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.coordinator.test_bids import under


@pytest.fixture(scope="module")
def month():
    plain, random = generate(130, seed=5), Random(5)
    bids = [
        Bid(member.id, Wish.PAIRING, random.randint(1, 3), pairing.id)
        for member in plain.crew
        for pairing in random.sample(plain.pairings, 25)
    ]
    month = Instance(plain.rules, plain.pairings, plain.crew, plain.activities, bids=bids)
    return under(month, bid_policy=BidPolicy.TOTAL, max_inequity=math.inf)


def tuned(**changes):
    brief = {"start_pairs_per_member": 100, "pairs_per_member": 100, "polish_pairs_per_member": 60}
    return Parameters(bidding=BiddingParameters(**brief, last_members=8, patience=0, **changes))


def test_the_master_beats_the_annealing_that_it_starts_from_and_comes_near_its_bound(month):
    alone, result = (solved(month, parameters=each) for each in (tuned(largest_master=0), tuned()))
    assert result.status == alone.status == Status.COMPLETE
    assert alone.audit.points < result.audit.points <= result.bids.figures.bound < 1.05 * result.audit.points
    assert solved(month, workers=3, parameters=tuned()).roster == result.roster
