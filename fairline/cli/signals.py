"""What Ctrl-C and SIGTERM do in each phase of a search."""

import math
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import monotonic

from fairline.cli.exits import ABORTED, ExitCode
from fairline.cli.output import complain

# Wrappers such as `timeout` pass one signal on twice.
_ECHO_SECONDS = 0.1


@contextmanager
def _handling(handler: Callable[[int], None]) -> Iterator[None]:
    previous = {
        number: signal.signal(number, lambda number, _: handler(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, action in previous.items():
            signal.signal(number, signal.SIG_DFL if action is None else action)


def exit_on_signal(tidy_up: Callable[[], None]) -> AbstractContextManager[None]:
    """For compiling, where LLVM's callbacks would swallow a KeyboardInterrupt and print its traceback."""

    def handler(_: int) -> None:
        try:
            tidy_up()
            complain(ABORTED)
        finally:
            os._exit(ExitCode.FAILED)

    return _handling(handler)


def abort_on_signal() -> AbstractContextManager[None]:
    """For starting and closing workers, which must be unwound so that no process is left behind."""

    def handler(_: int) -> None:
        raise KeyboardInterrupt

    return _handling(handler)


def stop_on_signal(stop: threading.Event) -> AbstractContextManager[None]:
    """For the search. The first signal asks it to stop, and a later Ctrl-C aborts."""
    first = math.inf

    def handler(number: int) -> None:
        nonlocal first
        if first == math.inf:
            first = monotonic()
            stop.set()
        elif number == signal.SIGINT and monotonic() - first > _ECHO_SECONDS:
            raise KeyboardInterrupt

    return _handling(handler)
