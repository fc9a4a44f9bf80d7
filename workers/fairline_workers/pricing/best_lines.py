"""The most and the fewest points of any legal line of a member, for all their bids or for one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.jit import kernel
from fairline_workers.pricing.finder import LineFinder
from fairline_workers.pricing.richest import LINES_A_GUESS, Points, Richest, richest_line
from fairline_workers.problem.arrays import Flags, Problem, eligible_seats
from fairline_workers.rules.line import Workspace, line_faults, workspace
from fairline_workers.rules.wishes import Wanted


class Extremes(NamedTuple):
    """The figures of `worst` are those of the opposite bids."""

    best: Richest
    worst: Richest

    @property
    def exact(self) -> bool:
        return all(each.points == each.ceiling for each in self)


@dataclass(frozen=True)
class ExtremesTask:
    """For each of `classes`, in its own unit. None where no legal line was found."""

    classes: Sequence[int]
    known: Sequence[tuple[int, ...] | None]  # A legal line of each, if there is one at hand.
    steps: int

    def run(self, problem: Problem) -> list[Extremes | None]:
        finder, wishes, found = (
            LineFinder(problem, LINES_A_GUESS, self.steps),
            problem.wishes,
            list[Extremes | None](),
        )
        for crew_class, known in zip(self.classes, self.known, strict=True):
            own = wishes.class_periods[crew_class] != 0
            of_seats = wishes.class_seat_points[crew_class].astype(np.int64)
            points = Points(
                of_seats, wishes.class_periods[crew_class, own], wishes.class_period_points[crew_class, own]
            )
            best = richest_line(problem, finder, crew_class, points, known, self.steps)
            opposite = points._replace(of_seats=-points.of_seats, of_periods=-points.of_periods)
            worst = best and richest_line(problem, finder, crew_class, opposite, best.line, self.steps)
            found.append(Extremes(best, worst) if best and worst else None)
        return found


class Bidder(NamedTuple):
    crew_class: int
    best_line: tuple[int, ...]
    bids: Sequence[tuple[int, Wanted]]  # Each with the sign of its points.


@dataclass(frozen=True)
class ReachTask:
    """For each bid alone: how often a legal line was found to meet it, and can. Negative to avoid."""

    bidders: Sequence[Bidder]
    steps: int

    def run(self, problem: Problem) -> list[list[tuple[int, int]]]:
        finder = LineFinder(problem, LINES_A_GUESS)
        return [self._of_bidder(problem, finder, bidder) for bidder in self.bidders]

    def _of_bidder(self, problem: Problem, finder: LineFinder, bidder: Bidder) -> list[tuple[int, int]]:
        crew_class, line, bids = bidder
        eligible = eligible_seats(problem, crew_class)
        alone, reaches = legal_alone(problem, crew_class), []
        for sign, wanted in bids:
            if sign > 0 and len(wanted.seats) == 1 and alone[wanted.seats[0]]:  # Most bids for one flight.
                found = ceiling = wanted.times.item()
            else:
                of_seats, periods = np.zeros(len(eligible), np.int64), np.array(wanted.periods, np.int64)
                of_seats[wanted.seats] = sign * wanted.times
                points = Points(of_seats * eligible, periods, np.full(len(periods), sign))
                found = points.of(problem, line)
                ceiling = int(points.of_seats.sum()) + len(periods) if sign > 0 else 0
                if found < ceiling and (
                    richest := richest_line(problem, finder, crew_class, points, line, self.steps)
                ):
                    _, found, ceiling = richest
            reaches.append((sign * wanted.certain + found, sign * wanted.certain + ceiling))
        return reaches


def legal_alone(problem: Problem, crew_class: int) -> Flags:
    """By seat: whether it is a legal line by itself."""
    legal = eligible_seats(problem, crew_class)
    _keep_legal_alone(problem, crew_class, workspace(problem, 1), legal)
    return legal


@kernel
def _keep_legal_alone(problem: Problem, crew_class: int, space: Workspace, legal: Flags) -> None:
    for seat in range(len(legal)):
        if legal[seat]:
            space.seats[0] = seat
            unsound, lacking = line_faults(problem, crew_class, space.seats, 1, space)
            legal[seat] = unsound + lacking == 0
