"""A search's options and progress, to and from the wire."""

from dataclasses import replace
from typing import Any

from fairline_model.options import Method, Options
from fairline_model.progress import Progress
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.awards import headline_from_proto, policy_to_proto
from fairline_proto.v1.fields import (
    METHODS,
    OBJECTIVES,
    STAGES,
    FieldViolation,
    InvalidMessage,
    seconds_from_proto,
    seconds_to_proto,
)
from fairline_proto.v1.rosters import roster_from_proto, roster_to_proto
from fairline_proto.v1.times import local_time_from_proto, local_time_to_proto

_SHORTEST_LIMIT = 1e-9  # A Duration would round anything less to no time at all.


def options_to_proto(options: Options) -> pb.Options:
    limit = options.time_limit
    return pb.Options(
        method=METHODS.encode(options.method),
        objective=OBJECTIVES.encode(options.objective) if options.objective else pb.OBJECTIVE_UNSPECIFIED,
        time_limit=None if limit is None else seconds_to_proto(max(limit, _SHORTEST_LIMIT)),
        seed=options.seed,
        start_from=None if options.start_from is None else roster_to_proto(options.start_from),
        change_price=options.change_price,
        freeze_before=local_time_to_proto(options.freeze_before),
    )


def options_from_proto(message: pb.Options, path: str = "options") -> Options:
    """Raises InvalidMessage, with fields under `path`."""
    method = METHODS.decode(message.method, f"{path}.method") if message.method else Method.AUTO
    given: dict[str, Any] = {"seed": message.seed}
    if message.objective:
        given["objective"] = OBJECTIVES.decode(message.objective, f"{path}.objective")
    if message.HasField("time_limit"):
        given["time_limit"] = seconds_from_proto(message.time_limit)
    if message.HasField("change_price"):
        given["change_price"] = message.change_price
    if message.HasField("start_from"):
        given["start_from"] = roster_from_proto(message.start_from)
    options, violations = Options(method=method), []
    if message.HasField("freeze_before"):
        try:
            given["freeze_before"] = local_time_from_proto(message.freeze_before)
        except (ValueError, OverflowError) as error:
            violations.append(
                FieldViolation(f"{path}.freeze_before", f"this is not a date and time: {error}")
            )
    for field, value in given.items():  # One at a time, to learn which field the model refuses.
        try:
            options = replace(options, **{field: value})
        except ValueError as error:
            violations.append(FieldViolation(f"{path}.{field}", str(error)))
    if violations:
        raise InvalidMessage(violations)
    return options


def progress_to_proto(progress: Progress) -> pb.Progress:
    return pb.Progress(
        stage=STAGES.encode(progress.stage),
        elapsed=seconds_to_proto(progress.seconds),
        iteration=progress.iteration,
        base=progress.base,
        inequity=progress.inequity,
        lower_bound=progress.lower_bound,
        improved=progress.improved,
        workers=progress.workers,
        uncovered=progress.uncovered,
        bid_policy=policy_to_proto(progress.bid_policy),
        points=progress.points,
        shortfall=progress.shortfall,
        bid_bound=progress.bid_bound,
    )


def progress_from_proto(message: pb.Progress, path: str = "progress") -> Progress:
    return Progress(
        stage=STAGES.decode(message.stage, f"{path}.stage"),
        seconds=seconds_from_proto(message.elapsed),
        iteration=message.iteration,
        base=message.base,
        inequity=message.inequity if message.HasField("inequity") else None,
        lower_bound=message.lower_bound if message.HasField("lower_bound") else None,
        improved=message.improved,
        workers=message.workers,
        uncovered=message.uncovered if message.HasField("uncovered") else None,
        **headline_from_proto(message),
    )
