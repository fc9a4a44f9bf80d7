"""What a roster gives the bids, to and from the wire."""

from typing import Any

from fairline_model.awards import Award, Bidding, BidFigures, BidOutcome
from fairline_model.inversions import Inversion
from fairline_model.records import BidPolicy
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import BID_POLICIES, optional


def policy_to_proto(policy: BidPolicy | None) -> Any:
    return BID_POLICIES.encode(policy) if policy else pb.BID_POLICY_UNSPECIFIED


def bidding_to_proto(bids: Bidding) -> pb.Bidding:
    return pb.Bidding(
        policy=policy_to_proto(bids.policy),
        figures=pb.BidFigures(**vars(bids.figures)),
        bases={base: pb.BidFigures(**vars(figures)) for base, figures in bids.bases.items()},
        awards=(pb.Award(**vars(award)) for award in bids.awards),
        outcomes=(pb.BidOutcome(**vars(outcome)) for outcome in bids.outcomes),
        inequity_limits=bids.inequity_limits,
    )


def bidding_from_proto(message: pb.Bidding) -> Bidding:
    return Bidding(
        policy=BID_POLICIES.get(message.policy),
        figures=_figures_from_proto(message.figures),
        bases={base: _figures_from_proto(message.bases[base]) for base in sorted(message.bases)},
        awards=tuple(map(_award_from_proto, message.awards)),
        outcomes=tuple(
            BidOutcome(earned=each.earned, kind=each.kind, reason=each.reason) for each in message.outcomes
        ),
        inequity_limits=dict(sorted(message.inequity_limits.items())),
    )


def inversion_to_proto(inversion: Inversion) -> pb.Inversion:
    return pb.Inversion(**vars(inversion))


def inversion_from_proto(message: pb.Inversion) -> Inversion:
    fields = {name: getattr(message, name) for name in Inversion.__dataclass_fields__}
    fields.update(gives=tuple(message.gives), takes=tuple(message.takes))
    return Inversion(**fields)


def headline_to_proto(bids: Bidding) -> dict[str, Any]:
    """The fields on bids that Progress and Incumbent share."""
    return {
        "bid_policy": policy_to_proto(bids.policy),
        "points": bids.figures.points,
        "shortfall": bids.figures.shortfall,
        "bid_bound": bids.figures.bound,
    }


def headline_from_proto(message: pb.Progress | pb.Incumbent) -> dict[str, Any]:
    figures = {field: optional(message, field) for field in ("points", "shortfall", "bid_bound")}
    return {"bid_policy": BID_POLICIES.get(message.bid_policy), **figures}


def _figures_from_proto(message: pb.BidFigures) -> BidFigures:
    return BidFigures(
        points=message.points,
        shortfall=optional(message, "shortfall"),
        mean_satisfaction=optional(message, "mean_satisfaction"),
        least_satisfaction=optional(message, "least_satisfaction"),
        bound=optional(message, "bound"),
    )


def _award_from_proto(message: pb.Award) -> Award:
    return Award(
        crew=message.crew,
        points=message.points,
        best_points=optional(message, "best_points"),
        worst_points=optional(message, "worst_points"),
        best_line=tuple(message.best_line),
        exact=message.exact,
        ceiling=optional(message, "ceiling"),
    )
