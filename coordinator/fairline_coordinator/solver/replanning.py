"""Mends a published roster after the month has changed, at a price for each seat that changes hands."""

import math
from collections.abc import Iterator

import numpy as np

from fairline_coordinator.solver.annealing.candidates import STRICT, hottest, penalties
from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.parameters.repair import ReplanningParameters
from fairline_workers.problem.arrays import OPEN, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.rules.seat_values import away_from_home


def mend(search: BaseSearch) -> Iterator[None]:
    """Many short runs of annealing, each on the disturbed lines and a few others drawn at random."""
    tuning = search.parameters.replanning
    problem, crew = search.problem, len(search.problem.member_class)
    tries = tuning.tries_per_bystander * math.ceil(crew / tuning.bystanders)
    patience, idle = min(max(tries, tuning.fewest_tries), tuning.most_tries), 0
    while idle < patience and len(search.best.owner) and not search.must_stop and not search.optimal:
        yield
        before = search.best
        disturbed = _disturbed(problem, before)
        if not len(disturbed) and not before.open_seats:
            return
        others = np.setdiff1d(np.arange(crew), disturbed)
        aims = [_aim(search, search.random.permutation(others)[tuning.bystanders :], run) for run in range(2)]
        hot = min(float(search.random.choice(tuning.heats)) * problem.change_cost, 3 * hottest(problem)) + 1
        pairs = tuning.pairs_per_member * (crew - len(aims[0].held))
        cool(search, aims, Schedule(hot, hot / 20, pairs, tuning.time_share, epochs=4))
        after = search.best
        idle = (
            0
            if after.rank[:-1] != before.rank[:-1] or after.score < (1 - tuning.gain) * before.score
            else idle + 1
        )


def worth_rebuilding(problem: Problem, roster: Tally, tuning: ReplanningParameters) -> bool:
    """Whether a roster made afresh could pay for all its changes."""
    changes = tuning.rebuilt_share * int((problem.seats.home != OPEN).sum())
    return not roster.legal or roster.line_cost.sum() + roster.changes_cost > problem.change_cost * changes


def _aim(search: BaseSearch, held: Ints, run: int) -> Aim:
    tuning = search.parameters.replanning
    problem, best = search.problem, search.best
    soft = penalties(problem, float(search.random.choice(tuning.harshness)) * (1 + problem.change_cost / 1e4))
    mean_credit = best.mean_credit if run and best.open_seats else problem.mean_credit
    return Aim(best.owner, best.mean_days_off, STRICT if run else soft, held, mean_credit=mean_credit)


def _disturbed(problem: Problem, roster: Tally) -> Ints:
    """Members who have gained or lost a seat, or whose line is bad enough to pay for a change."""
    away = away_from_home(problem, roster.owner)
    disturbed = roster.outside_limits | (roster.line_cost > problem.change_cost / 4)
    disturbed |= np.isin(problem.member_class, problem.seats.home[away])
    disturbed[roster.owner[away & (roster.owner != OPEN)]] = True
    return np.flatnonzero(disturbed)
