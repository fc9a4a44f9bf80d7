"""What each class could have if it flew alone."""

import math

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.linear_program import OutOfTime
from fairline_workers.pricing.attainable import AttainableTask, Bits, table_shape
from fairline_workers.problem.arrays import Floats, Problem, credit_targets

_WORDS_PER_TASK = 100_000_000  # About a tenth of a second.
_LARGEST_SWEEP = 10_000_000  # Words of memory.


def attainable_totals(search: BaseSearch) -> Bits | None:
    """By class. None where the base is too large for it to be quick."""
    problem, classes = search.problem, range(len(search.problem.classes.size))
    words = len(problem.seats.credit) * math.prod(table_shape(problem))
    if not 0 < words <= min(_LARGEST_SWEEP, search.parameters.auto.attainable_words / len(classes)):
        return None
    per_task, tables = _WORDS_PER_TASK // words, list[Bits]()
    tasks = [AttainableTask(classes[first : first + per_task]) for first in classes[::per_task]]
    while len(tables) < len(tasks):
        if search.must_stop:
            raise OutOfTime
        tables += search.team.run(tasks[len(tables) :][: 2 * max(search.team.workers, 1)])
    return np.concatenate(tables)


def least_credit_costs(problem: Problem, attainable: Bits) -> Floats:
    """By class and by the days that its seats add."""
    wanted, costs = credit_targets(problem) - problem.classes.fixed_credit, []
    for table, target in zip(attainable, wanted.tolist(), strict=True):
        has = np.unpackbits(table.view(np.uint8), axis=1, bitorder="little").view(np.bool_)
        credits = np.flatnonzero(has.any(axis=0))
        costs.append(np.where(has[:, credits], (credits - target) ** 2, np.inf).min(axis=1, initial=np.inf))
    return np.array(costs)
