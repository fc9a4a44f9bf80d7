"""Every re-deal of two lines by which the senior member would gain points, with no limit on the blocks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.problem.arrays import Ints, Problem, longest_line, seats_by_member
from fairline_workers.rules.day_patterns import excess_days
from fairline_workers.rules.line import Workspace, credit_and_days, line_faults, workspace
from fairline_workers.rules.wishes import line_points, most_period_points, seat_points
from fairline_workers.search.annealing.blocks import Blocks, empty_blocks, split
from fairline_workers.search.annealing.lines import Lines, empty_lines

_CHOICE, _POINTS, _CREDIT, _DAYS, _JUNIOR_DAYS, _HOPE, _MOST_GAINED, _MOST_LOST = range(8)  # Of a block.
_JUNIOR, _NEW_POINTS, _COUNT, _SEATS = range(4)  # Of a re-deal that was found.


class Redeal(NamedTuple):
    """The senior would have these `seats` and `points`, and the junior their other seats."""

    junior: int
    points: int
    seats: Ints


@dataclass(frozen=True)
class InversionTask:
    """For each of `seniors`, re-deals that gain with those after them in `order`.

    With `every` they are all the first `most` that gain. Otherwise each gains more than the one before.
    """

    owner: Ints
    order: Ints
    seniors: list[int]  # Places in `order`.
    every: bool
    most: int

    def run(self, problem: Problem) -> list[list[Redeal]]:
        longest, (seats, first) = longest_line(problem), seats_by_member(problem, self.owner)
        lines = empty_lines(problem, np.arange(len(problem.member_class)), longest)
        lines.length[:] = np.diff(first)
        lines.seats[self.owner[seats], np.arange(len(seats)) - first[self.owner[seats]]] = seats
        blocks, space = empty_blocks(problem, longest), workspace(problem, longest)
        stack, found = (
            np.zeros((2 * longest + 2, 8), np.int64),
            np.zeros((self.most, _SEATS + longest), np.int64),
        )
        outcomes = []
        for place in self.seniors:
            count = _find(problem, lines, self.order[place:], self.every, blocks, stack, space, found)
            rows = found[:count]
            outcomes.append(
                [
                    Redeal(row.item(_JUNIOR), row.item(_NEW_POINTS), row[_SEATS:][: row[_COUNT]].copy())
                    for row in rows
                ]
            )
        return outcomes


@inline
def _lay_out(blocks: Blocks, seats: int, stack: Ints, senior_side: int, space: Workspace) -> int:
    """One member's seats after the blocks chosen on the stack have changed hands."""
    count = 0
    for position in range(seats):
        space.seats[count] = blocks.merged[position]
        count += (blocks.on_left[position] ^ stack[blocks.block_of[position], _CHOICE]) == senior_side
    return count


@inline
def _is_no_worse(problem: Problem, lines: Lines, line: int, count: int, space: Workspace) -> bool:
    """Whether the seats laid out are sound for that line's member, and lack no more than their own."""
    crew_class = lines.crew_class[line]
    unsound, lacking = line_faults(problem, crew_class, space.seats, count, space)
    return unsound == 0 and (
        lacking == 0
        or lacking <= line_faults(problem, crew_class, lines.seats[line], lines.length[line], space)[1]
    )


@inline
def _look_ahead(
    problem: Problem, crew_class: int, blocks: Blocks, seats: int, count: int, stack: Ints
) -> None:
    """Fill each block's `loss`, and what the blocks from it on can add to the senior's points and credit."""
    for block in range(count):
        blocks.loss[block] = 0.0
    for position in range(seats):
        points = seat_points(problem, crew_class, blocks.merged[position])
        blocks.loss[blocks.block_of[position]] += points * (2 * blocks.on_left[position] - 1)
    stack[count, _HOPE] = stack[count, _MOST_GAINED] = stack[count, _MOST_LOST] = 0
    for block in range(count - 1, -1, -1):
        loose = 1 - blocks.stuck[block]
        stack[block, _HOPE] = stack[block + 1, _HOPE] + loose * max(-int(blocks.loss[block]), 0)
        stack[block, _MOST_GAINED] = stack[block + 1, _MOST_GAINED] + loose * max(blocks.shift[block], 0)
        stack[block, _MOST_LOST] = stack[block + 1, _MOST_LOST] + loose * min(blocks.shift[block], 0)


@kernel
def _find(
    problem: Problem,
    lines: Lines,
    order: Ints,
    every: bool,
    blocks: Blocks,
    stack: Ints,
    space: Workspace,
    found: Ints,
) -> int:
    """Depth first over the blocks, for the first member of `order`."""
    senior, classes, recorded = order[0], problem.classes, 0
    own, own_seats, own_count = lines.crew_class[senior], lines.seats[senior], lines.length[senior]
    credit, flown = credit_and_days(problem, own, own_seats, own_count)
    to_beat = line_points(problem, own, own_seats, own_count, flown)
    of_seats = 0
    for seat in own_seats[:own_count]:
        of_seats += seat_points(problem, own, seat)
    for junior in order[1:]:
        other, seats = lines.crew_class[junior], own_count + lines.length[junior]
        junior_credit = credit_and_days(problem, other, lines.seats[junior], lines.length[junior])[0]
        count = split(problem, lines, senior, junior, blocks)
        _look_ahead(problem, own, blocks, seats, count, stack)
        # The credit that the senior may gain, which may be below 0.
        least = max(min(classes.min_credit[own] - credit, 0), junior_credit - classes.max_credit[other])
        most = min(classes.max_credit[own] - credit, max(junior_credit - classes.min_credit[other], 0))
        stack[0, _CHOICE], stack[0, _POINTS], stack[0, _CREDIT] = -1, of_seats, 0
        stack[0, _DAYS] = stack[0, _JUNIOR_DAYS] = block = 0
        while block >= 0:
            here = stack[block]
            if block == count:
                laid, block = _lay_out(blocks, seats, stack, 1, space), block - 1
                points = line_points(problem, own, space.seats, laid, here[_DAYS])
                if points <= to_beat or not _is_no_worse(problem, lines, senior, laid, space):
                    continue
                if _is_no_worse(problem, lines, junior, _lay_out(blocks, seats, stack, 0, space), space):
                    row = found[recorded]
                    row[_JUNIOR], row[_NEW_POINTS], row[_COUNT] = (
                        junior,
                        points,
                        _lay_out(blocks, seats, stack, 1, space),
                    )
                    for position in range(laid):
                        row[_SEATS + position] = space.seats[position]
                    recorded, to_beat = recorded + 1, to_beat if every else points
                    if recorded == len(found):
                        return recorded
                continue
            here[_CHOICE] += 1
            changes = here[_CHOICE]
            if changes > 1 - blocks.stuck[block]:
                block -= 1
                continue
            after = stack[block + 1]
            after[_POINTS] = here[_POINTS] - changes * int(blocks.loss[block])
            after[_CREDIT] = here[_CREDIT] + changes * blocks.shift[block]
            after[_DAYS] = here[_DAYS] | (blocks.right_days[block] if changes else blocks.left_days[block])
            after[_JUNIOR_DAYS] = here[_JUNIOR_DAYS] | (
                blocks.left_days[block] if changes else blocks.right_days[block]
            )
            if after[_CREDIT] + after[_MOST_GAINED] < least or after[_CREDIT] + after[_MOST_LOST] > most:
                continue
            if after[_POINTS] + after[_HOPE] + most_period_points(problem, own, after[_DAYS]) <= to_beat:
                continue
            if not (
                excess_days(problem, own, after[_DAYS]) or excess_days(problem, other, after[_JUNIOR_DAYS])
            ):
                after[_CHOICE], block = -1, block + 1
    return recorded
