"""Every claim of every reason, against enumeration."""

import re
from dataclasses import replace
from datetime import date, timedelta
from random import Random

from fairline_model.audit import audit
from fairline_model.awards import Award, Reach
from fairline_model.bid_reasons import Cause, bid_outcomes
from fairline_model.instance import Instance
from fairline_model.line_audit import audit_line
from fairline_model.records import Bid, BidPolicy, CrewGroup, Member, Pin, Wish
from fairline_model.roster import Assignment
from tests.enumeration import assignments, legal_lines, legal_rosters
from tests.model.bid_oracle import bid_month, days_worked, times_met
from tests.model.months import ANN, at, own, rules, trip


def enumerated(month, choices, verdict, random):
    """Awards and reaches, some as vague as a search that ran out of time leaves them."""
    awards, found = [], {}
    for member, line in zip(month.crew, verdict.lines, strict=True):
        lines, exact = choices[member.id], random.random() < 0.8
        best = max(lines, key=lambda each: each.points) if exact else random.choice(lines)
        awards.append(Award(crew=member.id, points=line.points, best_line=best.pairings, exact=exact))
        if random.random() < 0.75:
            slack = random.choice([0, 0, 0, 5])
            found[member.id] = [
                Reach(max(e) - slack, max(e) + slack) for e in zip(*(x.earned for x in lines), strict=True)
            ]
    return awards, found


def check(month, choices, rosters, lines, bid, position, outcome):
    member, reason = month.members[bid.crew], outcome.reason
    by_id, legal = {each.id: each for each in month.pairings}, choices[bid.crew]
    (line,) = (each for each in lines if each.crew == bid.crew)
    group = [each for each in lines if (each.base, each.rank) == (line.base, line.rank)]
    most, best = max(each.earned[position] for each in legal), max(each.points for each in legal)
    offered = [each for each in month.pairings if each.base == line.base and line.rank in each.seat_ranks]

    def meeting(wish):
        return {each.id for each in offered if wish.wish != Wish.OFF and times_met(month, wish, [each])}

    def free(roster, days):
        own = (each for each in roster if (each.base, each.rank) == (line.base, line.rank))
        return [e.crew for e in own if not days & days_worked(month, e.crew, map(by_id.get, e.pairings))]

    def are_senior(crew):
        return all(month.members[each].seniority < member.seniority for each in crew)

    missed = meeting(bid).difference(line.pairings)
    empty = {n for n in missed if by_id[n].seat_ranks.count(line.rank) > sum(n in e.pairings for e in group)}
    assert outcome.earned == line.earned[position]
    assert bool(outcome.kind) == bool(reason)
    assert not any(re.search(rf"\b{re.escape(name)}\b", reason) for name in month.members)
    if outcome.kind in ("", Cause.IMPOSSIBLE, Cause.RULES, Cause.PINNED):
        assert outcome.earned >= most
    if outcome.kind == Cause.IMPOSSIBLE:
        assert most == 0
    if outcome.kind == Cause.OWN_WISHES:
        richer = [each for each in legal if each.earned[position] > outcome.earned]
        assert richer
        assert any(each.points == best and each not in richer for each in legal)
    if "What you missed" in reason:
        assert missed
        assert not empty
    if outcome.kind == Cause.OPEN and bid.wish != Wish.OFF:
        assert empty
    if outcome.kind == Cause.SENIORS:
        assert are_senior(each.crew for each in group if missed.intersection(each.pairings))
    for name in by_id:
        if f" {name} is ruled out by" in reason and f"off on {name}" not in reason:
            assert not any(name in each.pairings for each in legal)
        if f" {name} is pinned in your line" in reason:
            assert Pin(name, bid.crew) in month.pins
        if f"With {name}, " in reason or f"Without {name}, " in reason:
            changed = [by_id[each] for each in set(line.pairings) ^ {name}]
            assert audit_line(month, member, changed, month.activities_of(bid.crew))[1]
    if told := re.search(r"(\d+) members? asked (?:for|to avoid) it, and it has (\d+) seat", reason):
        alike = (
            e for e in month.bids if (e.wish, e.value) == (bid.wish, bid.value) and e.points * bid.points > 0
        )
        askers = {each.crew for each in alike if meeting(each) & meeting(bid)} & {e.crew for e in group}
        assert int(told[1]) == len(askers)
        assert int(told[2]) == sum(by_id[name].seat_ranks.count(line.rank) for name in meeting(bid))
    for first, last in re.findall(r"Time off (?:on|from) (\S+)(?: to (\S+))? is ruled out", reason):
        assert not any(free([each], between(first, last)) for each in legal)
    if told := re.search(
        r"time off on (?:at least one day from )?(\S+?)(?: to (\S+))?\. .* most (\d+) .* and (\d+) did",
        reason,
    ):
        days = between(told[1], told[2])
        assert bid.crew not in free(lines, days)
        assert int(told[4]) == len(free(lines, days))
        assert int(told[3]) >= max(len(free(roster, days)) for roster in rosters)
        assert "needed to cover" not in reason or are_senior(free(lines, days))


def between(first, last):
    first, last = date.fromisoformat(first), date.fromisoformat(last or first)
    return {first + timedelta(day) for day in range((last - first).days + 1)}


def test_every_reason_is_true():
    seen = set()
    for seed in range(150):
        random, month = Random(seed), bid_month(seed, 5)
        month = replace(month, rules=replace(month.rules, bid_policy=random.choice(list(BidPolicy))))
        if not (rosters := list(legal_rosters(month))):
            continue
        roster = assignments(random.choice(rosters))
        if roster and seed % 4 == 0 and Pin(*roster[-1]) not in month.pins:
            roster.pop()
        verdict, choices = audit(month, roster), {each.id: legal_lines(month, each) for each in month.crew}
        outcomes = bid_outcomes(month, verdict, *enumerated(month, choices, verdict, random))
        for row, (bid, outcome) in enumerate(zip(month.bids, outcomes, strict=True)):
            check(
                month,
                choices,
                rosters,
                verdict.lines,
                bid,
                sum(each.crew == bid.crew for each in month.bids[:row]),
                outcome,
            )
            seen.add(outcome.kind)
    assert seen == {"", *Cause} - {Cause.LEFT_OUT}


def told(bid, holder, activities=(), pins=(), policy=BidPolicy.FAIR, ceiling=None, **context):
    crew = [replace(ANN, seniority=2), Member("bob", seniority=1)]
    pairings = [trip(at(28, 8), at(28, 16), name="P")]
    month = Instance(rules(bid_policy=policy), pairings, crew, activities, pins, bids=[bid])
    awards = [Award(crew=each.id, points=0, ceiling=ceiling) for each in crew]
    return bid_outcomes(month, audit(month, [Assignment("P", holder)]), awards, {}, **context)[0].reason


WANTED = Bid("ann", Wish.PAIRING, 5, "P")
THE_28TH = Bid("ann", Wish.OFF, 5, "", date(2000, 1, 28), date(2000, 1, 28))


def test_the_activity_rule_or_pin_in_the_way_is_named():
    assert "P is ruled out by your vacation." in told(WANTED, "bob", [own("vacation", at(28), at(29))])
    assert "the rest after your ground duty" in told(WANTED, "bob", [own("duty", at(28), at(28, 4))])
    assert "a pin to another member" in told(WANTED, "bob", pins=[Pin("P", "bob")])
    assert "your frozen pairing P" in told(THE_28TH, "ann", pins=[Pin("P", "ann")], frozen={"P"})


def test_seniority_speaks_in_the_crews_own_terms():
    assert "held by members senior to you" in told(WANTED, "bob", policy=BidPolicy.SENIORITY)
    assert "needed to cover the 28th" in told(THE_28TH, "ann", policy=BidPolicy.SENIORITY)
    assert "senior" not in told(WANTED, "bob")


def test_only_a_proven_award_says_that_no_roster_gives_more():
    claim = "No roster gives you more points while your seniors keep theirs."
    assert told(WANTED, "bob", policy=BidPolicy.SENIORITY, ceiling=0).endswith(claim)
    assert claim not in told(WANTED, "bob", policy=BidPolicy.SENIORITY, ceiling=5)
    assert claim not in told(WANTED, "bob", policy=BidPolicy.SENIORITY)
    assert claim not in told(WANTED, "bob", ceiling=0)


def test_those_who_asked_for_part_of_a_period_are_not_said_to_have_asked_for_all_of_it():
    three_days = replace(THE_28TH, start=date(2000, 1, 26))
    bids = [three_days, replace(three_days, crew="bob", end=three_days.start)]
    month = Instance(rules(), [trip(at(28, 8), at(28, 16), name="P")], [ANN, Member("bob")], bids=bids)
    awards = [Award(crew=each.id, points=0) for each in month.crew]
    reason = bid_outcomes(month, audit(month, [Assignment("P", "ann")]), awards, {})[0].reason
    assert "2 members asked for time off on at least one day from 2000-01-26 to 2000-01-28." in reason
    assert "1 member asked for time off on 2000-01-28." in told(THE_28TH, "ann")


def test_what_held_the_search_back_is_told():
    assert "left bids out" in told(WANTED, "bob", left_out={CrewGroup("")})
    assert "within 80 minutes of inequity" in told(WANTED, "bob", inequity_limits={"": 80})
    assert "inequity" not in told(WANTED, "bob", inequity_limits={"": 500})
