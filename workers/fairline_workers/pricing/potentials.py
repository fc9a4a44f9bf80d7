"""Solves difference constraints by shortest paths, one constraint at a time, dropping those that cannot hold.

Arc k asks that potential[head[k]] - potential[tail[k]] <= length[k]. Node 0 is the root, whose potential
stays 0. An arc that is broken is mended by lowering its head and raising its tail, each of which drags along
the nodes within that distance of it. That fails exactly when the arc closes a negative cycle.
"""

from typing import NamedTuple

import numpy as np

from fairline_workers.jit import inline, kernel
from fairline_workers.problem.arrays import Flags, Floats, Ints

ROOT = 0
_NO_ARC = -1
_SLACK = 1e-7


class _Direction(NamedTuple):
    """The arcs kept so far as linked lists, followed forward or backward, and one search along them."""

    far_end: Ints  # By arc.
    next_arc: Ints
    first_arc: Ints  # This and the rest are by node.
    distance: Floats
    reached: Ints  # The nodes that have a distance, the settled ones first.
    sign: float


def _direction(far_end: Ints, nodes: int, sign: float) -> _Direction:
    lists = np.full(len(far_end), _NO_ARC), np.full(nodes, _NO_ARC)
    return _Direction(far_end, *lists, np.full(nodes, np.inf), np.zeros(nodes, np.int64), sign)


def feasible_potentials(nodes: int, tail: Ints, head: Ints, length: Floats) -> tuple[Floats, Flags]:
    """Potentials near zero, and which arcs they keep. Earlier arcs are kept before later ones."""
    potential, kept = np.zeros(nodes), np.zeros(len(length), np.bool_)
    _insert_arcs(_direction(head, nodes, 1.0), _direction(tail, nodes, -1.0), length, potential, kept)
    return potential, kept


@inline
def _search(way: _Direction, length: Floats, potential: Floats, start: int, radius: float) -> int:
    """Dijkstra's algorithm on the arcs' slack, up to `radius` and never past the root. Counts the nodes."""
    way.distance[start], way.reached[0] = 0.0, start
    settled, count = 0, 1
    while settled < count:
        nearest = settled
        for position in range(settled + 1, count):
            if way.distance[way.reached[position]] < way.distance[way.reached[nearest]]:
                nearest = position
        node = way.reached[nearest]
        way.reached[nearest], way.reached[settled] = way.reached[settled], node
        settled += 1
        arc = _NO_ARC if node == ROOT else way.first_arc[node]
        while arc != _NO_ARC:
            other = way.far_end[arc]
            slack = max(length[arc] - way.sign * (potential[other] - potential[node]), 0.0)
            if way.distance[node] + slack < min(way.distance[other], radius):
                if way.distance[other] == np.inf:
                    way.reached[count] = other
                    count += 1
                way.distance[other] = way.distance[node] + slack
            arc = way.next_arc[arc]
    return count


@inline
def _move(way: _Direction, potential: Floats, count: int, amount: float) -> None:
    for node in way.reached[:count]:
        potential[node] -= way.sign * max(amount - way.distance[node], 0.0)
        way.distance[node] = np.inf


@kernel
def _insert_arcs(
    forward: _Direction, backward: _Direction, length: Floats, potential: Floats, kept: Flags
) -> None:
    for arc in range(len(length)):
        tail, head = backward.far_end[arc], forward.far_end[arc]
        excess = potential[head] - potential[tail] - length[arc]
        kept[arc] = True
        if excess > _SLACK:
            below = _search(forward, length, potential, head, excess)
            above = _search(backward, length, potential, tail, excess)
            can_fall, can_rise = forward.distance[ROOT], backward.distance[ROOT]
            kept[arc] = min(forward.distance[tail], can_fall + can_rise) >= excess
            fall = min(max(excess / 2, excess - can_rise), can_fall)
            _move(forward, potential, below, fall if kept[arc] else 0.0)
            _move(backward, potential, above, excess - fall if kept[arc] else 0.0)
        if kept[arc]:
            forward.next_arc[arc], forward.first_arc[tail] = forward.first_arc[tail], arc
            backward.next_arc[arc], backward.first_arc[head] = backward.first_arc[head], arc
