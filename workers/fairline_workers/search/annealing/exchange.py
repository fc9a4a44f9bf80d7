"""The fairest exchange of seats between two lines."""

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.rules.day_patterns import excess_days
from fairline_workers.rules.line import Workspace
from fairline_workers.rules.seat_values import has_seat_values
from fairline_workers.rules.totals import measure_count
from fairline_workers.search.annealing.blocks import (
    Blocks,
    choose_loose,
    deal_if_legal,
    kept_days,
    loss_of,
    measure_blocks,
    split,
    sum_after,
    value_blocks,
)
from fairline_workers.search.annealing.lines import (
    Goal,
    Lines,
    line_cost,
    measures_cost,
)


@inline
def _days_after(blocks: Blocks, loose: int, chosen: int, left_days: int, right_days: int) -> tuple[int, int]:
    """Both members' flown days after an exchange, given the days that no exchange touches."""
    for bit in range(loose):
        block = blocks.loose[bit]
        crossing = (blocks.left_days[block] ^ blocks.right_days[block]) & -((chosen >> bit) & 1)
        left_days |= blocks.left_days[block] ^ crossing
        right_days |= blocks.right_days[block] ^ crossing
    return left_days, right_days


@inline
def _near_sets(blocks: Blocks, loose: int, lowest: int, width: np.uint64) -> int:
    """Fill `set_shift` and `near`, and count the latter. A loop of its own stays in registers."""
    count = np.uint64(0)
    for bit in range(loose):
        half, step = np.uint64(1 << bit), blocks.shift[blocks.loose[bit]]
        for smaller in range(half):
            shift = blocks.set_shift[smaller] + step
            blocks.set_shift[half + smaller], blocks.near[count] = shift, half + smaller
            count += np.uint64(np.uint64(shift - lowest) <= width)
    return int(np.int64(count))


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
    """The cheapest set of loose blocks that adds less than `slack` to the cost, or 0. Timelines wait."""
    left_class, right_class = lines.crew_class[left], lines.crew_class[right]
    left_kept, right_kept = kept_days(blocks, count)
    left_gap, right_gap = (
        lines.credit[left] - goal.credit[left_class],
        lines.credit[right] - goal.credit[right_class],
    )
    best, best_cost = 0, lines.cost[left] + lines.cost[right] + slack
    # Credit alone costs 2 (shift - ideal)² + floor, which rules out nearly every set with one comparison.
    ideal, floor = (right_gap - left_gap) / 2, (left_gap + right_gap) ** 2 / 2
    if has_seat_values(problem):
        floor += value_blocks(problem, lines, left, right, blocks, count)
    if measure_count(problem):
        measure_blocks(problem, lines.length[left] + lines.length[right], blocks, count)
    reach = np.sqrt(max(best_cost - floor, 0.0) / 2)
    lowest, width = int(np.ceil(ideal - reach)), np.uint64(int(2 * reach))
    for index in range(_near_sets(blocks, loose, lowest, width)):
        chosen = blocks.near[index]
        shift = blocks.set_shift[chosen]
        if 2 * (shift - ideal) ** 2 + floor >= best_cost:
            continue
        left_days, right_days = _days_after(blocks, loose, chosen, left_kept, right_kept)
        cost = line_cost(problem, goal, left_class, lines.credit[left] + shift, left_days)
        cost += line_cost(problem, goal, right_class, lines.credit[right] - shift, right_days)
        if has_seat_values(problem):
            cost += loss_of(blocks, loose, chosen)
        if cost >= best_cost:
            continue
        if measure_count(problem):
            sum_after(lines, left, right, blocks, loose, chosen)
            cost += measures_cost(problem, goal, left_class, blocks.sums[0], left_days)
            cost += measures_cost(problem, goal, right_class, blocks.sums[1], right_days)
        if cost < best_cost and not (
            excess_days(problem, left_class, left_days) or excess_days(problem, right_class, right_days)
        ):
            best, best_cost = chosen, cost
    return best


@inline
def try_exchange(
    problem: Problem,
    goal: Goal,
    lines: Lines,
    left: int,
    right: int,
    slack: float,
    blocks: Blocks,
    space: Workspace,
    random: Ints,
) -> int:
    """Make the best exchange if it adds less than `slack` to the cost. Returns the exchanges evaluated."""
    count = split(problem, lines, left, right, blocks)
    loose = choose_loose(blocks, count, lines.crew_class[left] == lines.crew_class[right], random)
    chosen = _best_set(problem, goal, lines, left, right, blocks, count, loose, slack)
    if chosen:
        deal_if_legal(problem, goal, lines, left, right, blocks, loose, chosen, space)
    return (1 << loose) - 1
