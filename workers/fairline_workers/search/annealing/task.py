"""One stretch of annealing on a group of lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import random_below, random_state, random_unit
from fairline_workers.problem.arrays import (
    OPEN,
    Floats,
    Ints,
    Problem,
    credit_targets,
    days_off_targets,
    longest_line,
)
from fairline_workers.rules.line import Workspace, workspace
from fairline_workers.search.annealing.bidding import BidPrices, anneal_bids, empty_points
from fairline_workers.search.annealing.blocks import Blocks, empty_blocks
from fairline_workers.search.annealing.exchange import try_exchange
from fairline_workers.search.annealing.insertion import OpenSeats, try_insertion
from fairline_workers.search.annealing.lines import Goal, Lines, append_seat, close_line, empty_lines

_TOURNAMENT = 4


class Penalties(NamedTuple):
    """Squared minutes for a minute outside a limit on a total, a day amiss and an open seat."""

    minute: float
    day: float
    seat: float


class Annealed(NamedTuple):
    line_of: Ints
    exchanges: int


@dataclass(frozen=True)
class AnnealTask:
    """`line_of` gives each of `seats` (ascending) its position in `members`, or OPEN."""

    members: Ints
    seats: Ints
    line_of: Ints
    mean_days_off: float
    credit_offset: float  # From the mean credit, to make up for lines held elsewhere or seats left open.
    penalties: Penalties
    temperatures: Floats  # Squared minutes.
    pairs: int  # Of lines, tried at each temperature.
    seed: int
    open_allowed: int = 0  # Seats that may stay open at no cost.
    measure_means: Floats | None = None  # Needed where measures are balanced.
    bids: BidPrices | None = None  # With them, open seats stay as they are.

    def run(self, problem: Problem) -> Annealed:
        longest = longest_line(problem)
        lines = empty_lines(problem, self.members, longest)
        goal = Goal(
            credit_targets(problem) + problem.classes.share * self.credit_offset,
            days_off_targets(problem, self.mean_days_off),
            np.zeros_like(problem.measures.weight)
            if self.measure_means is None
            else self.measure_means.copy(),
            float(self.penalties.minute),
            float(self.penalties.day),
        )
        open_seats = OpenSeats(
            np.zeros_like(self.seats), np.zeros(1, np.int64), self.open_allowed, float(self.penalties.seat)
        )
        _load(problem, goal, lines, open_seats, self.seats, self.line_of)
        blocks, space, random = (
            empty_blocks(problem, longest),
            workspace(problem, longest),
            random_state(self.seed),
        )
        if self.bids:
            taken, points = self.seats[self.line_of != OPEN], empty_points(problem, lines, blocks)
            exchanges = anneal_bids(
                problem,
                goal,
                self.bids,
                lines,
                taken,
                np.flatnonzero(self.bids.asking[lines.crew_class]),
                self.temperatures,
                self.pairs,
                blocks,
                points,
                space,
                random,
            )
        else:
            exchanges = _anneal(
                problem, goal, lines, open_seats, self.temperatures, self.pairs, blocks, space, random
            )
        line, position = np.nonzero(np.arange(longest + 1) < lines.length[:, None])
        line_of = np.full(len(self.seats), OPEN)
        line_of[np.searchsorted(self.seats, lines.seats[line, position])] = line
        return Annealed(line_of, exchanges)


@kernel
def _load(
    problem: Problem, goal: Goal, lines: Lines, open_seats: OpenSeats, seats: Ints, line_of: Ints
) -> None:
    for index in range(len(seats)):
        if line_of[index] == OPEN:
            open_seats.seats[open_seats.length[0]] = seats[index]
            open_seats.length[0] += 1
        else:
            append_seat(lines, line_of[index], seats[index])
    for line in range(len(lines.length)):
        close_line(problem, goal, lines, line)


@inline
def _costly_line(lines: Lines, random: Ints) -> int:
    """The costliest of a few, which spends the effort where the inequity is."""
    worst = random_below(random, len(lines.cost))
    for _ in range(_TOURNAMENT - 1):
        line = random_below(random, len(lines.cost))
        worst = line if lines.cost[line] > lines.cost[worst] else worst
    return worst


@kernel
def _anneal(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    open_seats: OpenSeats,
    temperatures: Floats,
    pairs: int,
    blocks: Blocks,
    space: Workspace,
    random: Ints,
) -> int:
    exchanges = 0
    for temperature in temperatures:
        for _ in range(pairs):
            slack = -temperature * np.log(random_unit(random))
            left, right = _costly_line(lines, random), random_below(random, len(lines.cost))
            if open_seats.length[0]:
                try_insertion(problem, goal, lines, right, open_seats, slack, space, random)
            if left != right:
                exchanges += try_exchange(problem, goal, lines, left, right, slack, blocks, space, random)
    return exchanges
