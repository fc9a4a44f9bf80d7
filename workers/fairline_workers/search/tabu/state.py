"""All that a tabu search remembers, as arrays, so that any worker can take its next step."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_workers.primitives import random_state
from fairline_workers.problem.arrays import OPEN, Flags, Floats, Ints, Problem, longest_line
from fairline_workers.rules.line import Workspace, workspace

Records = NDArray[np.void]
Line = Any  # One record of the type _LINE.

# The cost terms F1 to F6 of 3.2.5. The first four count broken rules, and so does one more of ours, for
# all the rules that the thesis lacks. The last is ours too, for the balanced measures.
OVERLAPS, CREDIT_OUTSIDE, DAYS_SHORT, EXCESS_DAYS, FURTHER_RULES = range(5)
CREDIT_SPREAD, DAYS_SPREAD, BALANCE_SPREAD = range(5, 8)
RULES, TERMS = 5, 8

NO_NEXT = -1  # Of a line's list of seats.

# Per overlap, minute, day, day and minute: what each costs to mend, roughly, in minutes of credit.
_PHASE_ONE_WEIGHTS = (600.0, 1.0, 200.0, 200.0, 1.0, 0.0, 0.0, 0.0)
_MOST_TABU_SLOTS = 131_071  # Prime, so that the moves which share a slot have nothing else in common.

_LINE = np.dtype(
    [
        ("crew_class", np.int64),
        ("share", np.float64),
        ("days", np.float64),
        ("credit_ahead", np.float64),
        ("balance_cost", np.float64),
        ("min_credit", np.int64),
        ("max_credit", np.int64),
        ("first_seat", np.int64),
        ("length", np.int64),
        ("credit", np.int64),
        ("flown", np.int64),
        ("days_off", np.int64),
        ("overlaps", np.int64),
        ("credit_outside", np.int64),
        ("days_short", np.int64),
        ("excess_days", np.int64),
        ("further_unsound", np.int64),
        ("further_lacking", np.int64),
    ]
)

_COUNTERS = np.dtype(
    [
        ("iteration", np.int64),
        ("best_iteration", np.int64),
        ("legal_iterations", np.int64),  # Since the weights were last adjusted.
        ("neighbourhood", np.int64),  # Where phase I looks first.
        ("work", np.int64),  # Moves and lines looked at.
        ("mean_days_off", np.float64),
    ]
)


class Colouring(NamedTuple):
    """A roster that may break any rule. Each line is a linked list of its seats, in no order."""

    owner: Ints  # (seats,)
    next_seat: Ints  # (seats,)
    lines: Records  # (members,)
    terms: Floats  # (TERMS,) unweighted. Phase I leaves the spreads at zero.
    space: Workspace
    sums: Ints  # (members, measures)
    measure_means: Floats  # Kept in phase II only.


class TabuState(NamedTuple):
    colouring: Colouring
    weights: Floats  # (TERMS,)
    recently_broken: Flags  # (RULES,) since the weights were last adjusted.
    tabu_until: Ints  # An iteration for each (seat, member). On large bases several share a slot.
    best_terms: Floats  # (TERMS,) of the cheapest roster in phase I, of the fairest legal one in phase II.
    best_owner: Ints  # (seats,) kept in phase II only.
    counters: Records  # (1,)
    random: Ints

    @property
    def legal(self) -> bool:
        return not self.colouring.terms[:RULES].any()

    @property
    def iterations(self) -> int:
        return int(self.counters["iteration"][0])

    @property
    def best_iteration(self) -> int:
        return int(self.counters["best_iteration"][0])

    @property
    def best_cost(self) -> float:
        return float((self.weights * self.best_terms).sum())


def blank_state(problem: Problem, seed: int) -> TabuState:
    """A state for `lines.colour` to fill in."""
    seats, classes, of_member = len(problem.seats.credit), problem.classes, problem.member_class
    lines = np.zeros(len(of_member), _LINE)
    lines["crew_class"] = of_member
    lines["share"] = classes.share[of_member]
    lines["days"] = classes.days[of_member]
    lines["credit_ahead"] = classes.credit_ahead[of_member]
    lines["min_credit"] = classes.min_credit[of_member]
    lines["max_credit"] = classes.max_credit[of_member]
    space = workspace(problem, longest_line(problem))
    lines["first_seat"] = NO_NEXT
    return TabuState(
        colouring=Colouring(
            np.full(seats, OPEN),
            np.full(seats, NO_NEXT),
            lines,
            np.zeros(TERMS),
            space,
            np.zeros((len(lines), len(space.sums)), np.int64),
            np.zeros(len(space.sums)),
        ),
        weights=np.array(_PHASE_ONE_WEIGHTS),
        recently_broken=np.zeros(RULES, np.bool_),
        tabu_until=np.zeros(min(seats * len(lines), _MOST_TABU_SLOTS), np.int64),
        best_terms=np.zeros(TERMS),
        best_owner=np.full(seats, OPEN),
        counters=np.zeros(1, _COUNTERS),
        random=random_state(seed),
    )
