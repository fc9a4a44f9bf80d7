"""The self-adjusting weights of phase II (algorithm 3.2)."""

from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Flags, Floats
from fairline_workers.search.tabu.state import RULES, TERMS

PERIOD = 500  # B, in iterations.
_FEWEST_LEGAL, _MOST_LEGAL = 100, 200  # Of a period: 30% of it, give or take 10%.
_FACTOR = 1.5
_CEILING = 1e6
_FLOOR = 1e-9  # Keeps a weight that has shrunk for long from reaching zero, whence it could not grow.


@inline
def adjust_weights(weights: Floats, recently_broken: Flags, legal_iterations: int) -> None:
    """End a period: steer toward rosters that are legal some of the time."""
    largest = 0.0
    for term in range(TERMS):
        if term < RULES:
            if legal_iterations < _FEWEST_LEGAL:
                factor = _FACTOR if recently_broken[term] else 1 / _FACTOR
                weights[term] = max(weights[term] * factor, _FLOOR)
            recently_broken[term] = False
        elif legal_iterations > _MOST_LEGAL:
            weights[term] *= _FACTOR
        largest = max(largest, weights[term])
    if largest > _CEILING and weights[RULES] > _FLOOR:
        for term in range(TERMS):
            weights[term] /= _FACTOR
    for term in range(RULES):
        weights[term] = min(weights[term], _CEILING)
