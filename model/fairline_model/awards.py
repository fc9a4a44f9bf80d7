"""What each member got of their bids, beside what they could have had."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fairline_model.records import BidPolicy


class Reach(NamedTuple):
    """The most that one bid earns in any legal line: at least `found`, and at most `ceiling`."""

    found: int
    ceiling: int


@dataclass(frozen=True, kw_only=True)
class Award:
    """`best_points` and `worst_points` are the most and fewest of any legal line, had the member first pick.

    They are None if the member has no legal line, or the search ended before it got to them. Unless `exact`,
    they are those of the best and worst lines that were found. Under seniority, no member can have more than
    their `ceiling` while their seniors keep their points.
    """

    crew: str
    points: int
    best_points: int | None = None
    worst_points: int | None = None
    best_line: tuple[str, ...] = ()
    exact: bool = False
    ceiling: int | None = None

    @property
    def satisfaction(self) -> float | None:
        """From 0 to 1, or None for a member to whom all lines are alike."""
        if self.best_points is None or self.worst_points is None or self.best_points == self.worst_points:
            return None
        return min(max((self.points - self.worst_points) / (self.best_points - self.worst_points), 0.0), 1.0)

    @property
    def proven(self) -> bool:
        return self.ceiling is not None and self.points >= self.ceiling


@dataclass(frozen=True, kw_only=True)
class BidOutcome:
    """What a bid `earned`. If that is not all it could, `kind` sorts the cause and `reason` tells it."""

    earned: int
    kind: str = ""
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class BidFigures:
    """`shortfall` is in per cent. It and the satisfactions are None where nobody has one.

    `bound` is proven: the most points under `total`, and the least shortfall under `fair`, of any complete
    roster within the limits on inequity.
    """

    points: int
    shortfall: float | None
    mean_satisfaction: float | None
    least_satisfaction: float | None
    bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Bidding:
    """`awards` follows the order of the crew, and `outcomes` that of the bids.

    `policy` is None where bases differ in it. `inequity_limits` holds, by base, what each was held to, where
    that is finite.
    """

    policy: BidPolicy | None
    figures: BidFigures
    bases: Mapping[str, BidFigures]
    awards: tuple[Award, ...] = field(repr=False)
    outcomes: tuple[BidOutcome, ...] = field(repr=False)
    inequity_limits: Mapping[str, float] = field(default_factory=dict)


def shortfall_of(squares: float, bidders: int) -> float:
    """From the sum of (1 - satisfaction)² over so many members."""
    return 100 * math.sqrt(max(squares, 0.0) / max(bidders, 1))


def bid_figures(awards: Sequence[Award], bound: float | None = None) -> BidFigures:
    shares = [share for award in awards if (share := award.satisfaction) is not None]
    return BidFigures(
        points=sum(award.points for award in awards),
        shortfall=shortfall_of(math.fsum((1 - share) ** 2 for share in shares), len(shares))
        if shares
        else None,
        mean_satisfaction=math.fsum(shares) / len(shares) if shares else None,
        least_satisfaction=min(shares, default=None),
        bound=bound,
    )
