"""What the service needs of its workers, whether they are threads or a Ray cluster."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Protocol

from fairline_workers.pools.interface import Outcome, Pool, Task, Team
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

    @property
    def workers(self) -> int:
        return min(self.team.workers, self.most)

    def run(self, tasks: Sequence[Task[Outcome]]) -> list[Outcome]:
        step = self.most if self.team.workers > self.most else max(len(tasks), 1)
        batches = [self.team.run(tasks[first : first + step]) for first in range(0, len(tasks), step)]
        return [outcome for batch in batches for outcome in batch]


@dataclass(frozen=True)
class CappedPool:
    """Keeps at most `most` workers busy at once."""

    pool: Pool
    most: int

    @contextmanager
    def share(self, problem: Problem) -> Iterator[Team]:
        with self.pool.share(problem) as team:
            yield _CappedTeam(team, self.most)
