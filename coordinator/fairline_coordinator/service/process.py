"""A server as a whole process: its signals, and an interpreter tuned to answer while it solves."""

import asyncio
import gc
import signal
import sys
import threading
import time
from collections.abc import Callable

from fairline_coordinator.service import logs
from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.access import Access
from fairline_coordinator.service.server import Server
from fairline_workers.pools.interface import PoolError

_SWITCH_SECONDS = 0.0005  # A call takes the GIL many times, and each would wait 5 ms behind a search.
_ECHO_SECONDS = 0.1  # Wrappers such as `timeout` pass one signal on twice.
_GLANCE_SECONDS = 0.1


def serve_until_signalled(
    make_server: Callable[[], Server],
    address: Address,
    access: Access,
    drain_seconds: float,
    failure: Callable[[], str | None],
    broken: threading.Event,
) -> None:
    """SIGTERM or Ctrl-C drains, and a second one cuts the wait for running jobs short.

    Once `failure` gives a reason why there will be no more workers, this sets `broken`, leaves the running
    jobs for the next server at no cost to them, and raises PoolError.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.collect()
    gc.freeze()  # Or every full collection would stop all calls to walk Ray's and Numba's objects.
    asyncio.run(_serve(make_server, address, access, drain_seconds, failure, broken))
    if broken.is_set():
        raise PoolError(f"{failure()}. The jobs are saved, and go on when the server is started again.")
    logs.info("stopped")


async def _serve(
    make_server: Callable[[], Server],
    address: Address,
    access: Access,
    drain_seconds: float,
    failure: Callable[[], str | None],
    broken: threading.Event,
) -> None:
    signalled, hurry = asyncio.Event(), asyncio.Event()
    moments: list[float] = []

    def on_signal() -> None:
        moments.append(time.monotonic())
        (hurry if moments[-1] - moments[0] > _ECHO_SECONDS else signalled).set()

    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, on_signal)
    server = make_server()
    async with server.listening(address, access) as bound:
        logs.info("serving", address=str(bound), tls=bool(access.credentials), tokens=bool(access.tenants))
        while not signalled.is_set():
            if reason := failure():
                broken.set()
                logs.error("the workers are lost for good", reason=reason)
                return
            await asyncio.sleep(_GLANCE_SECONDS)
        await server.drain(drain_seconds, hurry)
