"""The fortnight with bids, and a result for it that is worked out by hand."""

from dataclasses import replace
from datetime import date

from fairline_model.awards import Award, Bidding, BidOutcome, bid_figures
from fairline_model.records import Bid, BidPolicy, Wish
from tests.report.months import FORTNIGHT, HOSTILE, LEGAL, result_of

BIDS = [
    Bid("ann", Wish.PAIRING, 30, "T1"),
    Bid("cy", Wish.PAIRING, 50, "T1"),
    Bid("ann", Wish.OFF, 10, "sat sun"),
    Bid("cy", Wish.OFF, 20, "", date(2026, 3, 28), date(2026, 3, 28)),
    Bid("cy", Wish.LENGTH, -5, "3"),
    Bid("dee", Wish.OFF, -7, "", date(2026, 3, 25), date(2026, 3, 25)),
]
OUTCOMES = (
    BidOutcome(earned=30),
    BidOutcome(earned=0, kind="others", reason="It went to others."),
    BidOutcome(earned=10, kind="never", reason="A pin is in the way."),
    BidOutcome(earned=20),
    BidOutcome(earned=-5, kind="others", reason=HOSTILE[0]),
    BidOutcome(earned=0),
)
AWARDS = (
    Award(crew="ann", points=40, best_points=40, worst_points=10, best_line=("T1", "T2"), exact=True),
    Award(crew="bob", points=0, best_points=0, worst_points=0, exact=True),
    Award(crew="cy", points=15, best_points=75, worst_points=-5, best_line=("T1",)),
    Award(crew="dee", points=0),
)


def month(policy=BidPolicy.FAIR, bound=None, **extras):
    crew = [replace(member, seniority=place) for place, member in enumerate(FORTNIGHT.crew, start=1)]
    instance = replace(FORTNIGHT, rules=replace(FORTNIGHT.rules, bid_policy=policy), crew=crew, bids=BIDS)
    ceilings = (40, 0, 65, None) if policy == BidPolicy.SENIORITY else [None] * 4
    awards = tuple(replace(award, ceiling=top) for award, top in zip(AWARDS, ceilings, strict=True))
    bidding = Bidding(
        policy=policy,
        figures=bid_figures(awards, bound),
        bases={"CDG": bid_figures(awards[:3], bound), "ORY": bid_figures(awards[3:])},
        awards=awards,
        outcomes=OUTCOMES,
        inequity_limits={"CDG": 900.0, "ORY": 900.0},
    )
    return instance, replace(result_of(instance, LEGAL, bids=bidding, lower_bound=149.99), **extras)
