"""Random draws that one seed repeats on every platform and Python version."""

from collections.abc import Iterable, Mapping
from random import Random
from typing import TypeVar

T = TypeVar("T")


class PortableRandom:
    """Rests on `Random.random` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, seed: int) -> None:
        self._unit = Random(seed).random

    def between(self, least: int, most: int) -> int:
        return least + int(self._unit() * (most - least + 1))

    def around(self, centre: int, reach: int) -> int:
        """Triangular: likeliest at the centre, and never further from it than `reach`."""
        return centre + self.between(0, reach) - self.between(0, reach)

    def weighted(self, weights: Mapping[T, int]) -> T:
        tickets = [item for item, weight in weights.items() for _ in range(weight)]
        return tickets[self.between(0, len(tickets) - 1)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._unit())
