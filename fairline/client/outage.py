"""Waiting for a server to come back."""

import random
import threading
from time import monotonic

_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 1.0


class Outage:
    """Begins when it is made, and is given up after `patience` seconds or once `closed` is set."""

    def __init__(self, patience: float, closed: threading.Event) -> None:
        self._deadline, self._closed, self._pause = monotonic() + patience, closed, _FIRST_PAUSE

    def pause(self) -> bool:
        """Wait before the next try, and say whether there should be one."""
        left = self._deadline - monotonic()
        pause = self._pause * random.uniform(0.5, 1)  # So that clients do not all come back at once.
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return left > 0 and not self._closed.wait(min(pause, left))
