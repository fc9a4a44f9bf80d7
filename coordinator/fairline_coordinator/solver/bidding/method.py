"""`auto` with bids: first a roster within the limit on inequity, then the most for the bids within it."""

import math
from collections.abc import Iterator

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.annealing import BidAnnealer, Run
from fairline_coordinator.solver.bidding.extremes import find_extremes, find_reaches
from fairline_coordinator.solver.bidding.master import run_master
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_model.options import CHANGE_PRICE
from fairline_model.records import BidPolicy, Rules
from fairline_workers.problem.group import Group

USUAL_ALLOWANCE = 30.0  # Minutes of inequity that bids may cost, unless the rules say.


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


def seek_bids(search: BaseSearch, standing: Standing, rules: Rules) -> Iterator[None]:
    """The best roster so far is the fairest found."""
    limit, fairest = stated_limit(rules), search.best.inequity
    standing.inequity_limit = fairest + USUAL_ALLOWANCE if limit is None else max(limit, fairest)
    if not standing.has_range.any():
        standing.least_cost = standing.cost(search.best) * bool(
            all(each and each.exact for each in standing.extremes)
        )
        return
    search.cost_of, search.is_best_possible = standing.rank, standing.is_best_possible
    standing.least_cost = 0.0
    tuning, annealer = search.parameters.bidding, BidAnnealer(search, standing)
    crew, timed = len(search.best.credit), search.options.time_limit is not None
    pairs = tuning.most_pairs_per_member if timed else tuning.pairs_per_member
    runs = tuning.restarts if crew <= tuning.smallest_group else 1
    share = 1 - (tuning.master_time_share if math.isinf(standing.inequity_limit) else tuning.bound_time_share)
    for run in range(runs):
        begin = tuning.replanning_begin * search.problem.replanning
        yield from annealer.anneal(search.best, Run(pairs / runs**2, share / (runs - run), begin))
    if search.best.legal and not search.optimal:
        yield from run_master(search, standing, annealer)
