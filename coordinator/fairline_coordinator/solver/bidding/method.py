"""`auto` with bids: first a roster within the limit on inequity, then the most for the bids within it."""

import math
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.annealing import BidAnnealer, Run
from fairline_coordinator.solver.bidding.costs import pricing_changes
from fairline_coordinator.solver.bidding.ejection import fresh_roster
from fairline_coordinator.solver.bidding.extremes import find_extremes, find_reaches
from fairline_coordinator.solver.bidding.inversions import try_every_redeal
from fairline_coordinator.solver.bidding.master import BidMaster
from fairline_coordinator.solver.bidding.seniority import seek_by_seniority
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.linear_program import MasterFailed, OutOfTime
from fairline_model.options import CHANGE_PRICE
from fairline_model.records import BidPolicy, Rules
from fairline_workers.problem.group import Group
from fairline_workers.rules.totals import is_balanced

USUAL_ALLOWANCE = 30.0  # Minutes of inequity that bids may cost, unless the rules say.
_OUT_OF_REACH = (
    "The fairest roster found for {} has an inequity of {:.1f}, above the max_inequity of {:g}. "
    "That leaves little room for bids there. To grant more, raise max_inequity above that."
)


def stated_limit(rules: Rules) -> float | None:
    """None where the limit follows from the fairest roster."""
    if rules.max_inequity is None and rules.bid_policy == BidPolicy.SENIORITY:
        return math.inf
    return rules.max_inequity


def learn_bids(search: BaseSearch, group: Group, policy: BidPolicy) -> Standing:
    standing = Standing(search.problem, policy, find_extremes(search))
    standing.change_weight = search.parameters.bidding.change_cost / CHANGE_PRICE**2
    search.standing = standing
    find_reaches(search, group, standing)
    return standing


def seek_bids(search: BaseSearch, standing: Standing, group: Group) -> Iterator[None]:
    """The best roster so far is the fairest found."""
    limit, fairest = stated_limit(group.instance.rules), search.best.inequity
    standing.inequity_limit = fairest + USUAL_ALLOWANCE if limit is None else max(limit, fairest)
    standing.least_cost, standing.sought = 0.0, True
    name = str(group.instance.group_of(group.members[0]))
    if limit is not None and search.best.legal and fairest > limit + 1e-6 and standing.has_range.any():
        standing.notes.append(_OUT_OF_REACH.format(name or "the crew", fairest, limit))
    if standing.policy == BidPolicy.SENIORITY:
        order = np.argsort([member.seniority or 0 for member in group.members], kind="stable")
        yield from seek_by_seniority(search, standing, order, name)
        return
    if not standing.has_range.any():
        return
    search.cost_of, search.is_best_possible = standing.rank, standing.is_best_possible
    for owner in search.earlier:
        search.offer(owner)
    tuning, annealer = search.parameters.bidding, BidAnnealer(search, standing)
    timed = search.options.time_limit is not None
    begin = tuning.replanning_begin * search.problem.replanning
    runs = tuning.restarts if len(search.best.credit) <= tuning.smallest_group else 1
    if _master_fits(search, standing.policy):
        for _ in range(runs):
            yield from annealer.anneal(
                search.best, Run(tuning.start_pairs_per_member, tuning.start_time_share / runs, begin)
            )
        # Pricing leaves out the balanced measures, so it cannot keep a limit of which they use much.
        leads = not (annealer.limit_binds and is_balanced(search.problem))
        if not search.optimal:
            yield from _run_master(search, standing, annealer, leads)
        if leads and runs == 1:
            return
    pairs = tuning.most_pairs_per_member if timed else tuning.pairs_per_member
    for run in range(runs):
        start = fresh_roster(search) if run % 2 and not search.problem.replanning else search.best
        yield from annealer.anneal(start, Run(pairs / runs**2, 1 / (runs - run), begin))
        if runs > 1:
            try_every_redeal(search)


def _master_fits(search: BaseSearch, policy: BidPolicy) -> bool:
    """It needs a complete roster, and its rounds take time in proportion to classes times seats."""
    tuning, size = search.parameters.bidding, len(search.problem.classes.size) * len(search.best.owner)
    rate = tuning.fair_master_size_per_second if policy == BidPolicy.FAIR else tuning.master_size_per_second
    return search.best.legal and size <= min(tuning.largest_master, rate * search.time_left())


def _run_master(search: BaseSearch, standing: Standing, annealer: BidAnnealer, leads: bool) -> Iterator[None]:
    """Unless it `leads`, it only gives the bound, and that leaves out the limit on inequity."""
    tuning = search.parameters.bidding
    patience = tuning.patience_with_time_limit if search.options.time_limit else tuning.patience
    patience = patience if len(search.best.credit) > tuning.part_members else 1
    with pricing_changes(search, standing) as pricing:
        try:
            master, idle = BidMaster(search, pricing, standing, annealer, leads), 0
            yield from master.solve_root(tuning.root_share if leads else tuning.bound_share)
            if not leads:
                return
            yield from master.dive()
            while (
                not annealer.limit_binds and idle < patience and not search.must_stop and not search.optimal
            ):
                before = search.rank(search.best)[:-1]
                yield from master.improve_part()
                idle = idle + 1 if search.rank(search.best)[:-1] == before else 0
            if annealer.limit_binds and search.options.time_limit:  # A part alone cannot trade fairness.
                yield from annealer.anneal(
                    search.best, Run(tuning.most_pairs_per_member / 4, 1.0, tuning.last_begin)
                )
        except OutOfTime:
            search.hurried = True
        except MasterFailed:
            search.add_statistics(master_failures=1)
