"""Mends a published roster after the month has changed, at a price for each seat that changes hands."""

import math
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.candidates import STRICT, hottest, penalties
from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.problem.tally import Tally, away_from_home

_BYSTANDERS = 60
_PAIRS_PER_MEMBER = 400
_HEATS = (0.15, 0.5)  # Times the cost of a change. Any hotter, and seats would not find their way home.
_HARSHNESS = (1.0, 30.0, 1e3)
_TRIES, _FEWEST_TRIES = 4, 12  # For each bystander, without a gain.
_GAIN = 0.002
_REBUILT_SHARE = 0.5  # A roster made afresh leaves fewer seats than this at home.


def mend(search: BaseSearch) -> Iterator[None]:
    """Many short runs of annealing, each on the disturbed lines and a few others drawn at random."""
    problem, crew = search.problem, len(search.problem.member_class)
    patience, idle = min(max(_TRIES * math.ceil(crew / _BYSTANDERS), _FEWEST_TRIES), 40), 0
    while idle < patience and len(search.best.owner) and not search.must_stop and not search.optimal:
        yield
        before = search.best
        disturbed = _disturbed(problem, before)
        if not len(disturbed) and not before.open_seats:
            return
        others = np.setdiff1d(np.arange(crew), disturbed)
        aims = [_aim(search, search.random.permutation(others)[_BYSTANDERS:], run) for run in range(2)]
        hot = min(float(search.random.choice(_HEATS)) * problem.change_cost, 3 * hottest(problem)) + 1
        pairs = _PAIRS_PER_MEMBER * (crew - len(aims[0].held))
        cool(search, aims, Schedule(hot, hot / 20, pairs, time_share=0.2, epochs=4))
        after = search.best
        idle = (
            0 if after.rank[:-1] != before.rank[:-1] or after.score < (1 - _GAIN) * before.score else idle + 1
        )


def worth_rebuilding(problem: Problem, roster: Tally) -> bool:
    """Whether a roster made afresh could pay for all its changes."""
    changes = _REBUILT_SHARE * int((problem.seats.home != OPEN).sum())
    return not roster.legal or roster.line_cost.sum() + roster.changes_cost > problem.change_cost * changes


def _aim(search: BaseSearch, held: Ints, run: int) -> Aim:
    problem, best = search.problem, search.best
    soft = penalties(problem, float(search.random.choice(_HARSHNESS)) * (1 + problem.change_cost / 1e4))
    mean_credit = float(best.credit.mean()) if run and best.open_seats else problem.mean_credit
    return Aim(best.owner, best.mean_days_off, STRICT if run else soft, held, mean_credit=mean_credit)


def _disturbed(problem: Problem, roster: Tally) -> Ints:
    """Members who have gained or lost a seat, or whose line is bad enough to pay for a change."""
    away = away_from_home(problem, roster.owner)
    disturbed = roster.outside_limits | (roster.line_cost > problem.change_cost / 4)
    disturbed |= np.isin(problem.member_class, problem.seats.home[away])
    disturbed[roster.owner[away & (roster.owner != OPEN)]] = True
    return np.flatnonzero(disturbed)
