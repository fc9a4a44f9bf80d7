"""The thesis's tabu search as a method, and its phase I as a start for the other methods.

Effort is counted in work, the moves looked at, so that without a time limit the clock decides nothing.
"""

import math
import time
from collections import deque
from collections.abc import Iterator

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import Ints
from fairline_workers.search.tabu import Advance, OpenUnsoundSeats, RandomStart, TabuState, begin_phase_two
from fairline_workers.search.tabu.state import CREDIT_SPREAD, DAYS_SPREAD


def legal_start(search: BaseSearch) -> Ints:
    """Offer and return the owner of each seat after a short phase I, with seats OPEN if that failed."""
    return _offer_start(search, _phase_one(search, search.parameters.tabu.quick_patience, search.best.owner))


def tabu_method(search: BaseSearch, *, effort: float = 1.0) -> Iterator[None]:
    """Both phases. `effort` scales how long phase II may go on."""
    tuning = search.parameters.tabu
    iterations, seconds = 0, 0.0
    for restart in range(1 + tuning.restarts):
        began = time.monotonic()
        state = _phase_one(search, tuning.long_patience, None if restart else search.best.owner)
        _offer_start(search, state)
        spent = time.monotonic() - began
        iterations, seconds = iterations + state.iterations, seconds + spent
        search.add_statistics(tabu_iterations=state.iterations, tabu_seconds=spent)
        if state.legal:
            state = begin_phase_two(search.problem, state)
            search.add_statistics(
                tabu_iterations_to_legal=iterations,
                tabu_iterations_to_best=iterations,
                tabu_seconds_to_legal=seconds,
                tabu_first_credit_squares=float(state.best_terms[CREDIT_SPREAD]),
                tabu_first_days_off_squares=float(state.best_terms[DAYS_SPREAD]),
            )
        yield
        if state.legal or search.must_stop:
            break
    if state.legal:
        yield from _phase_two(search, state, effort)


def _phase_one(search: BaseSearch, patience: int, given: Ints | None) -> TabuState:
    tuning = search.parameters.tabu
    (state,) = search.team.run([RandomStart(search.new_seed(), given)])
    work = _step_work(search, tuning.phase_one_scans)
    costs = deque([state.best_cost], maxlen=patience + 1)
    while not (state.legal or search.must_stop or _stalled(costs, tuning.phase_one_gain)):
        (state,) = search.team.run([Advance(state, work)])
        costs.append(state.best_cost)
        search.report(Stage.TABU)
    return state


def _offer_start(search: BaseSearch, state: TabuState) -> Ints:
    owner = state.colouring.owner if state.legal else search.team.run([OpenUnsoundSeats(state)])[0]
    search.offer(owner)
    search.report(Stage.TABU)
    return owner.copy()


def _phase_two(search: BaseSearch, state: TabuState, effort: float) -> Iterator[None]:
    tuning = search.parameters.tabu
    work = _step_work(search, tuning.phase_two_scans)
    inequities = deque([math.inf], maxlen=math.ceil(effort * tuning.phase_two_patience) + 1)
    for _ in range(math.ceil(effort * tuning.phase_two_steps)):
        if search.must_stop or search.optimal or _stalled(inequities, tuning.phase_two_gain):
            return
        began, before = time.monotonic(), state
        (state,) = search.team.run([Advance(state, work)])
        inequities.append(search.offer(state.best_owner).inequity)
        search.add_statistics(
            tabu_iterations=state.iterations - before.iterations,
            tabu_iterations_to_best=state.best_iteration - before.best_iteration,
            tabu_seconds=time.monotonic() - began,
        )
        search.report(Stage.TABU)
        yield


def _step_work(search: BaseSearch, scans: int) -> int:
    problem = search.problem
    return min(
        scans * (len(problem.seats.credit) + 1) * len(problem.member_class),
        search.parameters.tabu.most_step_work,
    )


def _stalled(bests: deque[float], gain: float) -> bool:
    """Whether a full window of best values, oldest first, has gained less than that share."""
    return len(bests) == bests.maxlen and bests[-1] >= (1 - gain) * bests[0]
