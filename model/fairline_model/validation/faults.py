"""What a fault is, and the checks of single values that all tables share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

MAX_SPAN_DAYS = 63  # The kernels hold a line's worked days in one signed 64-bit word.
MAX_MINUTES = 1_000_000
MAX_AMOUNT = 1_000_000  # Of a planner's own measure in one pairing, above or below 0.
MAX_LIMIT = 1_000_000_000
MAX_CREW_NEEDED = 100
YEARS = range(1900, 3000)


@dataclass(frozen=True)
class Fault:
    """`table` is a field of Instance, and `index` a position in it (None for the rules)."""

    table: str
    index: int | None
    field: str
    cause: str

    def __str__(self) -> str:
        return (
            f"{self.table}: {self.cause}"
            if self.index is None
            else f"{self.table}[{self.index}]: {self.cause}"
        )


def is_whole(value: object, least: int, most: int) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and least <= value <= most


def is_number(value: object, least: float, most: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and least <= value <= most


def is_date(value: object) -> bool:
    return type(value) is date and value.year in YEARS


def id_faults(table: str, ids: Sequence[str]) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(ids):
        if not name:
            yield Fault(table, index, "id", "the id is empty")
        elif name in seen:
            yield Fault(table, index, "id", f"the id {name!r} is repeated")
        seen.add(name)
