"""When column generation has gone far enough."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from fairline_coordinator.solver.columns.master import NEGLIGIBLE

# A phase gives way to the next once that many iterations close less than this share of the gap.
_PHASE_PATIENCE, _PHASE_GAIN = 4, 0.25


@dataclass(frozen=True, kw_only=True)
class Ending:
    """The default runs to the end. A gain or a gap within the tolerance counts for nothing."""

    tolerance_share: float = 0.0
    tolerance: float = NEGLIGIBLE
    patience: int | None = None  # Iterations without a gain that end the last phase.
    floor: float = 0.0  # The value need not go below this.
    enough: float = math.inf  # Nor the bound above this.
    exact_finish: bool = True
    until: float = math.inf  # On time.monotonic(). Afterwards any solution without a shortfall will do.

    def within(self, value: float, lower: float) -> bool:
        return value - lower <= self.tolerance + self.tolerance_share * value

    def reached(self, value: float, bound: float) -> bool:
        return self.within(value, max(bound, self.floor)) or time.monotonic() > self.until

    def stalled(self, values: Sequence[float], bound: float, last_phase: bool) -> bool:
        """`values` are the master's, in the order of the iterations."""
        patience = self.patience if last_phase else _PHASE_PATIENCE
        if patience is None or len(values) <= patience:
            return False
        before, now = values[-1 - patience], values[-1]
        gap = before - max(bound, self.floor)
        return self.within(before, now) or (not last_phase and before - now < _PHASE_GAIN * gap)
