"""From each base's standing to the awards and figures of the month."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.bidding.standing import Standing
from fairline_model.audit import Audit
from fairline_model.awards import Award, Bidding, BidFigures, bid_figures, shortfall_of
from fairline_model.bid_reasons import bid_outcomes
from fairline_model.equity import over_bases
from fairline_model.freezing import Frozen
from fairline_model.records import BidPolicy
from fairline_workers.problem.compiler import CompiledBase
from fairline_workers.problem.tally import Tally


class BaseBids(NamedTuple):
    compiled: CompiledBase
    best: Tally
    standing: Standing | None  # None without bids, or until the best lines are known.


def points_of(base: BaseBids) -> int:
    wishes, classes = base.compiled.problem.wishes, base.compiled.problem.member_class
    return int(base.best.points @ wishes.class_unit[classes] + wishes.class_certain[classes].sum())


def bound_of(bases: Sequence[BaseBids], points: int) -> float | None:
    """Of bases that have so many `points` between them. None unless they share a policy, and all have one."""
    bidding = [base for base in bases if base.compiled.has_wishes]
    standings = [base.standing for base in bidding if base.standing and base.standing.least_cost is not None]
    policies = {standing.policy for standing in standings}
    if len(standings) < len(bidding) or len(policies) != 1:
        return None
    gaps = [
        max(each.cost(base.best) - (each.least_cost or 0.0), 0.0)
        for base, each in zip(bidding, standings, strict=True)
    ]
    if policies == {BidPolicy.TOTAL}:
        return float(
            points
            + sum(
                math.floor(gap * each.points_per_cost + 1e-3)
                for gap, each in zip(gaps, standings, strict=True)
            )
        )
    squares = sum(each.cost(base.best) for base, each in zip(bidding, standings, strict=True))
    return shortfall_of(squares - sum(gaps) - 1e-9, _bidders(bidding))


def _bidders(bases: Sequence[BaseBids]) -> int:
    return sum(
        int(base.standing.has_range @ base.compiled.problem.classes.size) for base in bases if base.standing
    )


def shortfall_so_far(bases: Sequence[BaseBids]) -> float | None:
    """For progress. The result's own figure comes from the audit's points."""
    squares = 0.0
    for compiled, best, standing in bases:
        if standing:
            classes = compiled.problem.member_class
            short = np.maximum(standing.found[classes] - best.points, 0) / np.maximum(
                standing.range[classes], 1
            )
            squares += float(np.square(short[standing.has_range[classes]]).sum())
        elif compiled.has_wishes:
            return None
    return shortfall_of(squares, bidders) if (bidders := _bidders(bases)) else None


def _extremes(base: BaseBids) -> Iterator[Award]:
    """With points still to be filled in."""
    compiled, _, standing = base
    problem, pins = compiled.problem, compiled.source.pins
    minute = compiled.source.instance.calendar.minute
    for row, (crew, crew_class) in enumerate(
        zip(compiled.members, problem.member_class.tolist(), strict=True)
    ):
        if standing and (extremes := standing.extremes[crew_class]):
            unit, certain = (
                problem.wishes.class_unit.item(crew_class),
                problem.wishes.class_certain.item(crew_class),
            )
            line = [*pins[crew], *(compiled.source.seats[seat] for seat in extremes.best.line)]
            yield Award(
                crew=crew,
                points=0,
                best_points=certain + unit * extremes.best.points,
                worst_points=certain - unit * extremes.worst.points,
                best_line=tuple(each.id for each in sorted(line, key=lambda each: minute(each.start))),
                exact=extremes.exact,
                ceiling=None if standing.ceilings is None else certain + unit * standing.ceilings.item(row),
            )


def award(frozen: Frozen, audited: Audit, bases: Sequence[BaseBids], complete: bool) -> Bidding:
    instance = frozen.instance
    known = {each.crew: each for base in bases for each in _extremes(base)}
    faulty = {violation.crew for violation in audited.violations}
    awards, by_base = [], defaultdict(list)
    for line in audited.lines:
        each = replace(known.get(line.crew) or Award(crew=line.crew, points=0), points=line.points)
        if line.crew not in faulty and each.best_points is not None and each.worst_points is not None:
            # A search that was cut short may have missed the very line that the member has.
            if line.points > each.best_points:
                each = replace(each, best_points=line.points, best_line=line.pairings)
            each = replace(each, worst_points=min(each.worst_points or 0, line.points))
        awards.append(each)
        by_base[line.base].append(each)
    groups = defaultdict(list)
    for base in bases:
        groups[base.compiled.group.base].append(base)

    def figures(own: Sequence[Award], of: Sequence[BaseBids]) -> BidFigures:
        return bid_figures(own, bound_of(of, sum(each.points for each in own)) if complete else None)

    policies = {base.standing.policy for base in bases if base.standing}  # A method may have its own.
    policies = policies or {BidPolicy(instance.at_base(base).rules.bid_policy) for base in instance.bases}
    reaches = {
        crew: each for base in bases if base.standing for crew, each in base.standing.reaches.copy().items()
    }
    limits = {base: limit for base, own in groups.items() if math.isfinite(limit := _limit(own))}
    left_out = {base.compiled.group for base in bases if not (base.standing and base.standing.sought)}
    return Bidding(
        policy=policies.pop() if len(policies) == 1 else None,
        figures=figures(awards, bases),
        bases={base: figures(own, groups[base]) for base, own in sorted(by_base.items())},
        awards=tuple(awards),
        outcomes=bid_outcomes(
            instance,
            audited,
            awards,
            reaches,
            frozen=frozen.pairings,
            inequity_limits=limits,
            left_out=left_out,
        ),
        inequity_limits=limits,
    )


def _limit(groups: Sequence[BaseBids]) -> float:
    limits = [group.standing.inequity_limit if group.standing else math.inf for group in groups]
    return over_bases(limits, [len(group.compiled.members) for group in groups])
