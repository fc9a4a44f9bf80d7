"""What the rounds of one job have in common. Several of its threads may each be running one."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from fairline_workers.pools.batching import Dealer
from fairline_workers.pools.shared.remote import RemoteWorker
from fairline_workers.pools.shared.turns import Account, Turns


@dataclass
class Job:
    turns: Turns[RemoteWorker]
    account: Account[RemoteWorker]
    on_waiting: Callable[[str | None], None]
    shortage: Callable[[], str]  # Why there are no workers. Raises PoolError if there never will be.
    patience: float  # Seconds without any worker before the job fails.
    dealer: Dealer = field(default_factory=Dealer)
    _reason: str | None = None
    _telling: threading.Lock = field(default_factory=threading.Lock)

    def tell_of_waiting(self, working: bool = False) -> None:
        """Call `on_waiting` if there is news. Looking under the lock keeps stale news from coming last."""
        with self._telling:
            reason = None if working or self.turns.counts()[0] else self.shortage()
            if reason != self._reason:
                self._reason = reason
                self.on_waiting(reason)
