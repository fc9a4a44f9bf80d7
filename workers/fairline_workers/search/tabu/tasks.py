"""The steps of a tabu search as tasks for a team. None changes the state that it was given."""

from collections import deque
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.rules.totals import is_balanced
from fairline_workers.search.tabu.iterations import iterate, measure_spreads
from fairline_workers.search.tabu.lines import colour
from fairline_workers.search.tabu.opening import open_worst_seat, place_open_seat
from fairline_workers.search.tabu.state import (
    BALANCE_SPREAD,
    CREDIT_SPREAD,
    DAYS_SPREAD,
    TabuState,
    blank_state,
)

_SCAN_WORK = 2_000_000  # The most for one move. A base of the thesis's largest size is still scanned whole.
_FIRST_SPREAD_WEIGHT = 1e-3  # Per squared minute, beside the weights of phase I.
_TRIES_PER_OPEN_SEAT = 100
_PLACING_WORK = 10_000_000  # Lines looked at.


@dataclass(frozen=True)
class RandomStart:
    """Give each seat to a member drawn at random (3.2.8), ready for phase I. Those `given` stay."""

    seed: int
    given: Ints | None = None

    def run(self, problem: Problem) -> TabuState:
        state = blank_state(problem, self.seed)
        owner = np.random.default_rng(self.seed).integers(
            len(problem.member_class), size=len(state.best_owner)
        )
        if self.given is not None:
            owner = np.where(self.given == OPEN, owner, self.given)
        colour(problem, state.colouring, owner)
        state.best_terms[:] = state.colouring.terms
        return state


@dataclass(frozen=True)
class Advance:
    """Carry on with the phase in hand until `work` moves have been looked at, or phase I ends."""

    state: TabuState
    work: int

    def run(self, problem: Problem) -> TabuState:
        state = deepcopy(self.state)
        iterate(problem, state, self.work, _SCAN_WORK)
        return state


@dataclass(frozen=True)
class OpenUnsoundSeats:
    """The owners of a roster with as few open seats as could be found, and no rule broken by a taken one."""

    state: TabuState

    def run(self, problem: Problem) -> Ints:
        state = deepcopy(self.state)
        colouring, members = state.colouring, len(problem.member_class)
        for member in range(members):
            while open_worst_seat(problem, colouring, state.weights, member):
                pass
        waiting = deque(np.flatnonzero(colouring.owner == OPEN).tolist())
        tries = min(_TRIES_PER_OPEN_SEAT * len(waiting), _PLACING_WORK // members)
        while waiting and tries:
            tries -= 1
            if (left_open := place_open_seat(problem, colouring, state.random, waiting.popleft())) != OPEN:
                waiting.append(left_open)
        return colouring.owner


def begin_phase_two(problem: Problem, legal: TabuState) -> TabuState:
    """The state that follows a phase I which ended legal."""
    state, owner = deepcopy(legal), legal.colouring.owner
    state.weights[CREDIT_SPREAD] = _FIRST_SPREAD_WEIGHT
    state.weights[DAYS_SPREAD] = _FIRST_SPREAD_WEIGHT * problem.day_weight
    state.weights[BALANCE_SPREAD] = _FIRST_SPREAD_WEIGHT * is_balanced(problem)
    measure_spreads(problem, state)
    state.best_terms[:] = state.colouring.terms
    state.best_owner[:] = owner
    return state


def warm_up_tabu(problem: Problem) -> None:
    """Run every kernel once."""
    state = Advance(RandomStart(seed=0).run(problem), work=1).run(problem)
    owner = OpenUnsoundSeats(state).run(problem)
    begin_phase_two(problem, state)
    unstaffed = blank_state(problem, seed=0)
    if len(owner):
        place_open_seat(problem, unstaffed.colouring, unstaffed.random, 0)
