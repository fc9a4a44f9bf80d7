"""A week in which the best roster for the bids is the least fair."""

from dataclasses import replace
from math import inf

from fairline import Bid, Wish
from tests.service.calls import WEEK

# Ann wants every pairing and Bob wants none.
EAGER = replace(
    WEEK,
    rules=replace(WEEK.rules, max_inequity=inf),
    crew=[replace(member, seniority=turn) for turn, member in enumerate(WEEK.crew, 1)],
    bids=[Bid("ann", Wish.LENGTH, 10, "1"), Bid("bob", Wish.LENGTH, -3, "1")],
)


def under(month=EAGER, **rules):
    return replace(month, rules=replace(month.rules, **rules))
