"""The stages of a search: mend a published roster, run the method, settle for a partial roster, then bids."""

import math
from collections.abc import Iterator
from contextlib import suppress

from fairline_coordinator.solver.auto.method import auto_method
from fairline_coordinator.solver.base_search import BaseMethod, BaseSearch
from fairline_coordinator.solver.bidding.method import learn_bids, seek_bids, stated_limit
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_coordinator.solver.open_time import open_time
from fairline_coordinator.solver.replanning import mend, worth_rebuilding
from fairline_coordinator.solver.tabu_method import legal_start, tabu_method
from fairline_coordinator.solver.thesis_methods import SCHEMES, branch_and_price, first_roster, price_bids
from fairline_model.options import Method
from fairline_model.records import BidPolicy
from fairline_workers.problem.group import Group
from fairline_workers.rules.wishes import has_wishes

METHODS: dict[Method, BaseMethod] = {
    Method.AUTO: auto_method,
    Method.TABU: tabu_method,
    **dict.fromkeys(SCHEMES, branch_and_price),
}


def search_base(search: BaseSearch, group: Group, impossible: bool) -> Iterator[None]:
    """`impossible` says that the base is proven to have no complete roster."""
    method, rules = search.options.method, group.instance.rules
    if not has_wishes(search.problem):
        yield from _seek_fairness(search, METHODS[method], impossible)
        return
    limit = stated_limit(rules) if method == Method.AUTO else None
    tuning = search.parameters.bidding
    share = tuning.fairness_time_share if limit is None else tuning.limit_time_share
    share = 0.8 if method == Method.TABU else share
    with search.before_bids(share, -math.inf if limit is None else limit):
        yield from _seek_fairness(search, first_roster if method in SCHEMES else METHODS[method], impossible)
    search.idle_rounds = 0
    yield
    standing = learn_bids(
        search, group, BidPolicy.TOTAL if method in SCHEMES else BidPolicy(rules.bid_policy)
    )
    yield
    if method == Method.AUTO:
        yield from seek_bids(search, standing, group)
    elif method in SCHEMES and search.best.legal and len(search.best.owner):
        search.is_best_possible = standing.is_best_possible
        yield from price_bids(search, standing)


def _seek_fairness(search: BaseSearch, run_method: BaseMethod, impossible: bool) -> Iterator[None]:
    parameters = search.parameters
    replanning, method = search.problem.replanning, search.options.method
    if method == Method.AUTO:
        search.lower_bound = InequityBound(search.problem).value
    if replanning:
        yield from mend(search)
    mended = search.best
    # Column generation prices each change, so it can improve on a mended roster. The others start afresh.
    wanted = (
        not replanning or method in SCHEMES or worth_rebuilding(search.problem, mended, parameters.replanning)
    )
    if wanted and not impossible:
        with search.keeping_back(parameters.open_time.time_share), suppress(OutOfTime):
            yield from run_method(search)
    elif not replanning:
        legal_start(search)
    if search.best.open_seats or not (search.best.legal or replanning):
        with search.keeping_back(parameters.replanning.last_time_share * replanning):
            yield from open_time(search)
    if replanning and search.best is not mended and method not in SCHEMES:
        yield from mend(search)
