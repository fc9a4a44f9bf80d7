"""Branch-and-price as the thesis runs it (chapter 4), with or without dynamic constraint aggregation."""

import math
import time
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.costs import bid_costs, pricing_changes
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import Column, columns_of, with_lines
from fairline_coordinator.solver.columns.costs import line_costs
from fairline_coordinator.solver.columns.ending import Ending
from fairline_coordinator.solver.columns.generation import ColumnGeneration, Scheme
from fairline_coordinator.solver.columns.levels import lines_per_level, step_costs
from fairline_coordinator.solver.columns.linear_program import MasterFailed
from fairline_coordinator.solver.columns.master import Master, Terms
from fairline_coordinator.solver.columns.objective import LineCosts
from fairline_coordinator.solver.columns.partition import Partition
from fairline_coordinator.solver.columns.tree import dive
from fairline_coordinator.solver.tabu_method import tabu_method
from fairline_model.instance import Instance
from fairline_model.options import Method, Options
from fairline_workers.problem.tally import Tally

_PHASES = (0, 1, 2, 3)
SCHEMES = {
    Method.CG: Scheme(spread=True),
    Method.DCA: Scheme(spread=True, dynamic=True),
    Method.MPDCA: Scheme(spread=True, dynamic=True, phases=_PHASES),
    Method.BDCA: Scheme(spread=True, dynamic=True, phases=_PHASES, whole_share=0.8),
}


def left_out(instance: Instance, options: Options) -> Iterator[str]:
    """What the method does not seek, in sentences for its user."""
    method, balanced = options.method, [row.measure for row in instance.balance if row.weight]
    if instance.bids and method == Method.TABU:
        yield "The method tabu seeks only fairness. It leaves out the bids, which are still scored."
    elif instance.bids and method in SCHEMES:
        yield (
            f"The method {method} seeks the most points, whatever the bid_policy. "
            "It leaves out fairness and max_inequity, and the inequity is still measured."
        )
    elif balanced and method in SCHEMES:
        yield (
            f"The method {method} prices only credit and days off. It leaves out the balance of "
            f"{', '.join(balanced)}, which the inequity still counts."
        )


def price_bids(search: BaseSearch, standing: Standing) -> Iterator[None]:
    """Branch-and-price for the most points, from the best roster so far."""
    search.cost_of, standing.sought = standing.rank, True
    with pricing_changes(search, standing) as pricing:
        try:
            yield from _solve(pricing, bid_costs(pricing.problem, standing))
        except MasterFailed:
            search.add_statistics(master_failures=1)
    search.offer(pricing.best.owner)


def first_roster(search: BaseSearch) -> Iterator[None]:
    if not (search.problem.replanning and search.best.legal):  # A mended roster serves as well.
        yield from tabu_method(search, effort=search.parameters.columns.tabu_effort)


def branch_and_price(search: BaseSearch) -> Iterator[None]:
    """The tabu solution gives the mean of days off, the first columns and the partition.

    It is kept unless branching finds a roster that is cheaper under the chosen objective.
    """
    yield from first_roster(search)
    problem, mean_days_off = search.problem, round(search.best.mean_days_off)
    costs = line_costs(problem, search.options.objective, mean_days_off)
    try:
        if len(search.best.owner):
            yield from _solve(search, costs)
    except MasterFailed:
        search.add_statistics(master_failures=1)
    finally:
        lines = columns_of(problem, search.best.owner)
        search.add_statistics(lines_per_level=lines_per_level(step_costs(problem, mean_days_off), lines))


def _solve(search: BaseSearch, costs: LineCosts) -> Iterator[None]:
    def cost_of(roster: Tally) -> float:
        return sum(map(costs.cost, columns_of(search.problem, roster.owner))) if roster.legal else math.inf

    tuning = search.parameters.columns
    start, search.cost_of = search.best, lambda roster: (cost_of(roster),)
    lines = columns_of(search.problem, start.owner)
    generation = root_generation(search, costs, lines, SCHEMES[search.options.method])
    ending = Ending(
        tolerance_share=tuning.root_gap_share,
        tolerance=tuning.root_gap_per_member * len(lines),
        patience=tuning.root_patience,
        until=time.monotonic() + tuning.root_time_share * search.time_left(),
        enough=len(lines) * costs.dearest() + 1,  # Beyond this the month is proven to have no roster.
    )
    search.add_statistics(
        nodes=1, subproblems=sum(map(len, costs.levels)), first_clusters=generation.master.clusters
    )
    root = generation.run(ending)
    search.hurried |= time.monotonic() > ending.until
    search.add_statistics(root_fractional=len(root.fractional), clusters=generation.master.clusters)
    yield
    if found := dive(search, generation, root, ending, cutoff=cost_of(start)):
        search.offer(with_lines(search.problem, start.owner, np.arange(len(lines)), found))


def root_generation(
    search: BaseSearch, costs: LineCosts, lines: list[Column], scheme: Scheme
) -> ColumnGeneration:
    """Column generation for the whole crew, starting from these lines."""
    tuning = search.parameters.columns
    problem = search.problem
    dearest = max(filter(math.isfinite, map(costs.cost, lines)), default=0.0)
    terms = Terms(costs, problem.classes.size, shortfall_cost=tuning.first_shortfall * dearest + 1000)
    clusters = [line.seats for line in lines] if scheme.dynamic else []
    master = Master(terms, Partition(len(problem.seats.credit), clusters))
    master.add(lines)
    return ColumnGeneration(search, master, scheme)
