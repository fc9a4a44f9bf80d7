"""A batch of subproblems on one network."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.pricing.completion import (
    LANES,
    UNSWEPT,
    Completion,
    completion_size,
    empty_completion,
    sweep,
)
from fairline_workers.pricing.labelling import Search, find_lines
from fairline_workers.pricing.labels import empty_memory, empty_path
from fairline_workers.pricing.network import NO_SEAT, Network, Subproblem
from fairline_workers.pricing.slopes import choose_slopes, sharpened
from fairline_workers.problem.arrays import Floats, Problem, longest_line, most_days_off
from fairline_workers.rules.line import workspace
from fairline_workers.rules.seat_values import class_values

HEURISTIC_BUCKET = 8  # Labels within this many minutes of credit are compared as if equal.
HEURISTIC_STEPS = 4_000  # For each column wanted and each limit.
EXACT_STEPS = 30_000_000
_STEPS_BEFORE_SHARPENING = (10_000, 80_000)


class Priced(NamedTuple):
    """No line has a value below `bound`. If `exact`, the first line, if any, is the best."""

    lines: list[tuple[int, ...]]
    bound: float
    exact: bool


@dataclass(frozen=True)
class PricingTask:
    """With `exact_steps` of 0 the search is heuristic. An exact search that runs out of steps says so."""

    network: Network
    subproblems: Sequence[Subproblem]
    exact_steps: int = 0

    def run(self, problem: Problem) -> list[Priced]:
        network = self.network._replace(duals=self.network.duals.copy())
        tables, search = self._tables(problem, network), self._search(problem)
        swept, results = None, []
        for wanted in self.subproblems:
            if wanted.crew_class != swept:
                swept = wanted.crew_class
                self._sweep(problem, network, tables, swept)
            results.append(self._price(problem, network, tables, wanted, search))
        return results

    def _sweep(self, problem: Problem, network: Network, tables: Completion, crew_class: int) -> None:
        """What a seat is worth to the class adds to its dual."""
        if problem.change_cost:
            duals = self.network.duals + class_values(problem, crew_class)
            tables.new_days[duals != network.duals] = UNSWEPT
            network.duals[:] = duals
        sweep(problem, network, tables, crew_class)

    def _price(
        self, problem: Problem, network: Network, tables: Completion, wanted: Subproblem, search: Search
    ) -> Priced:
        search.found_count[0] = 0
        search.taken[:] = False
        quick = (HEURISTIC_BUCKET, HEURISTIC_STEPS * wanted.columns, False)
        if self.exact_steps:
            tables, bound, finished = self._best_line(problem, network, tables, wanted, search)
            if 0 < search.found_count[0] < wanted.columns:
                find_lines(problem, network, tables, wanted, search, *quick)
        else:
            bound, finished = find_lines(problem, network, tables, wanted, search, *quick)[0], False
        lines = [tuple(row[: row.index(NO_SEAT)]) for row in search.found[: search.found_count[0]].tolist()]
        return Priced(list(dict.fromkeys(lines)), bound, bound >= wanted.cutoff or finished)

    def _best_line(
        self, problem: Problem, network: Network, tables: Completion, wanted: Subproblem, search: Search
    ) -> tuple[Completion, float, bool]:
        """A search that drags on has weak bounds, so it starts again after a sweep with sharper slopes."""
        proven = -np.inf
        for steps in (*(steps for steps in _STEPS_BEFORE_SHARPENING if steps < self.exact_steps), None):
            search.found_count[0] = 0
            bound, finished = find_lines(
                problem, network, tables, wanted, search, 1, steps or self.exact_steps, True
            )
            proven = max(proven, bound)
            if finished or steps is None:
                break
            slopes = sharpened(tables.slopes[:LANES], search.weakest)
            tables = _empty_tables(problem, network, [wanted], slopes, "sharpened")
            sweep(problem, network, tables, wanted.crew_class)
        return tables, proven, finished

    def _tables(self, problem: Problem, network: Network) -> Completion:
        return _empty_tables(problem, network, self.subproblems, choose_slopes(problem, network), "shared")

    def _search(self, problem: Problem) -> Search:
        longest, columns = longest_line(problem), max(wanted.columns for wanted in self.subproblems)
        return Search(
            path=empty_path(longest),
            memory=empty_memory(),
            space=workspace(problem, longest),
            intercepts=np.zeros(LANES),
            weakest=np.zeros(LANES),
            taken=np.zeros(len(self.network.duals), np.bool_),
            found=np.zeros((columns, longest + 1), np.int64),
            found_count=np.zeros(1, np.int64),
            steps_left=np.zeros(1, np.int64),
            telling_lane=np.zeros(1, np.int64),
        )


_kept = threading.local()


def _empty_tables(
    problem: Problem, network: Network, subproblems: Sequence[Subproblem], slopes: Floats, store: str
) -> Completion:
    most_off = most_days_off(problem).tolist()
    days = 1 + max(0, *(most_off[wanted.crew_class] - wanted.days_off.least for wanted in subproblems))
    shape = (len(network.duals), days, network.max_degree + 1)
    # Kept between tasks, because faulting in fresh pages costs more than the sweep that fills them.
    if len(getattr(_kept, store, ())) < completion_size(*shape):
        setattr(_kept, store, np.empty(completion_size(*shape)))
    return empty_completion(slopes, problem.seats, network, days, getattr(_kept, store))
