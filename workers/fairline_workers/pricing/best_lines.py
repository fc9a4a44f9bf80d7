"""The most and the fewest points of any legal line of a member, for all their bids or for one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.jit import kernel
from fairline_workers.pricing.finder import LineFinder
from fairline_workers.pricing.richest import LINES_A_GUESS, Points, Richest, richest_line
from fairline_workers.problem.arrays import Flags, Ints, Problem, eligible_seats
from fairline_workers.problem.twins import WithoutTwins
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
    first_twins: Ints

    def run(self, problem: Problem) -> list[Extremes | None]:
        few, wishes = WithoutTwins(problem, self.classes, self.first_twins), problem.wishes
        finder, found = LineFinder(few.problem, LINES_A_GUESS, self.steps), list[Extremes | None]()

        def richest(crew_class: int, sign: int, known: tuple[int, ...] | None) -> Richest | None:
            own = wishes.class_periods[crew_class] != 0
            of_seats = sign * wishes.class_seat_points[crew_class].astype(np.int64)
            of_periods = sign * wishes.class_period_points[crew_class, own]
            points = Points(few.best_of_each(of_seats), wishes.class_periods[crew_class, own], of_periods)
            known = known and few.line_here(known)
            best = richest_line(few.problem, finder, few.class_of[crew_class], points, known, self.steps)
            return best and best._replace(line=few.line_in_whole(best.line, of_seats))

        for crew_class, known in zip(self.classes, self.known, strict=True):
            best = richest(crew_class, 1, known)
            worst = best and richest(crew_class, -1, best.line)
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
    first_twins: Ints

    def run(self, problem: Problem) -> list[list[tuple[int, int]]]:
        few = WithoutTwins(problem, [bidder.crew_class for bidder in self.bidders], self.first_twins)
        finder = LineFinder(few.problem, LINES_A_GUESS)
        return [self._of_bidder(few, finder, bidder) for bidder in self.bidders]

    def _of_bidder(self, few: WithoutTwins, finder: LineFinder, bidder: Bidder) -> list[tuple[int, int]]:
        problem, crew_class, line = (
            few.problem,
            few.class_of[bidder.crew_class],
            few.line_here(bidder.best_line),
        )
        eligible = eligible_seats(problem, crew_class)
        alone, reaches = legal_alone(problem, crew_class), []
        for sign, wanted in bidder.bids:
            if sign > 0 and len(wanted.seats) == 1 and alone[few.seat_of[wanted.seats[0]]]:
                found = ceiling = wanted.times.item()  # Most bids for one flight end here.
            else:
                of_seats, periods = np.zeros(len(few.seat_of), np.int64), np.array(wanted.periods, np.int64)
                of_seats[wanted.seats] = sign * wanted.times
                points = Points(few.best_of_each(of_seats) * eligible, periods, np.full(len(periods), sign))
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
