"""From a fractional solution to whole lines, by fixing columns (thesis, 4.2)."""

from collections.abc import Callable

from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.columns.master import NEGLIGIBLE, Master, Solution

FIXING_THRESHOLD = 0.75  # Above one half, so that the columns fixed together never clash.


def columns_to_fix(solution: Solution) -> list[Column]:
    """Those above the threshold, or failing that the largest. Only an empty line can come more than once."""
    sure = [
        column
        for column, amount in solution.amounts.items()
        for _ in range(int(amount + 1 - FIXING_THRESHOLD + NEGLIGIBLE))
    ]
    return sure or [max(solution.amounts, key=solution.amounts.__getitem__)]


def dive(master: Master, solution: Solution, solve_again: Callable[[], Solution]) -> list[Column] | None:
    """A line for every member of the master, or None at a dead end."""
    while solution.amounts and solution.shortfall < NEGLIGIBLE:
        for column in columns_to_fix(solution):
            master.fix(column)
        if not master.demand.any():
            return master.fixed
        solution = solve_again()
    return None
