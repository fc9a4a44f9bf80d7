"""The most and the fewest points of any legal line of a member, for all their bids or for one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.jit import kernel
from fairline_workers.pricing.completion import sweep
from fairline_workers.pricing.finder import LineFinder
from fairline_workers.pricing.network import Subproblem, legal_windows, open_network
from fairline_workers.pricing.slopes import slopes_for_wishes
from fairline_workers.problem.arrays import Flags, Ints, Problem, eligible_seats, longest_line
from fairline_workers.rules.line import Workspace, line_faults, workspace
from fairline_workers.rules.wishes import Wanted


class Richest(NamedTuple):
    """A legal line with so many `points`. No legal line has more than the `ceiling`."""

    line: tuple[int, ...]
    points: int
    ceiling: int


class _Points(NamedTuple):
    of_seats: Ints
    periods: Ints
    of_periods: Ints

    def of(self, problem: Problem, line: Sequence[int]) -> int:
        flown = np.bitwise_or.reduce(problem.seats.days[list(line)])
        return int(self.of_seats[list(line)].sum() + self.of_periods[self.periods & flown == 0].sum())


def _richest(
    problem: Problem,
    finder: LineFinder,
    crew_class: int,
    points: _Points,
    known: tuple[int, ...] | None,
    steps: int,
) -> Richest | None:
    """`known` is a legal line. None if there is no such line, and none was found."""
    network = open_network(points.of_seats.astype(np.float64))._replace(
        periods=points.periods, period_costs=points.of_periods.astype(np.float64)
    )
    if known is None:
        fewest = (
            longest_line(problem) * points.of_seats.min(initial=0) + np.minimum(points.of_periods, 0).sum()
        )
        to_beat = int(fewest) - 1
    else:
        to_beat = points.of(problem, known)
    windows, all_free = legal_windows(problem, crew_class), float(points.of_periods.sum())
    wanted = Subproblem(crew_class, *windows, -all_free, float(-to_beat), 1, whole_values=True)
    tables = finder.empty_tables(network, [wanted], slopes_for_wishes(problem, network))
    sweep(problem, network, tables, crew_class)
    lines, bound, exact = finder.price(network, tables, wanted, steps)
    if not exact:
        lines += finder.price(network, tables, wanted, 0).lines
    if not lines and known is None:
        return None
    line = max(lines or [known or ()], key=lambda line: points.of(problem, line))
    found = points.of(problem, line)
    return Richest(line, found, found if exact else max(round(-bound), found))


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
        finder, wishes, found = LineFinder(problem, 1, self.steps), problem.wishes, list[Extremes | None]()
        for crew_class, known in zip(self.classes, self.known, strict=True):
            own = wishes.class_periods[crew_class] != 0
            of_seats = wishes.class_seat_points[crew_class].astype(np.int64)
            points = _Points(
                of_seats, wishes.class_periods[crew_class, own], wishes.class_period_points[crew_class, own]
            )
            best = _richest(problem, finder, crew_class, points, known, self.steps)
            opposite = points._replace(of_seats=-points.of_seats, of_periods=-points.of_periods)
            worst = best and _richest(problem, finder, crew_class, opposite, best.line, self.steps)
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
        finder = LineFinder(problem, 1)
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
                points = _Points(of_seats * eligible, periods, np.full(len(periods), sign))
                found = points.of(problem, line)
                ceiling = int(points.of_seats.sum()) + len(periods) if sign > 0 else 0
                if found < ceiling and (
                    richest := _richest(problem, finder, crew_class, points, line, self.steps)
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
