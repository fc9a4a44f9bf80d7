"""Annealing for bids: the best exchange between two lines when their members' points count too."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.primitives import random_below, random_unit
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem
from fairline_workers.rules.day_patterns import excess_days
from fairline_workers.rules.line import Workspace, has_timelines
from fairline_workers.rules.seat_values import has_seat_values
from fairline_workers.rules.totals import measure_count
from fairline_workers.rules.wishes import line_points, most_period_points, period_points, seat_points
from fairline_workers.search.annealing.blocks import (
    MAX_LOOSE_BLOCKS,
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
from fairline_workers.search.annealing.lines import Goal, Lines, credit_cost, line_cost, measures_cost

_BEST_LINE_SHARE = 0.2  # Of the seats asked for, those that come from the member's best line.
# Of the exchanges, those with some blocks held at random. A best set that breaks a timeline hides the next.
_HOLDING_SHARE = 0.2
_DRAWS = 6  # Seats from which a member picks the one to ask for.


class BidPrices(NamedTuple):
    """By class, in squared minutes: the cost of a point under `best`, its square, and one under `floor`."""

    best: Floats
    linear: Floats
    quadratic: Floats
    floor: Floats
    under_floor: Floats
    asking: Flags  # Whether the class's members may be the ones to ask.
    best_lines: Ints  # (classes, seats of the longest): a best line of each, repeated to fill the row, or -1.
    change_weight: float  # Multiplies the seat values.
    asking_share: float  # Of the exchanges, those that begin with a seat that a member would like.


class Points(NamedTuple):
    """Working space."""

    holder: Ints  # By seat: its line, or -1.
    of_line: Ints
    of_blocks: Ints  # (2, blocks): what the left and the right gain if it changes hands.
    of_sets: Ints  # (sets, 4): the same for a set, then the days of the left's seats in it, and the right's.


def empty_points(problem: Problem, lines: Lines, blocks: Blocks) -> Points:
    sizes = (len(problem.seats.credit), len(lines.length), (2, len(blocks.shift)), (1 << MAX_LOOSE_BLOCKS, 4))
    points = Points._make(np.zeros(size, np.int64) for size in sizes)
    points.holder[:] = -1
    return points


@inline
def _bid_cost(prices: BidPrices, crew_class: int, points: int) -> float:
    """It never rises with the points."""
    short = max(prices.best[crew_class] - points, 0.0)
    cost = short * (prices.linear[crew_class] + prices.quadratic[crew_class] * short)
    return float(cost + prices.under_floor[crew_class] * max(prices.floor[crew_class] - points, 0.0))


@inline
def _note_line(problem: Problem, lines: Lines, points: Points, line: int) -> None:
    seats, count = lines.seats[line], lines.length[line]
    points.of_line[line] = line_points(problem, lines.crew_class[line], seats, count, lines.flown[line])
    for seat in seats[:count]:
        points.holder[seat] = line


@inline
def _fill_sets(
    problem: Problem,
    lines: Lines,
    left: int,
    right: int,
    blocks: Blocks,
    count: int,
    loose: int,
    points: Points,
) -> None:
    gains, sets = points.of_blocks, points.of_sets
    for block in range(count):
        gains[0, block] = gains[1, block] = 0
    for position in range(lines.length[left] + lines.length[right]):
        seat, block, to_left = (
            blocks.merged[position],
            blocks.block_of[position],
            1 - 2 * blocks.on_left[position],
        )
        gains[0, block] += to_left * seat_points(problem, lines.crew_class[left], seat)
        gains[1, block] -= to_left * seat_points(problem, lines.crew_class[right], seat)
    for bit in range(loose):
        half, block = 1 << bit, blocks.loose[bit]
        shift, left_gain, right_gain = blocks.shift[block], gains[0, block], gains[1, block]
        left_days, right_days = blocks.left_days[block], blocks.right_days[block]
        for smaller in range(half):
            larger = half + smaller
            blocks.set_shift[larger] = blocks.set_shift[smaller] + shift
            sets[larger, 0], sets[larger, 1] = sets[smaller, 0] + left_gain, sets[smaller, 1] + right_gain
            sets[larger, 2], sets[larger, 3] = sets[smaller, 2] | left_days, sets[smaller, 3] | right_days


@inline
def _best_set(
    problem: Problem,
    goal: Goal,
    prices: BidPrices,
    lines: Lines,
    left: int,
    right: int,
    blocks: Blocks,
    count: int,
    loose: int,
    points: Points,
    asked: int,
    held: int,
    slack: float,
) -> int:
    """The cheapest set with all of `asked` and none of `held` that adds less than `slack`, or 0."""
    left_class, right_class, sets = lines.crew_class[left], lines.crew_class[right], points.of_sets
    left_kept, right_kept = kept_days(blocks, count)
    left_seats = points.of_line[left] - period_points(problem, left_class, lines.flown[left])
    right_seats = points.of_line[right] - period_points(problem, right_class, lines.flown[right])
    left_hope = left_seats + most_period_points(problem, left_class, left_kept)
    right_hope = right_seats + most_period_points(problem, right_class, right_kept)
    best, best_cost = 0, lines.cost[left] + lines.cost[right] + slack
    best_cost += _bid_cost(prices, left_class, points.of_line[left])
    best_cost += _bid_cost(prices, right_class, points.of_line[right])
    least_loss = 0.0
    if has_seat_values(problem):
        least_loss = prices.change_weight * value_blocks(problem, lines, left, right, blocks, count)
    measure_blocks(problem, lines.length[left] + lines.length[right], blocks, count)
    every = (1 << loose) - 1
    for chosen in range(1, every + 1):
        if chosen & (asked | held) != asked:
            continue
        left_credit = lines.credit[left] + blocks.set_shift[chosen]
        right_credit = lines.credit[right] - blocks.set_shift[chosen]
        # Each test is dearer than the one before, and is made only if the set could still win.
        cost = least_loss + _bid_cost(prices, left_class, left_hope + sets[chosen, 0])
        cost += _bid_cost(prices, right_class, right_hope + sets[chosen, 1])
        credit = credit_cost(problem, goal, left_class, left_credit) + credit_cost(
            problem, goal, right_class, right_credit
        )
        if cost + credit >= best_cost:
            continue
        left_days = left_kept | sets[every ^ chosen, 2] | sets[chosen, 3]
        right_days = right_kept | sets[every ^ chosen, 3] | sets[chosen, 2]
        totals = line_cost(problem, goal, left_class, left_credit, left_days)
        totals += line_cost(problem, goal, right_class, right_credit, right_days)
        if cost + totals >= best_cost or excess_days(problem, left_class, left_days):
            continue
        left_points = left_seats + sets[chosen, 0] + period_points(problem, left_class, left_days)
        right_points = right_seats + sets[chosen, 1] + period_points(problem, right_class, right_days)
        cost = (
            totals + _bid_cost(prices, left_class, left_points) + _bid_cost(prices, right_class, right_points)
        )
        if has_seat_values(problem):
            cost += prices.change_weight * loss_of(blocks, loose, chosen)
        if cost < best_cost and measure_count(problem):
            sum_after(lines, left, right, blocks, loose, chosen)
            cost += measures_cost(problem, goal, left_class, blocks.sums[0], left_days)
            cost += measures_cost(problem, goal, right_class, blocks.sums[1], right_days)
        if cost < best_cost and not excess_days(problem, right_class, right_days):
            best, best_cost = chosen, cost
    return best


@inline
def _liked_seat(problem: Problem, crew_class: int, seats: Ints, random: Ints) -> int:
    liked: int = seats[random_below(random, len(seats))]
    for _ in range(_DRAWS - 1):
        seat = seats[random_below(random, len(seats))]
        liked = (
            seat
            if seat_points(problem, crew_class, seat) > seat_points(problem, crew_class, liked)
            else liked
        )
    return liked


@inline
def _set_holding(blocks: Blocks, seats: int, loose: int, seat: int) -> int:
    """The set of just that seat's block, or 0 if it is not loose."""
    found = 0
    for position in range(seats):
        if blocks.merged[position] == seat:
            for bit in range(loose):
                found |= int(blocks.loose[bit] == blocks.block_of[position]) << bit
    return found


@kernel
def anneal_bids(
    problem: Problem,
    goal: Goal,
    prices: BidPrices,
    lines: Lines,
    seats: Ints,
    askers: Ints,
    temperatures: Floats,
    pairs: int,
    blocks: Blocks,
    points: Points,
    space: Workspace,
    random: Ints,
) -> int:
    """`seats` are those that the lines hold. No other is taken, and none of these is opened."""
    exchanges, crew = 0, len(lines.length)
    for line in range(crew):
        _note_line(problem, lines, points, line)
    for temperature in temperatures:
        for _ in range(pairs if len(seats) else 0):
            left, right, liked = random_below(random, crew), random_below(random, crew), -1
            if random_unit(random) < prices.asking_share:
                left = askers[random_below(random, len(askers))] if len(askers) else left
                liked = prices.best_lines[
                    lines.crew_class[left], random_below(random, prices.best_lines.shape[1])
                ]
                if liked < 0 or points.holder[liked] < 0 or random_unit(random) >= _BEST_LINE_SHARE:
                    liked = _liked_seat(problem, lines.crew_class[left], seats, random)
                right = points.holder[liked]
            if left == right:
                continue
            count = split(problem, lines, left, right, blocks)
            loose = choose_loose(blocks, count, False, random)
            asked = _set_holding(blocks, lines.length[left] + lines.length[right], loose, liked)
            _fill_sets(problem, lines, left, right, blocks, count, loose, points)
            held = 0
            if has_timelines(problem) and random_unit(random) < _HOLDING_SHARE:
                held = random_below(random, 1 << loose) & ~asked
            slack = -temperature * np.log(random_unit(random))
            chosen = _best_set(
                problem, goal, prices, lines, left, right, blocks, count, loose, points, asked, held, slack
            )
            exchanges += (1 << loose) - 1
            if chosen and deal_if_legal(problem, goal, lines, left, right, blocks, loose, chosen, space):
                _note_line(problem, lines, points, left)
                _note_line(problem, lines, points, right)
    return exchanges
