"""Sorts a base's seats into the shapes and stints from which mixes are priced."""

from typing import NamedTuple

import numpy as np

from fairline_coordinator.solver.parameters.annealing import AutoParameters
from fairline_workers.pricing.attainable import WORD, table_shape
from fairline_workers.pricing.mixes import Stints
from fairline_workers.problem.arrays import Ints, Problem, eligible_seats, longest_line
from fairline_workers.rules.day_patterns import may_be_flown_together

_Chain = tuple[tuple[int, ...], int]  # The shapes of a stint's seats, sorted, and the mask of their days.
_MOST_CHAINS_PER_SEAT = 50


class Shapes(NamedTuple):
    of_seat: Ints
    seats: Ints  # By shape: how many have it.
    credit: Ints  # By shape.
    stints: Stints


def find_shapes(problem: Problem, tuning: AutoParameters) -> Shapes | None:
    """None where the pairings differ too much for mixes to say anything quickly."""
    seats, count = problem.seats, len(problem.seats.credit)
    figures = np.column_stack([seats.credit, np.bitwise_count(seats.days & problem.horizon)])
    if not 0 < count <= tuning.mix_seats or len(np.unique(figures, axis=0)) > tuning.most_shapes:
        return None
    links = _links(problem)
    # Seats that can begin a stint, or end a line, get a shape of their own, so that their number counts.
    leads, last = np.isin(np.arange(count), np.concatenate(links)), seats.follower == count
    shapes, of_seat, sizes = np.unique(
        np.column_stack([figures, leads, last]), axis=0, return_inverse=True, return_counts=True
    )
    found = _stints(problem, of_seat.ravel(), links)
    if not found or len(found) > tuning.most_stints:
        return None
    counts = np.array([np.bincount(each, minlength=len(shapes)) for each, _ in found])
    credit, days = counts @ shapes[:, 0], np.array([each for _, each in found], np.int64)
    rows, words = table_shape(problem)
    own_days = _own_days(problem)
    times = np.where(counts, sizes // np.maximum(counts, 1), longest_line(problem)).min(axis=1)
    for amounts, room in ((credit, words * WORD), (days, rows + own_days.max())):
        times = np.minimum(times, np.where(amounts, room // np.maximum(amounts, 1), times))
    ends_line = counts @ shapes[:, 3] > 0
    turns = [[stint] for stint in np.flatnonzero(~ends_line).tolist() for _ in range(times[stint])]
    turns.append(np.flatnonzero(ends_line).tolist())
    offered, begins = np.concatenate(turns).astype(np.int64), np.cumsum([0, *map(len, turns)])
    stints = Stints(credit, days, counts.astype(np.uint8), offered, begins, own_days)
    return Shapes(of_seat.ravel(), sizes, shapes[:, 0], stints)


def _links(problem: Problem) -> list[Ints]:
    """For each seat, those that end on its first day and may come before it."""
    seats, days = problem.seats, problem.seats.days.tolist()
    links = []
    for seat, day in enumerate(seats.first_day.tolist()):
        rested = np.flatnonzero((seats.last_day >= day) & (seats.follower <= seat)).tolist()
        together = [each for each in rested if may_be_flown_together(problem, days[each] | days[seat])]
        links.append(np.array(together, np.int64))
    return links


def _stints(problem: Problem, shape_of: Ints, links: list[Ints]) -> list[tuple[tuple[int, ...], int]]:
    """Each as its shapes and its worked days. Empty if there are too many to list."""
    ending: list[set[_Chain]] = []
    for shape, days, earlier in zip(shape_of.tolist(), problem.seats.days.tolist(), links, strict=True):
        before = set[_Chain]([((), 0)]).union(*(ending[each] for each in earlier))
        chains = {(tuple(sorted((*shapes, shape))), mask | days) for shapes, mask in before}
        ending.append({each for each in chains if may_be_flown_together(problem, each[1])})
        if len(ending[-1]) > _MOST_CHAINS_PER_SEAT:
            return []
    return sorted(
        {(shapes, (mask & problem.horizon).bit_count()) for each in ending for shapes, mask in each}
    )


def _own_days(problem: Problem) -> Ints:
    classes = range(len(problem.classes.size))
    touched = [np.bitwise_or.reduce(problem.seats.days[eligible_seats(problem, each)]) for each in classes]
    own: Ints = np.bitwise_count(problem.classes.fixed_days & problem.horizon & touched).astype(np.int64)
    return own
