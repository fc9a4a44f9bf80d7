"""Keeps a job that goes on from a saved roster from giving up what that roster grants the bids.

A search seeks fairness first, and so leaves the saved roster for a fairer one that may grant far less.
"""

import math
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fairline_coordinator.solver.bidding.method import USUAL_ALLOWANCE, stated_limit
from fairline_coordinator.solver.thesis_methods import SCHEMES
from fairline_model.audit import Audit
from fairline_model.awards import Award, Bidding, bid_figures
from fairline_model.instance import Instance
from fairline_model.options import Method
from fairline_model.records import BidPolicy, Rules
from fairline_model.result import Result, StopReason

_DIGITS = 6  # Beyond these, two figures differ only by rounding.


class BestSoFar:
    """The saved result, until the search has one that is as good. Any thread may call."""

    def __init__(self, instance: Instance, saved: Result) -> None:
        self._instance, self._best, self._lock = instance, saved, threading.Lock()

    def offer(self, result: Result) -> bool:
        """Whether it is now the best."""
        with self._lock:
            if not is_setback(self._instance, self._best, result):
                self._best = result
            return self._best is result

    def at_the_end(self, final: Result) -> Result:
        """The best roster, with the account of the search that has just ended."""
        if self.offer(final):
            return final
        best = self._best
        unproven = final.stop_reason == StopReason.OPTIMAL and best.roster != final.roster
        return replace(
            best,
            stop_reason=StopReason.CONVERGED if unproven else final.stop_reason,
            seconds=final.seconds,
            statistics=final.statistics,
            history=final.history,
        )


def is_setback(instance: Instance, saved: Result, later: Result) -> bool:
    """`later` comes from a search that started with the saved roster, so only its bids can be worse."""
    method = later.options.method
    if not (saved.audit and saved.bids and later.audit and later.bids):
        return False
    if _faults(saved.audit) != _faults(later.audit):
        return False
    both = ((saved.audit, saved.bids), (later.audit, later.bids))
    limits = {base: _limit(instance.at_base(base).rules, base, both) for base in saved.audit.bases}
    scales = list(map(_widest, saved.bids.awards, later.bids.awards))

    def rank(audit: Audit, bids: Bidding) -> tuple[float, ...]:
        """Lower is better. Of two rosters that are as good, the one that more is known about wins."""
        excess = sum(max(audit.bases[base].inequity - limit, 0.0) for base, limit in limits.items())
        awards = [replace(scale, points=own.points) for scale, own in zip(scales, bids.awards, strict=True)]
        aims = () if method == Method.TABU else _aims(instance, awards, method)
        known = sum((award.best_points is not None) + award.exact for award in bids.awards)
        figures = (excess * (method == Method.AUTO), *aims, audit.equity.inequity)
        return *(round(each, _DIGITS) for each in figures), -known, bids.figures.bound is None

    return rank(*both[0]) < rank(*both[1])


def _faults(audit: Audit) -> tuple[int, Counter[str]]:
    return len(audit.uncovered), Counter(violation.rule for violation in audit.violations)


def _limit(rules: Rules, base: str, both: Sequence[tuple[Audit, Bidding]]) -> float:
    """One limit on a base's inequity to judge both rosters by."""
    held_to = [bids.inequity_limits[base] for _, bids in both if base in bids.inequity_limits]
    if (stated := stated_limit(rules)) is not None:
        return min(held_to, default=stated)
    # Each search finds a slightly different fairest roster, which is no reason to drop granted bids.
    return max(held_to, default=min(audit.bases[base].inequity for audit, _ in both) + USUAL_ALLOWANCE)


def _widest(*awards: Award) -> Award:
    """The best and worst that either search has found, so that both satisfactions are on one scale."""
    return replace(
        awards[0],
        best_points=max((each.best_points for each in awards if each.best_points is not None), default=None),
        worst_points=min(
            (each.worst_points for each in awards if each.worst_points is not None), default=None
        ),
    )


def _aims(instance: Instance, awards: Sequence[Award], method: Method) -> tuple[float, ...]:
    """What each policy seeks, over the bases that have it. Lower is better."""
    under: dict[BidPolicy, list[Award]] = {policy: [] for policy in BidPolicy}
    turn = {member.id: member.seniority or math.inf for member in instance.crew}
    for member, award in zip(instance.crew, awards, strict=True):
        policy = BidPolicy.TOTAL if method in SCHEMES else instance.at_base(member.base).rules.bid_policy
        under[policy].append(award)
    return (
        *(-award.points for award in sorted(under[BidPolicy.SENIORITY], key=lambda each: turn[each.crew])),
        bid_figures(under[BidPolicy.FAIR]).shortfall or 0.0,
        -bid_figures(under[BidPolicy.TOTAL]).points,
    )
