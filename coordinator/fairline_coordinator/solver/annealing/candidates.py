"""A roster that aims at one mean of days off, and the steps that improve it."""

from dataclasses import dataclass, field, replace

import numpy as np

from fairline_coordinator.solver.annealing.cooling import Aim, Schedule, cool, group_count
from fairline_coordinator.solver.annealing.hard_members import hard_members, stuck_members
from fairline_coordinator.solver.annealing.participants import participants_around_costliest
from fairline_coordinator.solver.annealing.placement import Placed, Targets, place
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.columns.column import Column
from fairline_coordinator.solver.parameters.annealing import AnnealingParameters
from fairline_model.options import Objective
from fairline_workers.problem.arrays import Flags, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.search.annealing.task import Penalties

_SEAT_PENALTY = 1e13  # Above any other cost of a line.


def hottest(problem: Problem) -> float:
    """A temperature at which a line gives up a day off, or a sixth of a usual seat, quite readily."""
    usual_credit = float(problem.seats.credit.mean())
    return max(0.7 * problem.day_weight, 0.7 * (usual_credit / 6) ** 2, 10.0)


def penalties(problem: Problem, harshness: float) -> Penalties:
    """Mild at first: lines that may stray outside the limits for a while mix far better."""
    heat = hottest(problem)
    return Penalties(harshness * heat / 100, harshness * 2 * heat, _SEAT_PENALTY)


# Limits come before cover, and cover before fairness.
STRICT = Penalties(minute=1e11, day=1e11, seat=1e9)


@dataclass
class Candidate:
    mean_days_off: float
    roster: Tally
    ever_stuck: Flags
    tuning: AnnealingParameters
    harshness: float = 1.0
    open_allowed: int = 0
    refined: bool = False
    columns: list[Column] = field(default_factory=list)

    @property
    def promise(self) -> float:
        """The inequity if those who are stuck could be given perfect lines."""
        stuck = stuck_members(self.roster, self.tuning)
        return float(np.sqrt(np.where(stuck, 0, self.roster.line_cost).mean()))

    def aim(self, problem: Problem) -> Aim:
        return Aim(
            self.roster.owner,
            self.mean_days_off,
            penalties(problem, self.harshness),
            open_allowed=self.open_allowed,
        )

    def settle(self, roster: Tally) -> None:
        self.roster = roster
        self.ever_stuck = self.ever_stuck | stuck_members(roster, self.tuning)

    def finish_round(self, roster: Tally) -> None:
        self.settle(roster)
        self.refined = True
        if roster.outside_limits.any():
            self.harshness = min(self.harshness * self.tuning.harsher, self.tuning.harshest)


def survey(search: BaseSearch, start: Ints, means: list[float], open_allowed: int = 0) -> list[Candidate]:
    """A short run for each mean, side by side."""
    tuning = search.parameters.annealing
    problem, crew = search.problem, len(search.problem.member_class)
    candidates = [
        Candidate(mean, search.best, np.zeros(crew, np.bool_), tuning, open_allowed=open_allowed)
        for mean in means
    ]
    aims = [replace(candidate.aim(problem), owner=start) for candidate in candidates]
    schedule = Schedule(
        hottest(problem),
        tuning.survey_cold,
        tuning.survey_pairs_per_member * crew,
        tuning.survey_time_share,
        epochs=5,
    )
    for candidate, roster in zip(candidates, cool(search, aims, schedule), strict=True):
        candidate.settle(roster)
    return candidates


def refine(search: BaseSearch, candidate: Candidate, bound: InequityBound | None, effort: float) -> None:
    """Give the hard members lines from column generation, hold those, and anneal the rest."""
    problem, tuning = search.problem, candidate.tuning
    if abs(candidate.roster.mean_days_off - candidate.mean_days_off) > tuning.drift:
        candidate.mean_days_off = candidate.roster.mean_days_off
    participants = crew = np.arange(len(problem.member_class))
    if candidate.refined and effort == 1:
        participants = participants_around_costliest(candidate.roster, search.random, tuning)
    resting = np.setdiff1d(crew, participants)
    aim = replace(candidate.aim(problem), held=resting)
    if stuck_members(candidate.roster, tuning).any() or candidate.columns:
        owner, placed, *_ = _place_hard_members(search, candidate, participants, bound, effort)
        aim = replace(aim, owner=owner, held=np.union1d(resting, placed))
    pairs = int(effort * tuning.pairs_per_member * len(participants))
    (annealed,) = cool(search, [aim], Schedule(hottest(problem), tuning.cold, pairs, tuning.round_time_share))
    candidate.finish_round(annealed)


def anneal_again(search: BaseSearch, candidate: Candidate, effort: float) -> None:
    """A round with no column generation. A crew too small to be split gets two runs side by side."""
    problem, tuning, crew = search.problem, candidate.tuning, len(search.problem.member_class)
    aims = [candidate.aim(problem), replace(candidate.aim(problem), mean_days_off=search.best.mean_days_off)]
    if group_count(crew, tuning) > 1:
        aims = [aims[candidate.refined and int(search.random.integers(2))]]
    cold = max(tuning.cold, tuning.cold_share * float(np.median(candidate.roster.credit_cost)))
    pairs = int(effort * tuning.plain_pairs_per_member * crew)
    schedule = Schedule(tuning.plain_heat * hottest(problem), cold, pairs, tuning.round_time_share)
    candidate.finish_round(min(cool(search, aims, schedule), key=lambda roster: roster.rank))


def _place_hard_members(
    search: BaseSearch, candidate: Candidate, participants: Ints, bound: InequityBound | None, effort: float
) -> Placed:
    """Without a `bound` to raise, the roster is a partial one."""
    problem, roster, tuning = search.problem, candidate.roster, candidate.tuning
    members = np.intersect1d(
        participants, hard_members(problem, roster, candidate.mean_days_off, candidate.ever_stuck, tuning)
    )
    if not bound:  # A member who cannot reach the floor would make every dive a dead end.
        members = members[~roster.outside_limits[members]]
    if not len(members):
        return Placed(roster.owner, members, 0.0, [])
    mean_credit = problem.mean_credit if bound else roster.mean_credit
    targets = Targets(mean_credit, candidate.mean_days_off, tuning.placement_tolerance / effort**2)
    placed = place(search, roster, members, participants, targets, candidate.columns)
    candidate.columns = placed.columns
    if bound and search.options.objective == Objective.EXACT and not problem.replanning:
        bound.add(candidate.mean_days_off, placed.bound)
        search.lower_bound = bound.value
    return placed
