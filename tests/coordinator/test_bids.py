"""The search for bids, against enumeration."""

import math
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache

import pytest

from fairline.generator import generate
from fairline_coordinator.solver.bidding import awarding
from fairline_model.instance import Instance
from fairline_model.options import Method
from fairline_model.records import Bid, BidPolicy, Member, Pairing, Rules, Wish
from fairline_model.result import Status
from tests.coordinator.solving import solved
from tests.enumeration import base_inequities, bid_optimum, legal_lines, legal_rosters, point_ranges, reaches
from tests.model.bid_oracle import bid_month


def under(month, **changes):
    return replace(month, rules=replace(month.rules, **changes))


def has_a_choice(seed):
    return len({tuple(line.points for line in lines) for lines in legal_rosters(bid_month(seed))}) > 1


@cache
def contested():
    return [seed for seed in range(90) if has_a_choice(seed)]


@pytest.fixture(params=range(18))
def month(request):
    seed = contested()[request.param]
    print(f"bid_month({seed})")
    return bid_month(seed)


def test_best_and_worst_lines_and_reaches_equal_enumeration(month, monkeypatch):
    found, outcomes = {}, awarding.bid_outcomes

    def spy(instance, audit, awards, given, **context):
        found.update(given)
        return outcomes(instance, audit, awards, given, **context)

    monkeypatch.setattr(awarding, "bid_outcomes", spy)
    result, ranges = solved(month), point_ranges(month)
    for member, award, line in zip(month.crew, result.bids.awards, result.audit.lines, strict=True):
        if month.bids_of(member.id) and not line.away:
            assert (award.worst_points, award.best_points, award.exact) == (*ranges[member.id], True)
            best = [
                set(each.pairings) for each in legal_lines(month, member) if each.points == award.best_points
            ]
            assert set(award.best_line) in best
            assert found[member.id] == [(most, most) for most in reaches(month, member)]


@pytest.mark.parametrize("policy", [BidPolicy.FAIR, BidPolicy.TOTAL])
def test_the_enumerated_optimum_is_reached_within_the_limit_and_the_bound_holds(month, policy):
    month = under(month, bid_policy=policy)
    result = solved(month)
    figures, limits = result.bids.figures, result.bids.inequity_limits
    best, stated = bid_optimum(month, policy, limits), month.rules.max_inequity
    assert result.status == Status.COMPLETE
    for base, limit in limits.items():
        fairest = min(base_inequities(month, lines)[base] for lines in legal_rosters(month))
        assert result.audit.bases[base].inequity <= limit + 1e-6
        assert limit <= (fairest + 30 if stated is None else max(stated, fairest)) + 1e-3
    assert limits or stated == math.inf
    if policy == BidPolicy.TOTAL:
        assert figures.points == best
        assert figures.bound is None or figures.bound >= best
    else:
        assert (figures.shortfall or 0) == pytest.approx(best)
        assert figures.bound is None or figures.bound <= best + 1e-6


def test_a_limit_that_no_roster_keeps_gets_a_note():
    pairings = [Pairing("T1", datetime(2000, 1, 2, 8), datetime(2000, 1, 2, 16), 300)]
    rules, crew = Rules(date(2000, 1, 1), 7, min_credit=0, min_days_off=0), [Member("ann"), Member("bob")]
    lopsided = Instance(rules, pairings, crew, bids=[Bid("ann", Wish.PAIRING, 10, "T1")])
    tight = solved(under(lopsided, max_inequity=20))
    (note,) = tight.notes
    assert f"inequity of {tight.inequity:.1f}, above the max_inequity of 20" in note
    assert not solved(under(lopsided, max_inequity=1000)).notes


def test_larger_numbers_and_impossible_wishes_buy_nothing(month):
    month, crew = under(month, bid_policy=BidPolicy.FAIR), month.crew[0].id
    louder = [replace(bid, points=10 * bid.points) if bid.crew == crew else bid for bid in month.bids]
    dreaming = [*month.bids, Bid(crew, Wish.PAIRING, 77, "none such")]
    plain, *others = (
        [award.satisfaction for award in solved(replace(month, bids=bids)).bids.awards]
        for bids in (month.bids, louder, dreaming)
    )
    assert others == [plain, plain]


@cache
def larger_month():
    month = under(generate(50, seed=1), bid_policy=BidPolicy.TOTAL, max_inequity=math.inf)
    crew, start = [member.id for member in month.crew], month.rules.start
    bids = [Bid(crew[row * 3 % len(crew)], Wish.PAIRING, 5, p.id) for row, p in enumerate(month.pairings)]
    bids += [
        Bid(name, Wish.OFF, 9, "", start + timedelta(row), start + timedelta(row + 2))
        for row, name in enumerate(crew)
    ]
    return replace(month, bids=bids)


@cache
def by_tabu():
    return solved(larger_month(), method=Method.TABU)


@pytest.mark.parametrize("method", [Method.CG, Method.DCA, Method.MPDCA, Method.BDCA])
def test_the_thesis_methods_gain_points_and_say_what_they_leave_out(method):
    result = solved(under(larger_month(), max_inequity=None), method=method)
    assert result.audit.legal
    assert result.audit.points > by_tabu().audit.points
    assert result.notes
    assert by_tabu().notes


def test_a_seed_gives_one_roster_on_any_number_of_workers():
    one, three = (solved(larger_month(), workers, seed=4) for workers in (1, 3))
    assert (one.roster, one.bids) == (three.roster, three.bids)


def test_replanning_gains_points_and_keeps_the_frozen_past():
    month, published = larger_month(), by_tabu()
    moment = datetime.combine(month.rules.start + timedelta(12), time())
    result = solved(month, start_from=published.roster, freeze_before=moment, change_price=1)
    past = {pairing.id for pairing in month.pairings if pairing.start < moment}
    assert result.audit.legal
    assert {seat for seat in published.roster if seat.pairing in past} <= set(result.roster)
    assert result.audit.points > published.audit.points


def test_bids_are_sought_around_a_seat_that_must_stay_open():
    month = larger_month()
    locked = replace(month.pairings[0], id="locked", requires=frozenset({"nobody"}))
    bids = [*month.bids, Bid(month.crew[0].id, Wish.PAIRING, 5, "locked")]
    result = solved(replace(month, pairings=[*month.pairings, locked], bids=bids))
    assert result.audit.uncovered == ("locked",)
    assert result.audit.points > by_tabu().audit.points
    assert "a qualification that you lack" in result.bids.outcomes[-1].reason
