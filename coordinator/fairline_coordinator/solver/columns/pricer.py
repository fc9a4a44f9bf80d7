"""Sends subproblems to the workers in batches, and turns what they find into columns."""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column, make_column
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_workers.pricing.finder import Priced
from fairline_workers.pricing.network import Network, Subproblem
from fairline_workers.pricing.spread import SpreadPricingTask
from fairline_workers.pricing.task import PricingTask
from fairline_workers.problem.arrays import Floats, eligible_seats


class Pricing(NamedTuple):
    columns: list[Column]
    bounds: Floats  # By subproblem: no line has a lower cost less the duals of its seats.


class Pricer:
    def __init__(self, search: BaseSearch) -> None:
        self._search, self._tuning = search, search.parameters.pricing
        self._last_barred: dict[int, int] = {}

    def _sweep_order(self, crew_class: int) -> tuple[int, int]:
        """A worker redoes its sweep only up to a class's last own activity, so early ones go first."""
        if crew_class not in self._last_barred:
            barred = np.flatnonzero(~eligible_seats(self._search.problem, crew_class))
            self._last_barred[crew_class] = int(barred.max(initial=-1))
        return self._last_barred[crew_class], crew_class

    def price(self, network: Network, subproblems: Sequence[Subproblem], exact_steps: int = 0) -> Pricing:
        """Each subproblem on its own, so the batches do not change what is found."""
        by_class = _positions_by_class(subproblems)
        in_order = [by_class[crew_class] for crew_class in sorted(by_class, key=self._sweep_order)]
        surcharge, per_wave = (
            (self._tuning.exact_search_effort, self._tuning.exact_batches_per_wave) if exact_steps else (0, 1)
        )
        efforts = [sum(subproblems[each].columns + surcharge for each in group) for group in in_order]
        workers = self._search.own_workers
        per_worker = math.ceil(len(subproblems) * per_wave / (workers * self._tuning.largest_wave))
        count = min(workers * per_worker, math.ceil(sum(efforts) / self._tuning.least_effort), len(in_order))
        batches = [list(chain(*(in_order[each] for each in hand))) for hand in deal_evenly(efforts, count)]
        return self._run(
            subproblems, batches, lambda batch: PricingTask(network, batch, exact_steps), per_wave
        )

    def spread(self, network: Network, subproblems: Sequence[Subproblem]) -> list[Column]:
        """Lines that overlap little. The batches decide them, so their number must not follow the workers."""
        subproblems, by_class = list(subproblems), list(_positions_by_class(subproblems).values())
        for position, wanted in enumerate(tuple(subproblems)):
            # A large class takes many short turns, as the sweep must be redone to see what has been closed.
            for _ in range((wanted.columns - 1) // self._tuning.columns_per_turn):
                subproblems[position] = wanted._replace(columns=self._tuning.columns_per_turn)
                by_class.append([len(subproblems)])
                subproblems.append(subproblems[position])
        shuffled = [by_class[index] for index in self._search.random.permutation(len(by_class))]
        count = min(2 * math.ceil(len(shuffled) / (2 * self._tuning.classes_per_spread)), len(shuffled))
        batches = [list(chain(*shuffled[first::count])) for first in range(count)]
        return self._run(subproblems, batches, lambda batch: SpreadPricingTask(network, batch)).columns

    def _run(
        self,
        subproblems: Sequence[Subproblem],
        batches: list[list[int]],
        make_task: Callable[[list[Subproblem]], PricingTask],
        per_wave: int = 1,
    ) -> Pricing:
        search = self._search
        with search.timing("pricing_seconds"):
            tasks = [make_task([subproblems[position] for position in batch]) for batch in batches]
            outcomes: list[list[Priced]] = []
            while len(outcomes) < len(tasks):
                if search.must_stop:
                    raise OutOfTime
                outcomes += search.team.run(tasks[len(outcomes) :][: per_wave * max(search.team.workers, 1)])
            priced = dict(zip(chain(*batches), chain(*outcomes), strict=True))
            columns = [
                make_column(search.problem, wanted.crew_class, line)
                for position, wanted in enumerate(subproblems)
                for line in priced[position].lines
            ]
        search.add_statistics(subproblems_solved=len(subproblems))
        return Pricing(columns, np.array([priced[position].bound for position in range(len(subproblems))]))


def deal_evenly(efforts: Sequence[int], count: int) -> list[list[int]]:
    """The positions of `efforts`, in `count` ascending lists whose sums are about equal."""
    hands: list[list[int]] = [[] for _ in range(count)]
    loads = [(0, hand) for hand in range(count)]
    for position in sorted(range(len(efforts)), key=lambda each: -efforts[each]):
        load, hand = loads[0]
        hands[hand].append(position)
        heapq.heapreplace(loads, (load + efforts[position], hand))
    return [sorted(hand) for hand in hands]


def _positions_by_class(subproblems: Sequence[Subproblem]) -> dict[int, list[int]]:
    positions: dict[int, list[int]] = {}
    for position, wanted in enumerate(subproblems):
        positions.setdefault(wanted.crew_class, []).append(position)
    return positions
