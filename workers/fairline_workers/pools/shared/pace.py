"""When a batch is late, going by how long its team's batches have taken."""

from collections import deque

_LEAST_SECONDS = 3.0
_TIMES_THE_LONGEST = 4.0
_REMEMBERED = 256


class Pace:
    def __init__(self) -> None:
        self._seconds: deque[float] = deque([0.0], maxlen=_REMEMBERED)

    def note(self, seconds: float) -> None:
        self._seconds.append(seconds)

    def allowance(self) -> float:
        return max(_LEAST_SECONDS, _TIMES_THE_LONGEST * max(self._seconds.copy()))
