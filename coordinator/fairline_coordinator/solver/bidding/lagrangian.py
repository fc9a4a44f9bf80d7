"""Column generation for bids with the volume algorithm as its master, for the bound and for good columns.

A master with a row for every seat is slow and unsteady under simplex while it has few columns. This one
finds nearly optimal duals in a fraction of the time, and takes in the limit on inequity as one more row.
"""

import math
from collections.abc import Iterable
from itertools import chain

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.costs import BidCosts
from fairline_coordinator.solver.bidding.goal import BidGoal
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.pricer import Pricer
from fairline_model.progress import Stage
from fairline_workers.pricing.labelling import TIE
from fairline_workers.pricing.network import open_network
from fairline_workers.pricing.volume import Columns, climb_lagrangian, new_climb
from fairline_workers.problem.arrays import Floats


class Lagrangian:
    """`lines` are a complete roster's. Once some lines are `fixed`, it goes on with the others."""

    def __init__(self, search: BaseSearch, goal: BidGoal, lines: list[Column]) -> None:
        self._search, self._goal, self._tuning, self._pricer = (
            search,
            goal,
            search.parameters.bidding,
            Pricer(search),
        )
        seats, self._demand = len(search.problem.seats.credit), search.problem.classes.size.copy()
        self._centre = np.append(
            np.zeros(seats), goal.first_weight * goal.capacity if goal.first_weight else 0.0
        )
        self._climb = new_climb(self._centre.copy(), len(self._demand))
        self._pool: dict[Column, tuple[float, float]] = {}
        self._amounts: dict[Column, float] = {}
        self._value = self._foreseen = self.bound = -math.inf
        self._incumbent = sum(map(goal.plain.cost, lines))
        self._radius = self._tuning.first_radius * self._incumbent / max(seats, 1)
        self._line_cost, self._keep = self._incumbent / len(lines), set(lines)
        self._root_points: dict[int, int] = {}
        self._surprise = math.inf  # By how much pricing lowered the value that the climb foresaw.
        self.fixed: list[Column] = []
        self._add(lines)

    @property
    def costs(self) -> BidCosts:
        """With fairness at the weight that the duals give it."""
        return self._goal.costs(self._climb.duals[-1] / self._goal.capacity)

    @property
    def unfixed(self) -> int:
        return int(self._demand.sum())

    @property
    def settled(self) -> bool:
        """Whether the climb finds little more, and not just because the box holds it back."""
        climb, tuning = self._climb, self._tuning
        at_edge = ((climb.duals <= climb.lowest) | (climb.duals >= climb.highest))[:-1] & (
            climb.wanted[:-1] > 0
        )
        little = self._foreseen - self._value <= tuning.settled_share * self._line_cost * self.unfixed
        return little and bool(at_edge.sum() <= tuning.edge_share * climb.wanted[:-1].sum())

    @property
    def steady(self) -> bool:
        """Whether the amounts cover the seats well enough to choose by, and pricing adds little."""
        seats, tuning = self._climb.wanted[:-1].sum(), self._tuning
        covered = np.abs(self._climb.direction[:-1]).sum() <= tuning.miscovered_share * seats
        return bool(covered and self._surprise <= tuning.surprise_share * self._line_cost * self.unfixed)

    def best_columns(self, count: int) -> list[Column]:
        """Those in use, and the others that come nearest to it."""
        above = dict(
            zip(self._pool, self._reduced_costs(self._climb.duals, self._arrays())[0].tolist(), strict=False)
        )
        return sorted(above, key=lambda column: (column not in self._amounts, above[column]))[:count]

    def iterate(self) -> None:
        """Price every class at the present duals, and then climb."""
        search, tuning, climb = self._search, self._tuning, self._climb
        found = self._price(
            tuning.round_steps * self._goal.plain.curved, tuning.column_margin * self._line_cost
        )
        most = int(tuning.columns_per_row * (climb.wanted[:-1].sum() + self.unfixed))
        with search.timing("master_seconds"):
            if len(self._pool) > most:
                kept = self._keep.union(self.best_columns(2 * most // 3))
                self._pool = {column: figures for column, figures in self._pool.items() if column in kept}
            self._add(found)
            arrays = self._arrays()
            self._move_box(self._value_at(climb.duals, arrays), self._value_at(self._centre, arrays))
            climb.step[0], amounts = max(climb.step[0], tuning.first_step), np.zeros(len(arrays.cost))
            near = self._value + tuning.target_share * self._line_cost * self.unfixed
            target = near if self.fixed else max(self._incumbent, near)
            self._foreseen = climb_lagrangian(
                arrays, self._demand, climb, target, float(self.unfixed), tuning.climb_steps, amounts
            )
            shares = zip(self._pool, amounts.tolist(), strict=False)
            self._amounts = {column: amount for column, amount in shares if amount > tuning.used_amount}
        search.add_statistics(iterations=1)
        search.report(Stage.BRANCHING if self.fixed else Stage.COLUMN_GENERATION)

    def prove(self) -> None:
        """Raise the bound by exact pricing at the best duals."""
        self._climb.duals[:] = self._centre
        self._add(self._price(self._tuning.pricing_steps, 0.0))

    def fix(self, count: int) -> None:
        """Give that many members the lines that are most in use, and any others that are all but decided."""
        wanted, tuning = self._climb.wanted, self._tuning
        crowding = np.maximum(-self._climb.direction[:-1], 0)  # How far each seat is flown more than once.
        sureness = {
            column: amount - crowding[list(column.seats)].sum() for column, amount in self._amounts.items()
        }
        most, fixed = min(tuning.most_fixed * count, self.unfixed - 1), 0
        for column, amount in sorted(sureness.items(), key=lambda entry: -entry[1]):
            if fixed >= (most if amount >= tuning.decided_amount else count):
                break
            if self._demand[column.crew_class] and wanted[list(column.seats)].all():
                self.fixed.append(column)
                self._demand[column.crew_class] -= 1
                wanted[list(column.seats)], wanted[-1], fixed = (
                    0,
                    wanted[-1] - self._pool[column][1],
                    fixed + 1,
                )
        taken = set(np.flatnonzero(wanted[:-1] == 0).tolist())
        self._pool = {
            column: figures
            for column, figures in self._pool.items()
            if self._demand[column.crew_class] and taken.isdisjoint(column.seats)
        }
        self._amounts, self._foreseen, self._centre = {}, -math.inf, self._climb.duals.copy()
        self._radius = tuning.dive_radius * float(
            np.abs(self._centre[:-1] - np.median(self._centre[:-1])).mean()
        )

    def _add(self, columns: Iterable[Column]) -> None:
        for column in columns:
            if column not in self._pool and math.isfinite(cost := self._goal.plain.cost(column)):
                self._pool[column] = cost, self._goal.load(column)

    def _arrays(self) -> Columns:
        """The pool, and then for each class a line of nothing at a cost that no real one has."""
        pool, classes = self._pool, np.arange(len(self._demand))
        nothing = 2 * self._goal.dearest + np.abs(self._centre).max() * self._tuning.nothing_seats
        cost, load = np.array([*pool.values(), *[(nothing, 0.0)] * len(classes)]).T.copy()
        first = np.cumsum([0, *(len(column.seats) for column in pool), *[0] * len(classes)])
        seats = np.fromiter(chain.from_iterable(column.seats for column in pool), np.int64)
        return Columns(
            np.append([column.crew_class for column in pool], classes).astype(np.int64),
            cost,
            load,
            first,
            seats,
        )

    def _reduced_costs(self, duals: Floats, columns: Columns) -> tuple[Floats, Floats]:
        """Above the least of each column's class, and those least values."""
        least = np.full(len(self._demand), np.inf)
        of_seats = np.diff(np.append(0.0, duals[columns.seats].cumsum())[columns.first])
        reduced = columns.cost + duals[-1] * columns.load - of_seats
        np.minimum.at(least, columns.crew_class, reduced)
        return reduced - least[columns.crew_class], least

    def _value_at(self, duals: Floats, columns: Columns) -> float:
        wanted, least = self._climb.wanted, self._reduced_costs(duals, columns)[1]
        return float(duals[:-1] @ wanted[:-1] - duals[-1] * wanted[-1] + self._demand @ least)

    def _price(self, exact_steps: int, margin: float) -> list[Column]:
        """Whatever it finds, what it proves of every class gives a bound."""
        duals, costs, columns = self._climb.duals, self.costs, list(self._pool)
        above, least = self._reduced_costs(duals, self._arrays())
        leading = (columns[index] for index in np.flatnonzero(above[: len(columns)] == 0))
        points, classes = (
            {column.crew_class: column.points for column in leading},
            np.flatnonzero(self._demand),
        )
        if not self.fixed:
            self._root_points = points
        subproblems = [
            costs.subproblem(
                each,
                costs.levels[each][0],
                least.item(each) + margin,
                self._tuning.columns + self._demand.item(each) - 1,
                max(
                    points.get(each, -math.inf),
                    self._root_points[each] - self._tuning.tangent_share * costs.range[each],
                ),
            )
            for each in classes.tolist()
        ]
        network = open_network(duals[:-1].copy())._replace(available=self._climb.wanted[:-1] > 0)
        priced = self._pricer.price(network, subproblems, exact_steps)
        if not self.fixed:
            value = duals[:-1].sum() + self._demand[classes] @ (priced.bounds - 2 * TIE)
            self.bound = max(self.bound, float(value - duals[-1] * self._goal.surest_load))
        return priced.columns

    def _move_box(self, value: float, at_centre: float) -> None:
        """A trust region: it follows duals that pricing found better, and grows if as good as foreseen."""
        tuning, climb, gain = self._tuning, self._climb, value - at_centre
        self._surprise = abs(self._foreseen - value)
        trusted = gain > tuning.trusted_share * (self._foreseen - at_centre)
        self._radius *= tuning.radius_growth if trusted else tuning.radius_decay
        self._value, self._centre = max(value, at_centre), climb.duals.copy() if gain > 0 else self._centre
        climb.duals[:] = self._centre
        climb.lowest[:], climb.highest[:] = self._centre - self._radius, self._centre + self._radius
        climb.lowest[-1], climb.highest[-1] = (
            self._centre[-1] / tuning.fairness_box,
            self._centre[-1] * tuning.fairness_box,
        )
