"""Puts the bases' rosters together and lets the audit say what they amount to."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fairline_coordinator.solver.bidding.awarding import BaseBids, award
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.thesis_methods import left_out
from fairline_model.audit import Audit, audit
from fairline_model.changes import changes_between
from fairline_model.equity import over_bases
from fairline_model.freezing import Frozen
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.reason import Reason
from fairline_model.reasons import obstacles
from fairline_model.result import Result, Status, StopReason
from fairline_model.roster import Assignment, Roster
from fairline_model.seats import seated
from fairline_model.status import status_of
from fairline_model.stopping import after_working, stop_when
from fairline_workers.problem.compiler import CompiledBase
from fairline_workers.problem.tally import Tally

_EXPLAINING_SECONDS = 3.0  # Of processor time. Enough for the bids of a whole airline.


class BaseOutcome(NamedTuple):
    compiled: CompiledBase
    best: Tally
    lower_bound: float | None
    statistics: Mapping[str, Any]
    standing: Standing | None = None


def judge(
    frozen: Frozen,
    options: Options,
    outcomes: Sequence[BaseOutcome],
    reason: StopReason,
    began: float,
    stop: threading.Event | None = None,
    earlier: Sequence[Roster] = (),
) -> Result:
    """`began` is on time.monotonic(). Without any outcome, the first sound `earlier` roster stands.

    Once time is up or `stop` is set, open seats and bids are explained only for a few seconds.
    """
    instance, published = frozen.instance, options.start_from
    pins = [Assignment(pin.pairing, pin.crew) for pin in instance.pins]
    chosen = [seat for outcome in outcomes for seat in outcome.compiled.assignments(outcome.best.owner)]
    for seats in [chosen] if outcomes else [*earlier, ()]:
        roster = _every_seat(instance, [*pins, *seats])
        audited = audit(instance, roster)
        if (status := status_of(instance, audited)) != Status.NONE:
            break
    if status != Status.COMPLETE and reason == StopReason.OPTIMAL:
        reason = StopReason.CONVERGED
    bounded = status == Status.COMPLETE and any(outcome.lower_bound is not None for outcome in outcomes)
    by_base = defaultdict(list)
    for outcome in outcomes if bounded else ():
        by_base[outcome.compiled.group.base].append(outcome)
    statistics: dict[str, Any] = defaultdict(int)
    for outcome in outcomes:
        for name, amount in outcome.statistics.items():
            statistics[name] = statistics[name] + amount
    bids = [BaseBids(outcome.compiled, outcome.best, outcome.standing) for outcome in outcomes]
    deadline = began + (options.time_limit or math.inf)
    with stop_when(
        after_working(
            _EXPLAINING_SECONDS, lambda: time.monotonic() > deadline or bool(stop and stop.is_set())
        )
    ):
        has_bids = instance.bids and status != Status.NONE
        bidding = award(frozen, audited, bids, status == Status.COMPLETE) if has_bids else None
        in_the_way = _obstacles(frozen, audited) if status == Status.PARTIAL else ()
    return Result(
        status=status,
        stop_reason=reason,
        roster=_every_seat(instance, []) if status == Status.NONE else roster,
        audit=None if status == Status.NONE else audited,
        options=options,
        seconds=time.monotonic() - began,
        lower_bound=_bound(outcomes) if bounded else None,
        base_bounds={base: _bound(of_base) for base, of_base in by_base.items()},
        rank_bounds={
            outcome.compiled.group: _bound([outcome])
            for outcome in outcomes
            if bounded and outcome.compiled.group.base in instance.ranked_bases
        },
        obstacles=in_the_way,
        changes=None if published is None or status == Status.NONE else changes_between(published, roster),
        notes=tuple(
            dict.fromkeys(
                [
                    *left_out(instance, options),
                    *(note for each in bids if each.standing for note in each.standing.notes),
                ]
            )
        ),
        bids=bidding,
        statistics={name: np.round(statistics[name], 6).tolist() for name in sorted(statistics)},
    )


def _bound(outcomes: Sequence[BaseOutcome]) -> float:
    bounds = [outcome.lower_bound or 0.0 for outcome in outcomes]
    return (
        bounds[0]
        if len(bounds) == 1
        else over_bases(bounds, [len(each.compiled.members) for each in outcomes])
    )


def _obstacles(frozen: Frozen, audited: Audit) -> tuple[Reason, ...]:
    def of_the_past(reason: Reason) -> Reason:
        message = f"{reason.pairing} on {reason.date} starts before the freeze, so its open seat stays open."
        remedy = "Pin it to the member who flew it, or freeze at an earlier time."
        return replace(reason, kind="frozen", message=message, remedy=remedy, crew=None)

    found = obstacles(frozen.instance, audited)
    return tuple(of_the_past(each) if each.pairing in frozen.pairings else each for each in found)


def _every_seat(instance: Instance, taken: Roster) -> tuple[Assignment, ...]:
    """An entry for each seat, in the order of the pairings. Unknown members and pairings are left out."""
    crews: dict[str, dict[str, None]] = defaultdict(dict)
    for pairing, crew in taken:
        if crew and crew in instance.members:
            crews[pairing][crew] = None
    return tuple(
        Assignment(pairing.id, crew)
        for pairing in instance.pairings
        for crew in seated(pairing, list(crews[pairing.id]), instance.members)
    )
