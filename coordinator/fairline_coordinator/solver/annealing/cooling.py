"""Anneals several rosters side by side, each split into groups of lines that workers take on their own.

Groups are dealt afresh for every epoch. Their number follows the crew, not the workers, so a seed gives one
roster on any pool.
"""

import math
import time
from dataclasses import dataclass, field, replace

import numpy as np

from fairline_coordinator.solver.annealing.company import in_company
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.parameters.annealing import AnnealingParameters
from fairline_model.progress import Stage
from fairline_workers.problem.arrays import OPEN, Floats, Ints, credit_targets
from fairline_workers.problem.tally import Tally
from fairline_workers.rules.totals import amounts_of
from fairline_workers.search.annealing.bidding import BidPrices
from fairline_workers.search.annealing.task import AnnealTask, Penalties


@dataclass(frozen=True)
class Schedule:
    """From `hot` to `cold` squared minutes over `pairs` pairs of lines a roster, sooner if time is short."""

    hot: float
    cold: float
    pairs: int
    time_share: float  # Of the time left.
    epochs: int = 12  # Each is a trip to the workers, and a fresh deal of the groups.


@dataclass(frozen=True)
class Aim:
    """A roster to anneal, the mean of days off to aim at, and the members whose lines must not change."""

    owner: Ints
    mean_days_off: float
    penalties: Penalties
    held: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    open_allowed: int = 0
    mean_credit: float | None = None  # By default, what is left to those who are not held.
    measure_shift: Floats | float = 0.0  # From the means of the measures that the roster has.
    bids: BidPrices | None = None
    wanted: Ints | None = None  # (classes, some): the seats that each would most like, or OPEN.


def group_count(crew: int, tuning: AnnealingParameters) -> int:
    return 1 if crew < 2 * tuning.smallest_group else 2 * math.ceil(crew / (2 * tuning.largest_group))


def cool(search: BaseSearch, aims: list[Aim], schedule: Schedule) -> list[Tally]:
    """The last roster of each aim. Every roster on the way is offered to the search."""
    tuning = search.parameters.annealing
    rosters = [search.offer(aim.owner) for aim in aims]
    began, seconds = time.monotonic(), schedule.time_share * search.time_left()
    step = min(
        max(1 / schedule.epochs, tuning.shortest_epoch / schedule.pairs),
        tuning.longest_epoch / len(aims) / schedule.pairs,
    )
    pairs, done = math.ceil(step * schedule.pairs), 0.0
    if math.isfinite(seconds):
        pairs = min(
            pairs,
            max(tuning.shortest_epoch, int(search.pairs_per_second * seconds / schedule.epochs / len(aims))),
        )
    while done < 1 - 1e-9 and seconds > 0 and not search.must_stop and not search.optimal:
        stretch = np.minimum(done + step * np.linspace(0, 1, tuning.steps_per_epoch + 1)[1:], 1)
        temperatures = schedule.hot * (schedule.cold / schedule.hot) ** stretch
        epoch_began = time.monotonic()
        rosters = run_epoch(search, aims, rosters, temperatures, pairs)
        search.pairs_per_second = pairs * len(aims) / max(time.monotonic() - epoch_began, 1e-6)
        by_work, by_clock = done + pairs / schedule.pairs, (time.monotonic() - began) / seconds
        done = max(by_work, by_clock)
        search.hurried |= by_clock > by_work
        search.report(Stage.ANNEALING)
    return rosters


def run_epoch(
    search: BaseSearch, aims: list[Aim], rosters: list[Tally], temperatures: np.ndarray, pairs: int
) -> list[Tally]:
    tasks = [
        _tasks(search, aim, roster, temperatures, pairs) for aim, roster in zip(aims, rosters, strict=True)
    ]
    outcomes = iter(search.team.run([task for of_aim in tasks for task in of_aim]))
    annealed = []
    for of_aim, roster in zip(tasks, rosters, strict=True):
        owner = roster.owner.copy()
        for task, (line_of, exchanges) in zip(of_aim, outcomes, strict=False):
            owner[task.seats] = np.where(line_of == OPEN, OPEN, task.members[line_of])
            search.add_statistics(exchanges=exchanges)
        annealed.append(search.offer(owner))
    return annealed


def _tasks(
    search: BaseSearch, aim: Aim, roster: Tally, temperatures: np.ndarray, pairs: int
) -> list[AnnealTask]:
    problem, owner = search.problem, roster.owner
    crew = len(problem.member_class)
    free = search.random.permutation(np.delete(np.arange(crew), aim.held))
    tuning = search.parameters.annealing
    if aim.bids:  # One roster is annealed for long, so it needs every worker.
        tuning = replace(tuning, smallest_group=search.parameters.bidding.smallest_group)
    groups = group_count(len(free), tuning)
    if aim.wanted is not None and groups >= search.parameters.bidding.crowded_groups:
        seat = aim.wanted[problem.member_class, search.random.integers(aim.wanted.shape[1], size=crew)]
        free = in_company(free, np.where(seat == OPEN, OPEN, owner[seat]), groups)
    group_of, line_of = np.full(crew + 1, -1), np.full(crew + 1, OPEN)  # The extra entry answers for OPEN.
    line_of[free], group_of[free] = np.divmod(np.arange(len(free)), groups)
    seat_group = group_of[owner]
    seat_group[owner == OPEN] = search.random.permutation(roster.open_seats) % groups
    surplus = roster.credit - credit_targets(problem)[problem.member_class]
    if aim.mean_credit is not None:
        offset = aim.mean_credit - problem.mean_credit
    else:
        spare = surplus[free].sum() if aim.open_allowed else -surplus[aim.held].sum()
        offset = float(spare / problem.classes.share[problem.member_class[free]].sum())
    to_place = 1 - min(aim.open_allowed / max(roster.open_seats, 1), 1)
    means = roster.measure_means + to_place * amounts_of(problem, np.flatnonzero(owner == OPEN)) / crew
    tasks = []
    for group in range(groups):
        seats = np.flatnonzero(seat_group == group)
        tasks.append(
            AnnealTask(
                members=free[group::groups],
                seats=seats,
                line_of=line_of[owner[seats]],
                mean_days_off=aim.mean_days_off,
                credit_offset=offset,
                penalties=aim.penalties,
                temperatures=temperatures,
                pairs=math.ceil(pairs / groups / len(temperatures)),
                seed=search.new_seed(),
                open_allowed=len(range(group, aim.open_allowed, groups)),
                measure_means=means + aim.measure_shift,
                bids=aim.bids,
            )
        )
    return tasks
