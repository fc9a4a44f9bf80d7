"""How long the two phases of tabu search go on."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TabuParameters:
    """A step is one trip to a worker. A scan looks at every seat against every member."""

    most_step_work: int = 10_000_000  # Moves looked at in one step: about a tenth of a second.

    phase_one_scans: int = 50  # In a step of the search for a legal roster.
    phase_one_gain: float = 0.1  # It has stalled when its best cost falls by less than this share
    quick_patience: int = 2  # over so many steps, where it only starts another method,
    long_patience: int = 10  # or over so many, where tabu search is the method.
    restarts: int = 3  # Fresh starts after it has stalled.

    phase_two_scans: int = 500  # In a step of the search for a fair roster.
    phase_two_gain: float = 0.01  # It has stalled when inequity falls by less than this share
    phase_two_patience: int = 30  # over so many steps.
    phase_two_steps: int = 200  # It ends after so many in any case.
