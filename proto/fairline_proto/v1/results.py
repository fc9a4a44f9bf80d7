"""Results, to and from the wire."""

from fairline_model.reason import Reason
from fairline_model.records import CrewGroup
from fairline_model.result import Milestone, Result
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.audits import audit_from_proto as audit_from_proto
from fairline_proto.v1.audits import audit_to_proto as audit_to_proto
from fairline_proto.v1.awards import bidding_from_proto, bidding_to_proto, headline_to_proto
from fairline_proto.v1.features import FEATURES
from fairline_proto.v1.fields import (
    STATUSES,
    STOP_REASONS,
    date_from_proto,
    date_to_proto,
    seconds_from_proto,
    seconds_to_proto,
)
from fairline_proto.v1.rosters import changes_from_proto, changes_to_proto
from fairline_proto.v1.rosters import roster_from_proto as roster_from_proto
from fairline_proto.v1.rosters import roster_to_proto as roster_to_proto
from fairline_proto.v1.searches import options_from_proto, options_to_proto


def result_to_proto(result: Result) -> pb.Result:
    return pb.Result(
        status=STATUSES.encode(result.status),
        stop_reason=STOP_REASONS.encode(result.stop_reason),
        roster=roster_to_proto(result.roster),
        audit=audit_to_proto(result.audit) if result.audit else None,
        options=options_to_proto(result.options),
        elapsed=seconds_to_proto(result.seconds),
        lower_bound=result.lower_bound,
        base_bounds=result.base_bounds,
        statistics={name: _statistic_to_proto(value) for name, value in result.statistics.items()},
        history=map(_milestone_to_proto, result.history),
        reasons=map(_reason_to_proto, result.reasons),
        obstacles=map(_reason_to_proto, result.obstacles),
        changes=None if result.changes is None else changes_to_proto(result.changes),
        features=sorted(FEATURES),
        rank_bounds=(
            pb.RankBound(base=base, rank=rank, lower_bound=bound)
            for (base, rank), bound in result.rank_bounds.items()
        ),
        notes=result.notes,
        bids=bidding_to_proto(result.bids) if result.bids else None,
    )


def result_from_proto(message: pb.Result, path: str = "result") -> Result:
    """Maps have no order on the wire, so they come back in order of name, as the solver makes them."""
    return Result(
        status=STATUSES.decode(message.status, f"{path}.status"),
        stop_reason=STOP_REASONS.decode(message.stop_reason, f"{path}.stop_reason"),
        roster=roster_from_proto(message.roster),
        audit=audit_from_proto(message.audit, f"{path}.audit") if message.HasField("audit") else None,
        options=options_from_proto(message.options, f"{path}.options"),
        seconds=seconds_from_proto(message.elapsed),
        lower_bound=message.lower_bound if message.HasField("lower_bound") else None,
        base_bounds=dict(sorted(message.base_bounds.items())),
        rank_bounds={CrewGroup(each.base, each.rank): each.lower_bound for each in message.rank_bounds},
        statistics={
            name: _statistic_from_proto(message.statistics[name]) for name in sorted(message.statistics)
        },
        history=tuple(map(_milestone_from_proto, message.history)),
        reasons=tuple(map(_reason_from_proto, message.reasons)),
        obstacles=tuple(map(_reason_from_proto, message.obstacles)),
        changes=changes_from_proto(message.changes, f"{path}.changes")
        if message.HasField("changes")
        else None,
        notes=tuple(message.notes),
        bids=bidding_from_proto(message.bids) if message.HasField("bids") else None,
    )


def incumbent_to_proto(result: Result) -> pb.Incumbent:
    return pb.Incumbent(
        status=STATUSES.encode(result.status),
        inequity=result.inequity,
        lower_bound=result.lower_bound,
        uncovered=sum(crew is None for _, crew in result.roster),
        **(headline_to_proto(result.bids) if result.bids else {}),
    )


def _milestone_to_proto(milestone: Milestone) -> pb.Milestone:
    elapsed = seconds_to_proto(milestone.seconds)
    return pb.Milestone(elapsed=elapsed, inequity=milestone.inequity, lower_bound=milestone.lower_bound)


def _milestone_from_proto(message: pb.Milestone) -> Milestone:
    bound = message.lower_bound if message.HasField("lower_bound") else None
    return Milestone(seconds_from_proto(message.elapsed), message.inequity, bound)


def _reason_to_proto(reason: Reason) -> pb.Reason:
    return pb.Reason(
        kind=reason.kind,
        message=reason.message,
        remedy=reason.remedy,
        base=reason.base,
        rank=reason.rank,
        crew=reason.crew or "",
        pairing=reason.pairing or "",
        date=date_to_proto(reason.date) if reason.date else None,
    )


def _reason_from_proto(message: pb.Reason) -> Reason:
    return Reason(
        kind=message.kind,
        message=message.message,
        remedy=message.remedy,
        base=message.base,
        rank=message.rank,
        crew=message.crew or None,
        pairing=message.pairing or None,
        date=date_from_proto(message.date) if message.HasField("date") else None,
    )


def _statistic_to_proto(value: float | list[int]) -> pb.Statistic:
    if isinstance(value, list):
        return pb.Statistic(counts=pb.Statistic.Counts(values=value))
    return pb.Statistic(count=value) if isinstance(value, int) else pb.Statistic(amount=value)


def _statistic_from_proto(message: pb.Statistic) -> float | list[int]:
    if message.HasField("counts"):
        return list(message.counts.values)
    return message.count if message.HasField("count") else message.amount
