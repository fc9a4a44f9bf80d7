"""What a round needs of a worker in another process."""

from collections.abc import Callable
from typing import NamedTuple, Protocol


class WorkerLost(Exception):
    """The process or its node has gone, whether or not the batch was at fault."""


Answer = bytes | BaseException


class Parcel(NamedTuple):
    """A pickled problem, which a worker is sent with its first batch."""

    key: int
    problem: bytes


class RemoteWorker(Protocol):
    def run(self, parcel: Parcel, batch: bytes, on_answer: Callable[[Answer], None]) -> None:
        """Returns at once. `on_answer` is called once, in any thread."""

    def forget(self, key: int) -> None: ...

    def give_up(self) -> None:
        """It seems to hang, so have it replaced. Its batch ends with WorkerLost."""
