"""Starting, joining and leaving Ray, so that the calling process is left as it was found."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any
from urllib.parse import urlsplit

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.ray.folder import private_folder
from fairline_workers.pools.ray.settings import EMBEDDED, Cluster, ClusterNode, Embedded, ray_settings
from fairline_workers.pools.threads import usable_cores

_CONNECT_SECONDS = 5.0

# The dashboard, autoscaler and log forwarder slow an embedded start, and `ray.init` cannot omit them.
_UNUSED_SERVICES = ("start_api_server", "start_monitor", "start_log_monitor")


@contextmanager
def ray_session(address: str, workers: int | None) -> Iterator[None]:
    """Have Ray running. An embedded one has a CPU for each worker.

    A Ray that the caller has initialised is used as it is, and left running.
    """
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        _check_same_cluster(address)
        yield
    elif address == EMBEDDED:
        cpus = workers or usable_cores()
        with private_folder() as folder, _connected(Embedded(folder.path, cpus)):
            from fairline_workers.pools.ray.processes import processes_in

            folder.end_with_driver(process.pid for process in processes_in(folder.path))
            yield
    else:
        with _connected(reach(address)):
            yield


@contextmanager
def _connected(target: Embedded | Cluster) -> Iterator[None]:
    settings = ray_settings(target)
    with ExitStack() as leaving:
        with temporary_environment(settings.environment), _sigterm_kept():
            import ray

            leaving.callback(_leave, target)
            try:
                with adjusted_internals(target):
                    ray.init(**settings.arguments)
            except Exception as error:
                action = f"join Ray at {target.address}" if isinstance(target, Cluster) else "start Ray"
                raise PoolError(f"could not {action}: {error}") from error
        yield


def _leave(target: Embedded | Cluster) -> None:
    import ray

    from fairline_workers.pools.ray.processes import end_processes, processes_in

    # Listed first: once Ray has ended their parents, nothing says that the workers are ours.
    processes = processes_in(target.folder) if isinstance(target, Embedded) else []
    try:
        with _sigterm_kept():
            ray.shutdown()
    finally:
        end_processes(processes)
        _forget_token()


def _forget_token() -> None:
    """Ray keeps the first token that it reads, but each cluster has its own."""
    from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

    AuthenticationTokenLoader.instance().reset_cache()


def _reread_auth_mode() -> None:
    """Ray's C++ reads its environment once, which may have been at an earlier `import ray`."""
    from ray import _raylet

    internals: Any = _raylet
    if internals.get_authentication_mode() != internals.AuthenticationMode.TOKEN:
        internals.Config.initialize("")


@contextmanager
def adjusted_internals(target: Embedded | Cluster | ClusterNode) -> Iterator[None]:
    """Skip the unused services, and apply the settings that an earlier `import ray` would have missed."""
    from ray._private import ray_constants, worker
    from ray._private.node import Node

    changes: list[tuple[object, str, object]] = [
        (ray_constants, "ENABLE_RAY_CLUSTER", False),
        (ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False),
        # It would print pages of a dead node's log into ours. The pool reports losses itself.
        (worker, "listen_error_messages", lambda *_: None),
        *((Node, service, lambda *_, **__: None) for service in _UNUSED_SERVICES),
    ]
    if isinstance(target, Cluster):
        # Its port has answered, so 20 tries would only delay the bad news.
        changes.append((ray_constants, "NUM_REDIS_GET_RETRIES", 1))
    _forget_token()
    _reread_auth_mode()
    with ExitStack() as undo:
        for owner, name, value in changes:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


@contextmanager
def temporary_environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set variables for a while. Those that Ray sets meanwhile are undone too."""
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _sigterm_kept() -> Iterator[None]:
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)


def split_address(address: str) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port or "/" in address:
        raise PoolError(f"the address of a Ray head is HOST:PORT, not {address!r}")
    return host, port


def reach(address: str) -> Cluster:
    """Connect once by hand: Ray would retry for minutes, and guess this machine's address."""
    host, port = split_address(address)
    try:
        with socket.create_connection((host, port), _CONNECT_SECONDS) as connection:
            return Cluster(address, connection.getsockname()[0])
    except (OSError, UnicodeError) as error:
        raise PoolError(f"no Ray cluster answers at {address}: {error}") from error


def _check_same_cluster(address: str) -> None:
    import ray

    joined = ray.get_runtime_context().gcs_address
    if address not in (EMBEDDED, joined):
        raise PoolError(f"this process has already joined Ray at {joined}, so it cannot join {address}")
