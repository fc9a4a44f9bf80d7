"""Lets a caller end long work, such as validation or an audit, that knows nothing of the caller.

The work calls `check_stop` or loops over `watched` rows. A condition holds only in the thread that set it.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

Condition = Callable[[], bool]
_Row = TypeVar("_Row")

_ROWS_BETWEEN_CHECKS = 256
_conditions: ContextVar[tuple[Condition, ...]] = ContextVar("conditions", default=())


class Stopped(Exception):
    """The work was given up, as `stop_when` asked."""


@contextmanager
def stop_when(condition: Condition) -> Iterator[None]:
    """Work inside raises Stopped soon after this condition, or an outer one, holds."""
    token = _conditions.set((*_conditions.get(), condition))
    try:
        yield
    finally:
        _conditions.reset(token)


def check_stop() -> None:
    for condition in _conditions.get():
        if condition():
            raise Stopped


def watched(rows: Iterable[_Row]) -> Iterable[_Row]:
    """For rows that each take little time. It reads a little ahead."""
    return chain.from_iterable(_batches(iter(rows))) if _conditions.get() else rows


def _batches(rows: Iterator[_Row]) -> Iterator[list[_Row]]:
    while batch := list(islice(rows, _ROWS_BETWEEN_CHECKS)):
        check_stop()
        yield batch


def after_working(seconds: float, once: Condition = lambda: True) -> Condition:
    """Holds when this thread has worked so long since `once` first held.

    It counts processor time, so that a busy machine does not cut short what is in truth little work.
    """
    end: float | None = None
    not_before = 0.0  # The thread's clock is slow to read, and runs no faster than the wall's.

    def holds() -> bool:
        nonlocal end, not_before
        if time.monotonic() < not_before or (end is None and not once()):
            return False
        worked = time.thread_time()
        end = worked + seconds if end is None else end
        not_before = time.monotonic() + end - worked
        return worked >= end

    return holds
