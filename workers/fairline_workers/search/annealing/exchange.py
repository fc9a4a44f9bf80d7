"""The best exchange of seats between two lines.

Laid side by side, two lines fall into *blocks* between the points where both members are free. Inside a
block each seat clashes with one of the other line, so it can only change hands whole. Every exchange (a move,
a swap, a swap of all inside a time window) is therefore a set of blocks, and all sets are tried at once.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.primitives import excess_days, may_fly, random_below
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.search.annealing.lines import Goal, Lines, append_seat, close_line, line_cost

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
    strays: Ints  # By block: how many more seats are away from home if it changes hands.
    loose: Ints  # The blocks that may change hands. A set of them is a bit mask over this array.
    set_shift: Ints  # By set.


def empty_blocks(longest: int) -> Blocks:
    by_seat = [np.zeros(2 * longest + 1, np.int64) for _ in Blocks._fields[:-1]]
    return Blocks._make([*by_seat, np.zeros(1 << MAX_LOOSE_BLOCKS, np.int64)])


@inline
def _split(problem: Problem, lines: Lines, left: int, right: int, blocks: Blocks) -> int:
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
def _count_strays(problem: Problem, lines: Lines, left: int, right: int, blocks: Blocks, count: int) -> int:
    """Fill `strays`, and return the fewest that any exchange can make."""
    for block in range(count):
        blocks.strays[block] = 0
    for position in range(lines.length[left] + lines.length[right]):
        home = problem.seats.home[blocks.merged[position]]
        at_left = int(home == lines.crew_class[left]) - int(home == lines.crew_class[right])
        blocks.strays[blocks.block_of[position]] += at_left * (2 * blocks.on_left[position] - 1)
    fewest = 0
    for block in range(count):
        fewest += min(blocks.strays[block], 0)
    return fewest


@inline
def _strays_of(blocks: Blocks, loose: int, chosen: int) -> int:
    strays = 0
    for bit in range(loose):
        strays += blocks.strays[blocks.loose[bit]] * ((chosen >> bit) & 1)
    return strays


@inline
def _choose_loose(blocks: Blocks, count: int, alike: bool, random: Ints) -> int:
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
def _days_after(blocks: Blocks, loose: int, chosen: int, left_days: int, right_days: int) -> tuple[int, int]:
    """Both members' worked days after an exchange, given the days that no exchange touches."""
    for bit in range(loose):
        block = blocks.loose[bit]
        crossing = (blocks.left_days[block] ^ blocks.right_days[block]) & -((chosen >> bit) & 1)
        left_days |= blocks.left_days[block] ^ crossing
        right_days |= blocks.right_days[block] ^ crossing
    return left_days, right_days


@inline
def _best_set(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    left: int,
    right: int,
    blocks: Blocks,
    count: int,
    loose: int,
    slack: float,
) -> int:
    """The cheapest legal set of loose blocks that adds less than `slack` to the cost, or 0."""
    left_class, right_class = lines.crew_class[left], lines.crew_class[right]
    left_kept, right_kept = problem.classes.fixed_days[left_class], problem.classes.fixed_days[right_class]
    for block in range(count):
        left_kept |= blocks.left_days[block] & -blocks.stuck[block]
        right_kept |= blocks.right_days[block] & -blocks.stuck[block]
    left_gap, right_gap = (
        lines.credit[left] - goal.credit[left_class],
        lines.credit[right] - goal.credit[right_class],
    )
    best, best_cost = 0, lines.cost[left] + lines.cost[right] + slack
    # Credit alone costs 2 (shift - ideal)² + floor, which rules out nearly every set with one comparison.
    ideal, floor = (right_gap - left_gap) / 2, (left_gap + right_gap) ** 2 / 2
    if problem.change_cost:
        floor += problem.change_cost * _count_strays(problem, lines, left, right, blocks, count)
    reach = np.sqrt(max(best_cost - floor, 0.0) / 2)
    lowest, width = int(np.ceil(ideal - reach)), np.uint64(int(2 * reach))
    for bit in range(loose):
        half, step = 1 << bit, blocks.shift[blocks.loose[bit]]
        for smaller in range(half):
            shift = blocks.set_shift[smaller] + step
            blocks.set_shift[half + smaller] = shift
            if np.uint64(shift - lowest) > width or 2 * (shift - ideal) ** 2 + floor >= best_cost:
                continue
            left_days, right_days = _days_after(blocks, loose, half + smaller, left_kept, right_kept)
            cost = line_cost(problem, goal, left_class, lines.credit[left] + shift, left_days)
            cost += line_cost(problem, goal, right_class, lines.credit[right] - shift, right_days)
            if problem.change_cost:
                cost += problem.change_cost * _strays_of(blocks, loose, half + smaller)
            if cost < best_cost and not (
                excess_days(left_days, problem.max_run) | excess_days(right_days, problem.max_run)
            ):
                best, best_cost = half + smaller, cost
    return best


@inline
def _deal(
    problem: Problem, goal: Goal, lines: Lines, left: int, right: int, blocks: Blocks, loose: int, chosen: int
) -> None:
    seats = lines.length[left] + lines.length[right]
    lines.length[left] = lines.length[right] = 0
    for position in range(seats):
        on_left = blocks.on_left[position]
        for bit in range(loose):
            on_left ^= (chosen >> bit) & int(blocks.loose[bit] == blocks.block_of[position])
        append_seat(lines, right + on_left * (left - right), blocks.merged[position])
    close_line(problem, goal, lines, left)
    close_line(problem, goal, lines, right)


@inline
def try_exchange(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    left: int,
    right: int,
    slack: float,
    blocks: Blocks,
    random: Ints,
) -> int:
    """Make the best exchange if it adds less than `slack` to the cost. Returns the exchanges evaluated."""
    count = _split(problem, lines, left, right, blocks)
    loose = _choose_loose(blocks, count, lines.crew_class[left] == lines.crew_class[right], random)
    chosen = _best_set(problem, goal, lines, left, right, blocks, count, loose, slack)
    if chosen:
        _deal(problem, goal, lines, left, right, blocks, loose, chosen)
    return (1 << loose) - 1
