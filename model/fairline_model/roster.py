"""Who flies what."""

from collections.abc import Sequence
from typing import NamedTuple


class Assignment(NamedTuple):
    """One seat of a pairing. `crew` is None where nobody has it."""

    pairing: str
    crew: str | None


Roster = Sequence[Assignment]
