"""A month to be rostered."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fairline_model.calendar import Calendar
from fairline_model.records import Activity, Member, Pairing, Pin, Rules
from fairline_model.validation import Fault, find_faults


class InvalidInstance(ValueError):
    """Records that do not make an instance. `faults` lists every reason."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)  # So that it can be pickled.

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Instance:
    """Rules, pairings and crew. Building one checks it, so an Instance is always valid."""

    rules: Rules
    pairings: Sequence[Pairing]
    crew: Sequence[Member]
    activities: Sequence[Activity] = ()
    pins: Sequence[Pin] = ()

    def __post_init__(self) -> None:
        for table in ("pairings", "crew", "activities", "pins"):
            object.__setattr__(self, table, tuple(getattr(self, table)))
        if faults := find_faults(self.rules, self.pairings, self.crew, self.activities, self.pins):
            raise InvalidInstance(faults)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.rules)

    @cached_property
    def bases(self) -> tuple[str, ...]:
        """The bases that have crew, in order of name."""
        return tuple(sorted({member.base for member in self.crew}))
