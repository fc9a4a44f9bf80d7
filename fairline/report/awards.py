"""What every output says of the bids of a month, or of one base."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from fairline.report.phrases import bound, counted
from fairline_model.awards import Award, Bidding, BidFigures
from fairline_model.equity import over_bases
from fairline_model.instance import Instance
from fairline_model.records import BidPolicy


def policy_at(instance: Instance, base: str) -> BidPolicy:
    return BidPolicy(instance.at_base(base).rules.bid_policy)


def bid_facts(instance: Instance, bidding: Bidding) -> dict[str, Any]:
    """The `bids` of summary.json, with each base's under `bases`."""
    awards = defaultdict(list)
    for member, award in zip(instance.crew, bidding.awards, strict=True):
        awards[member.base].append(award)

    def facts(
        figures: BidFigures, policy: BidPolicy | None, limit: float | None, own: Sequence[Award]
    ) -> dict[str, Any]:
        bidders = [award for award in own if instance.bids_of(award.crew)]
        with_ceiling = [award for award in bidders if award.ceiling is not None]
        return {
            "policy": policy,
            **asdict(figures),
            "inequity_limit": limit,
            "bidders": len(bidders),
            "inexact_ranges": sum(not award.exact for award in bidders),
            "proven_members": sum(award.proven for award in with_ceiling) if with_ceiling else None,
        }

    limits, limit = bidding.inequity_limits, None
    if limits.keys() >= awards.keys():
        limit = over_bases([limits[base] for base in awards], [len(own) for own in awards.values()])
    return {
        **facts(bidding.figures, bidding.policy, limit, bidding.awards),
        "bases": {
            base: facts(figures, policy_at(instance, base), limits.get(base), awards[base])
            for base, figures in bidding.bases.items()
        },
    }


def headline(facts: Mapping[str, Any]) -> tuple[str, str]:
    """The name and the amount of the figure that the policy seeks."""
    if facts["policy"] == BidPolicy.FAIR and facts["shortfall"] is not None:
        return "shortfall", f"{facts['shortfall']:.1f}%"
    return "points", f"{facts['points']:,}"


def proof(facts: Mapping[str, Any]) -> str:
    """What is proven of that figure, if anything."""
    if facts["policy"] == BidPolicy.SENIORITY and facts["proven_members"] is not None:
        return f"proven best for {facts['proven_members']:,} of {counted(facts['bidders'], 'bidder')}"
    if facts["bound"] is None:
        return ""
    if facts["policy"] == BidPolicy.TOTAL:
        return f"none above {facts['bound']:,.0f} is possible"
    if headline(facts)[0] != "shortfall":
        return ""
    least = bound(facts["bound"])
    return (
        f"none below {least}% is possible" if float(least) or not facts["shortfall"] else "no bound is proven"
    )


def optimal_text(facts: Mapping[str, Any] | None) -> str:
    """Why a search that ended as optimal did so."""
    on_bids = facts and any(map(proof, facts["bases"].values()))
    return f"the roster meets the proven bound{' on the bids' if on_bids else ''}"


def inequity_limit_text(facts: Mapping[str, Any]) -> str:
    """In place of the bound on inequity, which a search for bids does not try to reach."""
    if facts["inequity_limit"] is not None:
        return f"bids may take it up to {facts['inequity_limit']:.1f}"
    if any(base["inequity_limit"] is not None for base in facts["bases"].values()):
        return "bids may take it up to a base's limit"
    return ""


def percent(share: float | None) -> str:
    """Only all is 100%, and only nothing is 0%."""
    if share is None:
        return "none"
    return f"{min(max(round(100 * share), 1), 99) if 0 < share < 1 else round(100 * share)}%"
