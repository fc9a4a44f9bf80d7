"""The tabu search of the thesis, chapter 3. docs/tabu.md says how each part was read."""

from fairline_workers.search.tabu.state import TabuState
from fairline_workers.search.tabu.tasks import (
    Advance,
    OpenUnsoundSeats,
    RandomStart,
    begin_phase_two,
    warm_up_tabu,
)

__all__ = ["Advance", "OpenUnsoundSeats", "RandomStart", "TabuState", "begin_phase_two", "warm_up_tabu"]
