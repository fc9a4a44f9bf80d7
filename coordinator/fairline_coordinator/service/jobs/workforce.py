"""What the service needs of its workers, whether they are threads or a Ray cluster."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Protocol

from fairline_workers.pools.batching import Batch, Dealer, in_task_order
from fairline_workers.pools.interface import Outcome, Pool, Task, Team
from fairline_workers.pools.slots import Slots
from fairline_workers.problem.arrays import Problem


class Headcount(Protocol):
    @property
    def workers(self) -> int: ...
    @property
    def busy_workers(self) -> int: ...
    @property
    def wanted_workers(self) -> int: ...
    @property
    def nodes(self) -> int: ...


class Workforce(Protocol):
    def for_job(
        self, stop: threading.Event, on_waiting: Callable[[str | None], None]
    ) -> AbstractContextManager[Pool]:
        """A job's fair share. `on_waiting` gets the reason while there are no workers, and then None."""

    def describe(self) -> Headcount: ...


@dataclass(frozen=True)
class _CappedTeam:
    team: Team
    most: int
    slots: Slots
    dealer: Dealer
    senders: ThreadPoolExecutor

    @property
    def workers(self) -> int:
        return min(self.team.workers, self.most)

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        with self.dealer.deal(tasks, self.workers) as batches:
            send_all = map if len(batches) == 1 else self.senders.map
            return in_task_order(list(send_all(self._send, batches)))

    def _send(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        """As one task, which can occupy only one worker however many there are by then."""
        with self.slots:
            return self.team.run([Batch(tasks)])[0]


class CappedPool:
    """Keeps at most `most` workers busy at once, over all of its teams."""

    def __init__(self, pool: Pool, most: int) -> None:
        self._pool, self._most = pool, most
        self._slots, self._dealer = Slots(most), Dealer()

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        with (
            self._pool.share(problem) as team,
            ThreadPoolExecutor(self._most, thread_name_prefix="fairline-sender") as senders,
        ):
            yield _CappedTeam(team, self._most, self._slots, self._dealer, senders)
