"""The exchanges of seats that two lines can make.

Laid side by side, two lines fall into *blocks* between the points where both members are free. Inside a
block each seat clashes with one of the other line, so it can only change hands whole. Every exchange (a move,
a swap, a swap of all inside a time window) is therefore a set of blocks. Every set of up to
`MAX_LOOSE_BLOCKS` chosen blocks is tried at once.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.primitives import random_below
from fairline_workers.problem.arrays import Floats, Ints, Problem
from fairline_workers.rules.eligibility import may_fly
from fairline_workers.rules.line import Workspace, breaks_timeline, has_timelines
from fairline_workers.rules.seat_values import seat_value
from fairline_workers.rules.totals import measure_count
from fairline_workers.search.annealing.lines import (
    Goal,
    Lines,
    append_seat,
    close_line,
)

MAX_LOOSE_BLOCKS = 7


class Blocks(NamedTuple):
    """Working space for a pair of lines, the *left* and the *right*."""

    merged: Ints  # The seats of both in time order, with each one's block and side.
    block_of: Ints
    on_left: Ints
    shift: Ints  # By block: the credit that the left gains if it changes hands.
    left_days: Ints
    right_days: Ints
    stuck: Ints  # By block: it holds a seat that the other member may not fly.
    loose: Ints  # The blocks that may change hands. A set of them is a bit mask over this array.
    set_shift: Ints  # By set.
    near: Ints  # The sets whose shift is near enough to the ideal.
    loss: Floats  # By block: the seat values lost if it changes hands.
    amounts: Ints  # (blocks, measures): what the left gains if it changes hands.
    sums: Ints  # (2, measures): of the left and the right after an exchange.


def empty_blocks(problem: Problem, longest: int) -> Blocks:
    size, measures = 2 * longest + 1, len(problem.measures.day_mask)
    return Blocks(
        **{name: np.zeros(size, np.int64) for name in Blocks._fields[: Blocks._fields.index("set_shift")]},
        set_shift=np.zeros(1 << MAX_LOOSE_BLOCKS, np.int64),
        near=np.zeros(1 << MAX_LOOSE_BLOCKS, np.int64),
        loss=np.zeros(size),
        amounts=np.zeros((size, measures), np.int64),
        sums=np.zeros((2, measures), np.int64),
    )


@inline
def split(problem: Problem, lines: Lines, left: int, right: int, blocks: Blocks) -> int:
    """Fill `blocks` and count them. Masks stand in for branches, which would often be mispredicted."""
    left_class, right_class = lines.crew_class[left], lines.crew_class[right]
    block, free_from, taken_left = -1, 0, 0
    shift = left_days = right_days = stuck = 0
    for position in range(lines.length[left] + lines.length[right]):
        next_left, next_right = lines.seats[left, taken_left], lines.seats[right, position - taken_left]
        on_left, seat = int(next_left < next_right), min(next_left, next_right)
        taken_left += on_left
        opens = int(seat >= free_from)
        block += opens
        free_from = max(free_from, problem.seats.follower[seat])
        carried, days = opens - 1, problem.seats.days[seat]
        shift = (shift & carried) + (1 - 2 * on_left) * problem.seats.credit[seat]
        left_days = (left_days & carried) | (days & -on_left)
        right_days = (right_days & carried) | (days & (on_left - 1))
        receiver = left_class + on_left * (right_class - left_class)
        stuck = (stuck & carried) | int(not may_fly(problem, receiver, seat))
        blocks.merged[position], blocks.block_of[position], blocks.on_left[position] = seat, block, on_left
        blocks.shift[block], blocks.stuck[block] = shift, stuck
        blocks.left_days[block], blocks.right_days[block] = left_days, right_days
    return block + 1


@inline
def value_blocks(problem: Problem, lines: Lines, left: int, right: int, blocks: Blocks, count: int) -> float:
    """Fill `loss`, and return the least that any exchange can lose."""
    left_class, right_class = lines.crew_class[left], lines.crew_class[right]
    for block in range(count):
        blocks.loss[block] = 0.0
    for position in range(lines.length[left] + lines.length[right]):
        seat = blocks.merged[position]
        at_left = seat_value(problem, left_class, seat) - seat_value(problem, right_class, seat)
        blocks.loss[blocks.block_of[position]] += at_left * (2 * blocks.on_left[position] - 1)
    least = 0.0
    for block in range(count):
        least += min(blocks.loss[block], 0.0)
    return least


@inline
def loss_of(blocks: Blocks, loose: int, chosen: int) -> float:
    loss = 0.0
    for bit in range(loose):
        loss += blocks.loss[blocks.loose[bit]] * ((chosen >> bit) & 1)
    return loss


@inline
def measure_blocks(problem: Problem, seats: int, blocks: Blocks, count: int) -> None:
    for measure in range(measure_count(problem)):
        for block in range(count):
            blocks.amounts[block, measure] = 0
        for position in range(seats):
            amount = problem.measures.seat_amount[blocks.merged[position], measure]
            blocks.amounts[blocks.block_of[position], measure] += (1 - 2 * blocks.on_left[position]) * amount


@inline
def sum_after(lines: Lines, left: int, right: int, blocks: Blocks, loose: int, chosen: int) -> None:
    for measure in range(blocks.sums.shape[1]):
        shift = 0
        for bit in range(loose):
            shift += blocks.amounts[blocks.loose[bit], measure] & -((chosen >> bit) & 1)
        blocks.sums[0, measure] = lines.sums[left, measure] + shift
        blocks.sums[1, measure] = lines.sums[right, measure] - shift


@inline
def choose_loose(blocks: Blocks, count: int, alike: bool, random: Ints) -> int:
    """Between alike members a set and its complement are the same exchange, so one block stays put."""
    loose = 0
    for block in range(count):
        blocks.loose[loose] = block
        loose += 1 - blocks.stuck[block]
    wanted = max(0, min(loose - int(alike), MAX_LOOSE_BLOCKS))
    while loose > wanted:
        held = random_below(random, loose)
        loose -= 1
        blocks.stuck[blocks.loose[held]] = 1
        blocks.loose[held] = blocks.loose[loose]
    return loose


@inline
def _change_sides(blocks: Blocks, seats: int, loose: int, chosen: int) -> None:
    for position in range(seats):
        on_left = blocks.on_left[position]
        for bit in range(loose):
            on_left ^= (chosen >> bit) & int(blocks.loose[bit] == blocks.block_of[position])
        blocks.on_left[position] = on_left


@inline
def _side_breaks_timeline(
    problem: Problem, crew_class: int, blocks: Blocks, seats: int, on_left: int, space: Workspace
) -> bool:
    count = 0
    for position in range(seats):
        space.seats[count] = blocks.merged[position]
        count += blocks.on_left[position] == on_left
    return breaks_timeline(problem, crew_class, space.seats, count, space)


@inline
def _deal(problem: Problem, goal: Goal, lines: Lines, left: int, right: int, blocks: Blocks) -> None:
    seats = lines.length[left] + lines.length[right]
    lines.length[left] = lines.length[right] = 0
    for position in range(seats):
        append_seat(lines, right + blocks.on_left[position] * (left - right), blocks.merged[position])
    close_line(problem, goal, lines, left)
    close_line(problem, goal, lines, right)


@inline
def kept_days(blocks: Blocks, count: int) -> tuple[int, int]:
    """The days of the left and of the right that no exchange touches."""
    left_kept = right_kept = 0
    for block in range(count):
        left_kept |= blocks.left_days[block] & -blocks.stuck[block]
        right_kept |= blocks.right_days[block] & -blocks.stuck[block]
    return left_kept, right_kept


@inline
def deal_if_legal(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    left: int,
    right: int,
    blocks: Blocks,
    loose: int,
    chosen: int,
    space: Workspace,
) -> bool:
    """Make that set change hands, unless it breaks a timeline. Those are dear to walk, so they come last."""
    seats = lines.length[left] + lines.length[right]
    _change_sides(blocks, seats, loose, chosen)
    if has_timelines(problem) and (
        _side_breaks_timeline(problem, lines.crew_class[left], blocks, seats, 1, space)
        or _side_breaks_timeline(problem, lines.crew_class[right], blocks, seats, 0, space)
    ):
        return False
    _deal(problem, goal, lines, left, right, blocks)
    return True
