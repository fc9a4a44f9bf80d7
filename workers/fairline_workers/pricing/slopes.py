"""The slopes of the straight lines that bound the cost of credit. Any are valid; good ones make it quick."""

import numpy as np

from fairline_workers.pricing.completion import LANES
from fairline_workers.pricing.network import Network, Subproblem
from fairline_workers.problem.arrays import Floats, Problem


def choose_slopes(problem: Problem, network: Network) -> Floats:
    """Dense around the price that the duals put on a minute of credit, where the bound is most sensitive."""
    seats, chosen = problem.seats, network.available
    centre, spread = 0.0, 0.0
    if chosen.sum() > 3:
        days = np.bitwise_count(seats.days[chosen] & problem.horizon).astype(np.float64)
        credit, duals = (
            _unexplained(values[chosen].astype(np.float64), days) for values in (seats.credit, network.duals)
        )
        variation = max(float((credit * credit).sum()), 1.0)
        centre = float((credit * duals).sum()) / variation
        spread = float(np.sqrt(((duals - centre * credit) ** 2).sum() / variation))
    near = spread * np.array([1 / 6, 1 / 2, 3 / 2, 6])
    far = np.array([4.0, 64.0, 1e4]) + 12 * spread + abs(centre)
    return np.concatenate([[0.0, centre], centre + near, centre - near, far, -far])


def _unexplained(values: Floats, days: Floats) -> Floats:
    return values - days * float((values * days).sum()) / max(float((days * days).sum()), 1.0)


def sharpened(slopes: Floats, bounds: Floats) -> Floats:
    """Half of the slopes, and new ones around the best. The bound is concave, so its peak is among them."""
    rising, first = np.unique(slopes, return_index=True)
    best = int(bounds[first].argmax())
    low, high = rising[max(best - 1, 0)], rising[min(best + 1, len(rising) - 1)]
    kept = np.resize(rising[best % 2 :: 2], LANES // 2)
    return np.concatenate([kept, np.linspace(low, high, LANES // 2 + 2)[1:-1]])


_WISH_STEPS = np.array([0.04, 0.1, 0.2, 0.35, 0.6, 1.2, 4.0])


def slopes_for_wishes(problem: Problem, network: Network) -> Floats:
    """Credit is mostly just a limit there, whose price is some share of what the best seats are worth."""
    largest = max(np.abs(network.duals).max(initial=0), np.abs(network.period_costs).max(initial=0))
    steps = _WISH_STEPS * largest / max(problem.seats.credit.sum() / max(len(network.duals), 1), 1.0)
    return np.concatenate([[0.0, 1e4], steps, -steps])


_TANGENTS = np.array([-2.5, -1.0, 0.0, 0.8, 2.0])  # In steps from the usual points.
_STEP_COST = 40.0  # Squared minutes by which the curve leaves its tangent over one step.
_USUAL_GAP = 70.0  # Minutes of credit from a member's share.


def lanes_for_curve(problem: Problem, network: Network, wanted: Subproblem) -> tuple[Floats, Floats]:
    """Slopes and tilts: each of five tangents to the cost of points, with each of three slopes."""
    slope = 2 * wanted.credit.over * _USUAL_GAP or np.sort(slopes_for_wishes(problem, network))[-5]
    tilts = 2 * np.sqrt(_STEP_COST * wanted.curvature) * _TANGENTS / wanted.worth
    return np.append(np.repeat([-slope, 0.0, slope], len(tilts)), -4 * slope), np.append(
        np.tile(tilts, 3), 0.0
    )
