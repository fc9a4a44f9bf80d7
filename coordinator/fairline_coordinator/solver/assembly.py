"""Puts the bases' rosters together and lets the audit say what they amount to."""

import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fairline_model.audit import audit
from fairline_model.changes import changes_between
from fairline_model.equity import over_bases
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.reasons import obstacles
from fairline_model.result import PARTIAL_RULES, Result, Status, StopReason
from fairline_model.roster import Assignment
from fairline_workers.problem.compiler import CompiledBase
from fairline_workers.problem.tally import Tally


class BaseOutcome(NamedTuple):
    compiled: CompiledBase
    best: Tally
    lower_bound: float | None
    statistics: Mapping[str, Any]


def judge(
    instance: Instance, options: Options, outcomes: Sequence[BaseOutcome], reason: StopReason, began: float
) -> Result:
    """`began` is on time.monotonic()."""
    chosen = [seat for outcome in outcomes for seat in outcome.compiled.assignments(outcome.best.owner)]
    roster = _every_seat(instance, [*(Assignment(pin.pairing, pin.crew) for pin in instance.pins), *chosen])
    published = options.start_from
    audited = audit(instance, roster)
    broken = {violation.rule for violation in audited.violations}
    status = Status.COMPLETE if not broken else Status.PARTIAL if broken <= PARTIAL_RULES else Status.NONE
    if status != Status.COMPLETE and reason == StopReason.OPTIMAL:
        reason = StopReason.CONVERGED
    bounds = {
        outcome.compiled.name: outcome.lower_bound
        for outcome in outcomes
        if outcome.lower_bound is not None and status == Status.COMPLETE
    }
    crews = [len(outcome.compiled.members) for outcome in outcomes]
    each_bound = [bounds.get(outcome.compiled.name, 0.0) for outcome in outcomes]
    statistics: dict[str, Any] = defaultdict(int)
    for outcome in outcomes:
        for name, amount in outcome.statistics.items():
            statistics[name] = statistics[name] + amount
    return Result(
        status=status,
        stop_reason=reason,
        roster=_every_seat(instance, []) if status == Status.NONE else roster,
        audit=None if status == Status.NONE else audited,
        options=options,
        seconds=time.monotonic() - began,
        lower_bound=over_bases(each_bound, crews) if bounds else None,
        base_bounds=bounds,
        obstacles=obstacles(instance, audited) if status == Status.PARTIAL else (),
        changes=None if published is None or status == Status.NONE else changes_between(published, roster),
        statistics={name: np.round(statistics[name], 6).tolist() for name in sorted(statistics)},
    )


def _every_seat(instance: Instance, taken: Sequence[Assignment]) -> tuple[Assignment, ...]:
    """An entry for each seat, in the order of the pairings."""
    crews: dict[str, list[str | None]] = defaultdict(list)
    for pairing, crew in taken:
        if crew is not None:
            crews[pairing].append(crew)
    return tuple(
        Assignment(pairing.id, crew)
        for pairing in instance.pairings
        for crew in crews[pairing.id] + [None] * (pairing.crew_needed - len(crews[pairing.id]))
    )
