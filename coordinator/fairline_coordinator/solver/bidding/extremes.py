"""Each member's best and worst line, and the most that each bid can earn, found on the workers."""

import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bidding.standing import Standing
from fairline_coordinator.solver.columns.column import columns_of
from fairline_model.awards import Reach
from fairline_model.progress import Stage
from fairline_workers.pricing.best_lines import Bidder, Extremes, ExtremesTask, ReachTask
from fairline_workers.problem.group import Group
from fairline_workers.problem.twins import first_twins
from fairline_workers.rules.wishes import BidCompiler

Item = TypeVar("Item")


def _waves(
    search: BaseSearch, items: Sequence[Item], per_task: int, seconds: float
) -> Iterator[list[Sequence[Item]]]:
    """Batches for all workers at once, for as long as there is time. No batch bears on another."""
    began, per_wave = time.monotonic(), 2 * per_task * max(search.team.workers, 1)
    for first in range(0, len(items), per_wave):
        if search.stopped or time.monotonic() - began > seconds:
            search.hurried = True
            return
        wave = items[first : first + per_wave]
        yield [wave[start : start + per_task] for start in range(0, len(wave), per_task)]
        search.report(Stage.BEST_LINES)


def find_extremes(search: BaseSearch) -> list[Extremes | None]:
    """By class. The quick search runs past the time limit, as a result without it says little."""
    tuning, classes = search.parameters.bidding, range(len(search.problem.classes.size))
    known = {
        line.crew_class: line.seats for line in columns_of(search.problem, search.best.owner) if line.legal
    }
    found: list[Extremes | None] = [None] * len(classes)
    twins = first_twins(search.problem)

    def look(wanted: Sequence[int], per_task: int, steps: int, seconds: float) -> None:
        for wave in _waves(search, wanted, per_task, seconds):
            tasks = [ExtremesTask(batch, [known.get(each) for each in batch], steps, twins) for batch in wave]
            for batch, outcomes in zip(wave, search.team.run(tasks), strict=True):
                for crew_class, outcome in zip(batch, outcomes, strict=True):
                    found[crew_class] = _better(found[crew_class], outcome)

    look(classes, tuning.members_per_task, tuning.quick_steps, max(search.time_left(), tuning.grace_seconds))
    unsettled = [each for each in classes if (extremes := found[each]) and not extremes.exact]
    seconds = tuning.long_time_share * search.time_left()
    # A step takes about ten nanoseconds, and one search must fit the time.
    look(unsettled, 1, int(max(min(tuning.long_steps, 2e7 * seconds), tuning.quick_steps)), seconds)
    return found


def _better(one: Extremes | None, other: Extremes | None) -> Extremes | None:
    if not one or not other:
        return one or other
    best, worst = (
        max(pair, key=lambda each: each.points)._replace(ceiling=min(each.ceiling for each in pair))
        for pair in zip(other, one, strict=True)
    )
    return Extremes(best, worst)


def find_reaches(search: BaseSearch, group: Group, standing: Standing) -> None:
    tuning, compiler, twins = search.parameters.bidding, BidCompiler(group), first_twins(search.problem)
    bidders = [
        (member, crew_class, extremes.best.line)
        for member, crew_class in zip(group.members, search.problem.member_class.tolist(), strict=True)
        if (extremes := standing.extremes[crew_class]) and group.instance.bids_of(member.id)
    ]
    points = {member.id: [bid.points for bid in group.instance.bids_of(member.id)] for member, *_ in bidders}
    for wave in _waves(
        search, bidders, tuning.members_per_task, tuning.reach_time_share * search.time_left()
    ):
        tasks = [
            ReachTask(
                [
                    Bidder(
                        crew_class,
                        line,
                        list(zip(np.sign(points[member.id]).tolist(), compiler.wanted(member), strict=True)),
                    )
                    for member, crew_class, line in batch
                ],
                tuning.reach_steps,
                twins,
            )
            for batch in wave
        ]
        for batch, outcomes in zip(wave, search.team.run(tasks), strict=True):
            for (member, *_), times in zip(batch, outcomes, strict=True):
                standing.reaches[member.id] = [
                    Reach(abs(each) * found, abs(each) * ceiling)
                    for each, (found, ceiling) in zip(points[member.id], times, strict=True)
                ]
