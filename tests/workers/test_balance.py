"""Each search's cost of balanced measures and a ledger, against the audit's inequity."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fairline_model.audit import audit
from fairline_workers.problem.arrays import OPEN
from fairline_workers.problem.tally import tally
from fairline_workers.search.annealing import task as annealing
from fairline_workers.search.annealing.task import AnnealTask, Penalties
from fairline_workers.search.tabu import Advance, OpenUnsoundSeats, RandomStart, begin_phase_two
from fairline_workers.search.tabu.state import BALANCE_SPREAD, CREDIT_SPREAD, DAYS_SPREAD
from tests.strategies import balanced, instances
from tests.workers.seat_lines import as_seat_months

months = as_seat_months(balanced(instances(10, 4, regulated=True) | instances(10, 4, real=True)))
seeds = st.integers(0, 2**32)


def squares(month, owner):
    """The audit's sum of squared deviations."""
    pins = [(pin.pairing, pin.crew) for pin in month.instance.pins]
    equity = audit(month.instance, [*month.base.assignments(owner), *pins]).equity
    return pytest.approx(equity.crew * equity.inequity**2, rel=1e-9, abs=1e-5)


@settings(max_examples=100)
@given(months, seeds)
def test_the_tally_and_annealing_cost_what_the_audit_does(month, seed):
    problem = month.problem
    owner = OpenUnsoundSeats(RandomStart(seed).run(problem)).run(problem)
    totals, taken = tally(problem, owner), np.flatnonzero(owner != OPEN)
    assert totals.line_cost.sum() == squares(month, owner)

    members, offset = np.arange(len(problem.member_class)), totals.mean_credit - problem.mean_credit
    task = AnnealTask(
        members, taken, owner[taken], totals.mean_days_off, offset, Penalties(0, 0, 0), np.zeros(1), 0, 0
    )
    task = replace(task, measure_means=totals.measure_means)
    with patch.object(annealing, "_anneal", wraps=annealing._anneal) as kernel:
        task.run(problem)
        costs = kernel.call_args.args[2].cost.sum()
        replace(task, pairs=50, seed=seed).run(problem)
        assert kernel.call_args.args[2].cost.sum() <= costs + 1e-6
    assert costs == squares(month, owner)


@given(months, seeds, st.integers(1, 20_000))
def test_so_does_tabu_search(month, seed, work):
    problem = month.problem
    state = Advance(RandomStart(seed).run(problem), 5000).run(problem)
    assume(state.legal)
    state = Advance(begin_phase_two(problem, state), work).run(problem)
    credit, days, balance = state.best_terms[[CREDIT_SPREAD, DAYS_SPREAD, BALANCE_SPREAD]]
    assert credit + problem.day_weight * days + balance == squares(month, state.best_owner)
