"""A roster that aims at one mean of days off, and the steps that improve it."""

from dataclasses import dataclass, field, replace

import numpy as np

from fairline_coordinator.solver.auto.bound import InequityBound
from fairline_coordinator.solver.auto.cooling import Aim, Schedule, cool
from fairline_coordinator.solver.auto.crowd import crowd_around_costliest
from fairline_coordinator.solver.auto.hard_members import hard_members, stuck_members
from fairline_coordinator.solver.auto.placement import Placed, Wish, place
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.columns.column import Column
from fairline_model.options import Objective
from fairline_workers.problem.arrays import Flags, Ints, Problem
from fairline_workers.problem.tally import Tally
from fairline_workers.search.annealing.task import Penalties

COLD = 0.1  # Squared minutes.
_PAIRS_PER_MEMBER = 4000
_SURVEY_COLD, _SURVEY_PAIRS_PER_MEMBER = 3.0, 1000
_PLACEMENT_TOLERANCE = 0.05
_DRIFT = 0.1  # Days. A track that settles further from its aim takes up the mean that it has.
_HARSHER, _HARSHEST = 30.0, 1e6
_SEAT_PENALTY = 1e13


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
class Track:
    mean_days_off: float
    roster: Tally
    ever_stuck: Flags
    harshness: float = 1.0
    open_allowed: int = 0
    refined: bool = False
    columns: list[Column] = field(default_factory=list)

    @property
    def promise(self) -> float:
        """The inequity if those who are stuck could be given perfect lines."""
        return float(np.sqrt(np.where(stuck_members(self.roster), 0, self.roster.line_cost).mean()))

    def aim(self, problem: Problem) -> Aim:
        return Aim(
            self.roster.owner,
            self.mean_days_off,
            penalties(problem, self.harshness),
            open_allowed=self.open_allowed,
        )

    def settle(self, roster: Tally) -> None:
        self.roster = roster
        self.ever_stuck = self.ever_stuck | stuck_members(roster)


def survey(search: BaseSearch, start: Ints, means: list[float], open_allowed: int = 0) -> list[Track]:
    """A short run for each mean, side by side."""
    problem, crew = search.problem, len(search.problem.member_class)
    tracks = [Track(mean, search.best, np.zeros(crew, np.bool_), open_allowed=open_allowed) for mean in means]
    aims = [replace(track.aim(problem), owner=start) for track in tracks]
    schedule = Schedule(
        hottest(problem), _SURVEY_COLD, _SURVEY_PAIRS_PER_MEMBER * crew, time_share=0.3, epochs=5
    )
    for track, roster in zip(tracks, cool(search, aims, schedule), strict=True):
        track.settle(roster)
    return tracks


def refine(search: BaseSearch, track: Track, bound: InequityBound | None, effort: float) -> None:
    """Give the hard members lines from column generation, hold those, and anneal the rest."""
    problem = search.problem
    if abs(track.roster.mean_days_off - track.mean_days_off) > _DRIFT:
        track.mean_days_off = track.roster.mean_days_off
    crowd = crew = np.arange(len(problem.member_class))
    if track.refined and effort == 1:
        crowd = crowd_around_costliest(track.roster, search.random)
    resting = np.setdiff1d(crew, crowd)
    aim = replace(track.aim(problem), held=resting)
    if stuck_members(track.roster).any() or track.columns:
        owner, placed, *_ = _place_hard_members(search, track, crowd, bound, effort)
        aim = replace(aim, owner=owner, held=np.union1d(resting, placed))
    pairs = int(effort * _PAIRS_PER_MEMBER * len(crowd))
    (annealed,) = cool(search, [aim], Schedule(hottest(problem), COLD, pairs, time_share=0.8))
    track.settle(annealed)
    track.refined = True
    if annealed.outside_limits.any():
        track.harshness = min(track.harshness * _HARSHER, _HARSHEST)


def _place_hard_members(
    search: BaseSearch, track: Track, crowd: Ints, bound: InequityBound | None, effort: float
) -> Placed:
    """Without a `bound` to raise, the roster is a partial one."""
    problem, roster = search.problem, track.roster
    members = np.intersect1d(crowd, hard_members(problem, roster, track.mean_days_off, track.ever_stuck))
    if not bound:  # A member who cannot reach the floor would make every dive a dead end.
        members = members[~roster.outside_limits[members]]
    if not len(members):
        return Placed(roster.owner, members, 0.0, [])
    mean_credit = problem.mean_credit if bound else float(roster.credit.mean())
    wish = Wish(mean_credit, track.mean_days_off, _PLACEMENT_TOLERANCE / effort**2)
    placed = place(search, roster, members, crowd, wish, track.columns)
    track.columns = placed.columns
    if bound and search.options.objective == Objective.EXACT and not problem.change_cost:
        bound.add(track.mean_days_off, placed.bound)
        search.lower_bound = bound.value
    return placed
