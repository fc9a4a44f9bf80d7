import itertools
import math

import highspy
import numpy as np
import pytest

from fairline_coordinator.solver.columns.linear_program import LinearProgram, OutOfTime


def degenerate_program(seed, rows=120):
    """Large costs that nearly all tie, as the step objective's do."""
    random, program = np.random.default_rng(seed), LinearProgram()
    program.add_rows(np.ones(rows), np.ones(rows), [[]] * rows)
    program.add_columns([1e9] * rows, [[row] for row in range(rows)])
    columns = [sorted(random.choice(rows, 6, replace=False).tolist()) for _ in range(8 * rows)]
    program.add_columns((4.5e7 + 1e-4 * random.random(len(columns))).tolist(), columns)
    return program


def test_a_vertex_with_slightly_wrong_duals_is_taken_as_it_is_and_simplex_still_works_after():
    program = degenerate_program(0)
    vertex = program.solve(lambda: math.inf, interior=True, vertex=True)
    assert program._highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit
    assert np.count_nonzero(vertex.amounts) <= len(vertex.duals)
    exact = program.solve(lambda: math.inf)
    assert program._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert vertex.value == pytest.approx(exact.value, rel=1e-9)


def test_a_stop_signal_interrupts_a_large_linear_program():
    random, program = np.random.default_rng(0), LinearProgram()
    program.add_rows(np.ones(600), np.ones(600), [()] * 600)
    program.add_columns([100.0] * 600, [(row,) for row in range(600)])
    program.add_columns(random.random(3000), [sorted(random.choice(600, 5, False)) for _ in range(3000)])
    asked = itertools.count()
    with pytest.raises(OutOfTime):
        program.solve(lambda: np.inf if next(asked) < 20 else 0.0)
