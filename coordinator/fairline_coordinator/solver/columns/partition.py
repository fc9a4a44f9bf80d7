"""The partition of seats into clusters that one member flies together (thesis, 4.3.2)."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from fairline_workers.pricing.network import NO_SEAT
from fairline_workers.problem.arrays import Ints


class Partition:
    """A cluster is a chain of seats in time order, each linked to the next. Its first seat is its *head*."""

    def __init__(self, seats: int, clusters: Iterable[Sequence[int]] = ()) -> None:
        self.successor = [NO_SEAT] * seats
        self.predecessor = [NO_SEAT] * seats
        for cluster in clusters:
            for earlier, later in pairwise(cluster):
                self.successor[earlier], self.predecessor[later] = later, earlier

    @property
    def has_links(self) -> bool:
        return any(seat != NO_SEAT for seat in self.successor)

    def is_head(self, seat: int) -> bool:
        return self.predecessor[seat] == NO_SEAT

    def head_of_each(self) -> Ints:
        heads = list(range(len(self.predecessor)))
        for seat, earlier in enumerate(self.predecessor):
            if earlier != NO_SEAT:
                heads[seat] = heads[earlier]
        return np.array(heads, np.int64)

    def breaks(self, line: Sequence[int]) -> list[int]:
        """Each seat that the line parts from its predecessor. A compatible line has none."""
        broken = []
        for earlier, later in pairwise((NO_SEAT, *line, NO_SEAT)):
            if earlier != NO_SEAT and self.successor[earlier] not in (NO_SEAT, later):
                broken.append(self.successor[earlier])
            if later != NO_SEAT and self.predecessor[later] not in (NO_SEAT, earlier):
                broken.append(later)
        return broken

    def cut_before(self, seat: int) -> None:
        self.successor[self.predecessor[seat]] = NO_SEAT
        self.predecessor[seat] = NO_SEAT
