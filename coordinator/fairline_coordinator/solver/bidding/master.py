"""The master for bids: aggregated by the best roster's lines, with pricing for each member on the workers."""

import math
import time
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.annealing import BidAnnealer
from fairline_coordinator.solver.bidding.costs import SCALE, bid_costs
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import columns_of, with_lines
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.generation import Scheme
from fairline_coordinator.solver.columns.tree import dive
from fairline_coordinator.solver.thesis_methods import root_generation


def run_master(search: BaseSearch, standing: Standing, annealer: BidAnnealer) -> Iterator[None]:
    problem, start = search.problem, search.best
    costs, lines = bid_costs(problem, standing), columns_of(problem, start.owner)
    generation = root_generation(search, costs, lines, Scheme(spread=True, dynamic=True, phases=(0, 1, 2, 3)))
    ending = Ending(tolerance_share=0.002, patience=15, until=time.monotonic() + 0.5 * search.time_left())
    root = generation.run(ending)
    standing.least_cost = max(generation.bound / SCALE, 0.0)
    yield
    if math.isinf(standing.inequity_limit) and (
        found := dive(search, generation, root, ending, cutoff=sum(map(costs.cost, lines)))
    ):
        search.offer(with_lines(problem, start.owner, np.arange(len(lines)), found))
