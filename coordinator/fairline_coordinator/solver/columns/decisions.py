"""What branching has decided at a node: lines given for good, and seats that must follow one another."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from fairline_coordinator.solver.columns.column import Column
from fairline_workers.pricing.network import NO_SEAT

Pair = tuple[int, int]


@dataclass(frozen=True)
class Decisions:
    fixed: tuple[Column, ...] = ()
    pairs: tuple[Pair, ...] = ()

    def extended(self, fixed: Iterable[Column] = (), pairs: Iterable[Pair] = ()) -> "Decisions":
        return Decisions((*self.fixed, *fixed), (*self.pairs, *pairs))

    @cached_property
    def taken(self) -> frozenset[int]:
        return frozenset(seat for column in self.fixed for seat in column.seats)

    @cached_property
    def _after(self) -> dict[int, int]:
        return dict(self.pairs)

    @cached_property
    def _before(self) -> dict[int, int]:
        return {later: earlier for earlier, later in self.pairs}

    def allow(self, column: Column) -> bool:
        """Whether the column may still be given to a member who has no line yet."""
        return self.taken.isdisjoint(column.seats) and all(
            self._after.get(earlier, later) == later and self._before.get(later, earlier) == earlier
            for earlier, later in pairwise((NO_SEAT, *column.seats, NO_SEAT) if self.pairs else ())
        )
