"""The plain HTTP port: /metrics, and /healthz and /readyz for probes that cannot speak TLS."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from prometheus_client import make_wsgi_app, start_http_server

from fairline_coordinator.service.address import Address
from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.metrics import Metrics


@contextmanager
def monitoring(
    address: Address, metrics: Metrics, ready: threading.Event, broken: threading.Event
) -> Iterator[Address]:
    """Gives the address with the port that was bound. Both probes fail once `broken` is set."""
    exposition = make_wsgi_app(metrics.registry)

    def answer(request: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if request["PATH_INFO"] == "/metrics":
            return exposition(request, start_response)  # type: ignore[no-any-return]
        healthy = not broken.is_set()
        passed = {"/healthz": healthy, "/readyz": healthy and ready.is_set()}.get(request["PATH_INFO"])
        status = {True: "200 OK", False: "503 Service Unavailable", None: "404 Not Found"}[passed]
        start_response(status, [("Content-Type", "text/plain")])
        return [f"{status}\n".encode()]

    try:
        server, _ = start_http_server(address.port, address.resolved().host, metrics.registry)
    except OSError as error:
        raise CannotServe(f"cannot listen on {address}: {error.strerror}") from error
    server.set_app(answer)
    try:
        yield Address(address.host, server.server_port)
    finally:
        server.shutdown()
        server.server_close()
