"""The little of HiGHS that the master needs, with its statuses turned into exceptions."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import highspy
import numpy as np

from fairline_workers.problem.arrays import Floats

_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_WATCHED_ROWS = 500  # A smaller program is solved too soon to be worth a call back at every pivot.


class LpSolution(NamedTuple):
    value: float
    amounts: Floats
    duals: Floats


class OutOfTime(Exception):
    """The time limit or a stop signal came before the work was done."""


class MasterFailed(RuntimeError):
    """HiGHS gave up, which extreme weights can make it do. The roster in hand still stands."""


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise MasterFailed("HiGHS refused a change to the master")


def _sparse_ones(vectors: Sequence[Sequence[int]]) -> tuple[Any, ...]:
    starts = np.cumsum([0, *map(len, vectors)], dtype=np.int32)
    indices = np.fromiter(chain.from_iterable(vectors), np.int32)
    return len(indices), starts[:-1], indices, np.ones(len(indices))


class LinearProgram:
    """A minimisation over non-negative columns. The basis survives every change."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, presolve="off", run_crossover="off")
        self._strategy = _PRIMAL_SIMPLEX

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            _check(self._highs.setOptionValue(name, value))

    def add_rows(self, lower: Floats, upper: Floats, columns: Sequence[Sequence[int]]) -> None:
        _check(self._highs.addRows(len(columns), lower, upper, *_sparse_ones(columns)))

    def add_columns(self, costs: Sequence[float], rows: Sequence[Sequence[int]]) -> None:
        count = len(rows)
        lower, upper = np.zeros(count), np.full(count, highspy.kHighsInf)
        _check(self._highs.addCols(count, np.array(costs, np.float64), lower, upper, *_sparse_ones(rows)))

    def add_dense_columns(self, costs: Floats, amounts: Floats) -> None:
        """`amounts` has a line for each column, with any number for each row."""
        column, row = np.nonzero(amounts)
        count, starts = len(costs), np.searchsorted(column, np.arange(len(costs))).astype(np.int32)
        entries = (len(row), starts, row.astype(np.int32), amounts[column, row].astype(np.float64))
        _check(
            self._highs.addCols(count, costs, np.zeros(count), np.full(count, highspy.kHighsInf), *entries)
        )

    def delete_columns(self, ascending: Sequence[int]) -> None:
        _check(self._highs.deleteCols(len(ascending), np.array(ascending, np.int32)))

    def set_costs(self, ascending: Sequence[int], costs: Sequence[float]) -> None:
        _check(self._highs.changeColsCost(len(costs), np.array(ascending, np.int32), np.array(costs)))

    def set_rows(self, rows: Sequence[int], totals: Sequence[float]) -> None:
        """Make these rows equations."""
        for row, total in zip(rows, totals, strict=True):
            _check(self._highs.changeRowBounds(row, total, total))
        self._strategy = _DUAL_SIMPLEX

    def _run(self, time_left: Callable[[], float]) -> None:
        def watch(event: Any) -> None:
            event.interrupt(time_left() <= 0)  # The flag is sticky, so it is set to False too.

        highs = self._highs
        hooks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt) if highs.getNumRow() >= _WATCHED_ROWS else ()
        for hook in hooks:
            hook.subscribe(watch)
        try:
            highs.run()
        finally:
            for hook in hooks:
                hook.unsubscribe(watch)

    def _crossed_over(self) -> bool:
        info = self._highs.getInfo()
        return info.crossover_iteration_count > 0 and info.num_primal_infeasibilities == 0

    def solve(
        self, time_left: Callable[[], float], interior: bool = False, vertex: bool = True
    ) -> LpSolution:
        """Primal simplex after new columns and dual simplex after new sides: each starts out feasible."""
        highs, statuses = self._highs, highspy.HighsModelStatus
        self._set(solver="ipm" if interior else "simplex", simplex_strategy=self._strategy)
        self._set(run_crossover="on" if vertex else "off")
        # Crossover can leave the duals slightly off. Simplex may take hours to mend that, at the same vertex.
        self._set(simplex_iteration_limit=0 if interior and vertex else highspy.kHighsIInf)
        self._strategy, restarted = _PRIMAL_SIMPLEX, False
        while (seconds := time_left()) > 0:
            self._set(time_limit=highs.getRunTime() + seconds if math.isfinite(seconds) else math.inf)
            self._run(time_left)
            status = highs.getModelStatus()
            if status == statuses.kOptimal or (status == statuses.kIterationLimit and self._crossed_over()):
                solution = highs.getSolution()
                amounts, duals = np.array(solution.col_value), np.array(solution.row_dual)
                return LpSolution(highs.getObjectiveValue(), amounts, duals)
            if status not in (statuses.kTimeLimit, statuses.kInterrupt):
                if restarted:
                    raise MasterFailed(
                        f"HiGHS could not solve the master: {highs.modelStatusToString(status)}"
                    )
                restarted = True
                highs.clearSolver()
                self._set(solver="simplex", simplex_strategy=_DUAL_SIMPLEX)
                self._set(simplex_iteration_limit=highspy.kHighsIInf)
        raise OutOfTime
