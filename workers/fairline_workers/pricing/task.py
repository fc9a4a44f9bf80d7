"""A batch of subproblems on one network."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fairline_workers.pricing.completion import UNSWEPT, Completion, sweep
from fairline_workers.pricing.finder import LineFinder, Priced
from fairline_workers.pricing.network import Network, Subproblem
from fairline_workers.pricing.slopes import choose_slopes, lanes_for_curve, slopes_for_wishes
from fairline_workers.problem.arrays import Problem
from fairline_workers.rules.seat_values import class_values

EXACT_STEPS = 30_000_000


@dataclass(frozen=True)
class PricingTask:
    """With `exact_steps` of 0 the search is heuristic. An exact search that runs out of steps says so."""

    network: Network
    subproblems: Sequence[Subproblem]
    exact_steps: int = 0

    def run(self, problem: Problem) -> list[Priced]:
        pricer = ClassPricer(problem, self)
        turns = groupby(self.subproblems, lambda wanted: (wanted.crew_class, wanted.worth, wanted.curvature))
        return [priced for _, turn in turns for priced in pricer.price(list(turn))]


class ClassPricer:
    """Without wishes, one class's sweep serves in part for the next. Seats may be closed in `network`."""

    def __init__(self, problem: Problem, task: PricingTask) -> None:
        self._problem, self._task = problem, task
        self._finder = LineFinder(problem, max(wanted.columns for wanted in task.subproblems))
        self.network = task.network._replace(
            duals=task.network.duals.copy(), available=task.network.available.copy()
        )
        self._tables: Completion | None = None

    def price(self, subproblems: Sequence[Subproblem]) -> list[Priced]:
        """They are of one class, and a point is worth the same to each."""
        problem, network, (crew_class, worth) = (
            self._problem,
            self.network,
            (subproblems[0].crew_class, subproblems[0].worth),
        )
        duals = self._task.network.duals
        if problem.change_cost:  # What a seat is worth to the class adds to its dual.
            duals = duals + class_values(problem, crew_class)
        if worth:
            wishes, own = problem.wishes, problem.wishes.class_periods[crew_class] != 0
            network = network._replace(
                duals=duals + worth * wishes.class_seat_points[crew_class],
                periods=wishes.class_periods[crew_class, own],
                period_costs=worth * wishes.class_period_points[crew_class, own],
            )
            if subproblems[0].curvature:
                network = network._replace(
                    worths=worth * wishes.class_seat_points[crew_class].astype(np.float64)
                )
                slopes, tilts = lanes_for_curve(problem, network, subproblems[0])
                tables = self._finder.empty_tables(network, subproblems, slopes)
                tables.tilts.reshape(-1, len(tilts))[:] = tilts
            else:
                tables = self._finder.empty_tables(network, subproblems, slopes_for_wishes(problem, network))
            self._tables = None
        else:
            tables = self._tables = self._tables or self._shared_tables()
            if problem.change_cost:
                tables.new_days[duals != network.duals] = UNSWEPT
                network.duals[:] = duals
        sweep(problem, network, tables, crew_class)
        all_free = float(np.sum(network.period_costs))  # A line starts with the points of every period.
        return [
            self._finder.price(
                network, tables, each._replace(constant=each.constant - all_free), self._task.exact_steps
            )
            for each in subproblems
        ]

    def _shared_tables(self) -> Completion:
        slopes = choose_slopes(self._problem, self._task.network)
        return self._finder.empty_tables(self.network, self._task.subproblems, slopes)
