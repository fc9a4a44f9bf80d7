"""What a subproblem is made of: a network of seats with their duals, and the cost of a line."""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Flags, Floats, Ints, Problem

NO_SEAT = -1
BARRED = 1 << 20  # A degree that no line can afford.
_NO_PERIODS, _NO_COSTS = np.zeros(0, np.int64), np.zeros(0)


class Network(NamedTuple):
    """Arrays of shape (seats,).

    A line goes from a seat to its `successor` for free. It may instead leave for the time axis, and come
    back to any later seat, at the price of an exit and an entry. Their sum along the line, its degree of
    incompatibility (thesis, 4.3.3), is at most `max_degree`. It pays once for each of the `periods` that it
    flies in.
    """

    duals: Floats
    available: Flags
    successor: Ints
    entry: Ints
    exit: Ints
    max_degree: int
    periods: Ints = _NO_PERIODS  # Masks of consecutive days.
    period_costs: Floats = _NO_COSTS
    worths: Floats = _NO_COSTS  # Where the cost of points is curved: the part of each dual that is for them.
    # By measure, if any. The duals then hold a multiplier on its limit, and a line pays back what it leaves.
    room_prices: Floats = _NO_COSTS


def open_network(duals: Floats) -> Network:
    """Every seat, in any order that the rules allow."""
    seats = len(duals)
    free = np.zeros(seats, np.int64)
    return Network(duals, np.ones(seats, np.bool_), np.full(seats, NO_SEAT), free, free, 0)


class Parabola(NamedTuple):
    """A convex cost on the whole numbers from `least` to `most`, weighted on each side of `target`."""

    least: int
    most: int
    target: float
    under: float
    over: float


def legal_windows(problem: Problem, crew_class: int) -> tuple[Parabola, Parabola]:
    """The credit and the days off that the class may have, all at no cost."""
    classes = problem.classes
    credit = Parabola(classes.min_credit.item(crew_class), classes.max_credit.item(crew_class), 0.0, 0.0, 0.0)
    return credit, credit._replace(
        least=classes.min_days_off.item(crew_class), most=classes.free_days.item(crew_class)
    )


class Subproblem(NamedTuple):
    """Wanted: up to `columns` lines whose cost, less the duals of their seats, is below `cutoff`.

    With bids, a line also costs `worth` less for each of its points, and `curvature` times the square of
    their distance from `usual_points`. With `whole_values`, no two lines differ by less than 1.
    """

    crew_class: int
    credit: Parabola
    days_off: Parabola
    constant: float
    cutoff: float
    columns: int
    worth: float = 0.0
    curvature: float = 0.0
    usual_points: float = 0.0
    whole_values: bool = False


@inline
def period_cost(network: Network, days: int, last_flown: int) -> float:
    """Of a seat on those days, after one that ended on the day `last_flown`, or -1."""
    cost, past = 0.0, ~(-1 << (last_flown + 1))
    for period in range(len(network.periods)):
        mask = network.periods[period]
        cost += network.period_costs[period] * (mask & days != 0 and mask & past == 0)
    return cost


@inline
def worth_of(network: Network, seat: int) -> float:
    return float(network.worths[seat]) if len(network.worths) else 0.0


@inline
def parabola_at(curve: Parabola, amount: int) -> float:
    gap = amount - curve.target
    return gap * gap * (curve.under if gap < 0 else curve.over)


@inline
def intercept(curve: Parabola, slope: float) -> float:
    """Where the highest line of that slope that stays under the curve meets the axis."""
    weight = curve.under if slope < 0 else curve.over
    touch = curve.target + slope / (2 * weight) if weight > 0 else curve.target + slope * 1e18
    below = int(min(max(np.floor(touch), curve.least), curve.most))
    above = min(below + 1, curve.most)
    return min(parabola_at(curve, below) - slope * below, parabola_at(curve, above) - slope * above)
