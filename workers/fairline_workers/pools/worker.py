"""The worker behind both pools. It holds nothing that cannot be sent again."""

import pickle
from collections.abc import Sequence

from fairline_workers.pools.interface import Outcome, Task
from fairline_workers.problem.arrays import Problem


def pack(value: object) -> bytes:
    """How problems, tasks and outcomes travel between processes.

    Arrays that Ray itself unpacks are read-only, and Numba would compile every kernel again for them.
    """
    return pickle.dumps(value, protocol=4)  # Protocol 5 would keep a read-only array read-only.


class Worker:
    def __init__(self) -> None:
        self._problems: dict[int, Problem] = {}

    def load(self, key: int, problem: Problem) -> None:
        self._problems[key] = problem

    def forget(self, key: int) -> None:
        self._problems.pop(key, None)

    def run(self, key: int, batch: Sequence[Task[Outcome]]) -> list[Outcome]:
        return [task.run(self._problems[key]) for task in batch]
