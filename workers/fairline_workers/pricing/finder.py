"""Solves one subproblem after another, in working space that they share."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairline_workers.pricing.completion import (
    LANES,
    Completion,
    completion_size,
    count_recencies,
    empty_completion,
    sweep,
)
from fairline_workers.pricing.labelling import Search, find_lines
from fairline_workers.pricing.labels import empty_memory, empty_path
from fairline_workers.pricing.network import NO_SEAT, Network, Subproblem
from fairline_workers.pricing.slopes import sharpened
from fairline_workers.problem.arrays import Floats, Problem, longest_line, most_days_off
from fairline_workers.rules.line import workspace

HEURISTIC_BUCKET = 8  # Labels within this many minutes of credit are compared as if equal.
HEURISTIC_STEPS = 4_000  # For each column wanted and each limit.
_STEPS_BEFORE_SHARPENING = (10_000, 80_000)
_LONG_SEARCH = 50_000_000  # Steps that pay for a memory which does not fit the processor's cache.

_kept = threading.local()


class Priced(NamedTuple):
    """No line has a value below `bound`. If `exact`, the first line, if any, is the best."""

    lines: list[tuple[int, ...]]
    bound: float
    exact: bool


class LineFinder:
    def __init__(self, problem: Problem, most_columns: int, steps: int = 0) -> None:
        self._problem, self._most_off, longest = (
            problem,
            most_days_off(problem).tolist(),
            longest_line(problem),
        )
        self._search = Search(
            path=empty_path(longest),
            memory=empty_memory(long_search=steps >= _LONG_SEARCH),
            space=workspace(problem, longest),
            intercepts=np.zeros(LANES),
            weakest=np.zeros(LANES),
            taken=np.zeros(len(problem.seats.credit), np.bool_),
            found=np.zeros((most_columns, longest + 1), np.int64),
            found_count=np.zeros(1, np.int64),
            steps_left=np.zeros(1, np.int64),
            telling_lane=np.zeros(1, np.int64),
        )

    def empty_tables(
        self, network: Network, subproblems: Sequence[Subproblem], slopes: Floats, store: str = "shared"
    ) -> Completion:
        """They take the place of the last ones made in this `store`."""
        days = 1 + max(0, *(self._most_off[each.crew_class] - each.days_off.least for each in subproblems))
        recencies = count_recencies(network.periods)
        size = completion_size(len(network.duals), days, network.max_degree + 1, recencies)
        # Kept between tasks, because faulting in fresh pages costs more than the sweep that fills them.
        if len(getattr(_kept, store, ())) < size:
            setattr(_kept, store, np.empty(size))
        return empty_completion(slopes, self._problem.seats, network, days, recencies, getattr(_kept, store))

    def price(self, network: Network, tables: Completion, wanted: Subproblem, exact_steps: int) -> Priced:
        """The tables have been swept for its class. With `exact_steps` of 0 the search is heuristic."""
        problem, search = self._problem, self._search
        search.found_count[0] = 0
        search.taken[:] = False
        quick = (HEURISTIC_BUCKET, HEURISTIC_STEPS * wanted.columns, False)
        if exact_steps:
            tables, bound, finished = self._best_line(network, tables, wanted, exact_steps)
            if 0 < search.found_count[0] < wanted.columns:
                find_lines(problem, network, tables, wanted, search, *quick)
        else:
            bound, finished = find_lines(problem, network, tables, wanted, search, *quick)[0], False
        lines = [tuple(row[: row.index(NO_SEAT)]) for row in search.found[: search.found_count[0]].tolist()]
        return Priced(list(dict.fromkeys(lines)), bound, bound >= wanted.cutoff or finished)

    def _best_line(
        self, network: Network, tables: Completion, wanted: Subproblem, exact_steps: int
    ) -> tuple[Completion, float, bool]:
        """A search that drags on has weak bounds, so it starts again after a sweep with sharper slopes."""
        problem, search, proven = self._problem, self._search, -np.inf
        pauses = () if wanted.curvature else _STEPS_BEFORE_SHARPENING  # Its lanes differ in more than slope.
        for steps in (*(steps for steps in pauses if steps < exact_steps), None):
            search.found_count[0] = 0
            bound, finished = find_lines(
                problem, network, tables, wanted, search, 1, steps or exact_steps, True
            )
            proven = max(proven, bound)
            if finished or steps is None:
                break
            slopes = sharpened(tables.slopes[:LANES], search.weakest)
            tables = self.empty_tables(network, [wanted], slopes, "sharpened")
            sweep(problem, network, tables, wanted.crew_class)
        return tables, proven, finished
