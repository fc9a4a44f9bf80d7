"""A node of a Ray cluster, started as `ray start` would but with the safe settings."""

import os
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.ray.folder import private_folder
from fairline_workers.pools.ray.session import adjusted_internals, reach, split_address, temporary_environment
from fairline_workers.pools.ray.settings import ClusterNode, ray_settings
from fairline_workers.pools.threads import usable_cores

_RETRY_SECONDS = 0.5


@dataclass(frozen=True)
class RunningNode:
    ip: str
    cpus: int
    ended_processes: Callable[[], list[str]]  # Their names. The node is of no use without any one of them.


@contextmanager
def head_node(address: str, cpus: int) -> Iterator[RunningNode]:
    """`address` is this machine's HOST:PORT as the other nodes will reach it. Raises PoolError."""
    _require_token()
    host, port = split_address(address)
    try:
        ip = socket.gethostbyname(host)
        if ip_address(ip).is_unspecified:
            raise PoolError(f"a Ray head needs an address that other nodes can reach, not {host}")
        socket.create_server((ip, port)).close()  # Ray would take a minute to find that it cannot.
    except (OSError, UnicodeError) as error:
        raise PoolError(f"a Ray head cannot listen at {address}: {error}") from error
    with _node(ip, cpus, head=True, gcs_server_port=port) as node:
        yield node


@contextmanager
def worker_node(head: str, cpus: int | None, patience: float) -> Iterator[RunningNode]:
    """Waits `patience` seconds for the head to appear. Without `cpus`, it takes all. Raises PoolError."""
    _require_token()
    split_address(head)
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        with suppress(PoolError):
            reach(head)
            break
        time.sleep(_RETRY_SECONDS)
    with _node(
        reach(head).own_ip, usable_cores() if cpus is None else cpus, head=False, gcs_address=head
    ) as node:
        yield node


def _require_token() -> None:
    token, path = os.environ.get("RAY_AUTH_TOKEN", ""), os.environ.get("RAY_AUTH_TOKEN_PATH")
    if path and not token:
        try:
            token = Path(path).read_text(errors="replace")
        except OSError as error:
            raise PoolError(f"cannot read the cluster's token: {error}") from error
    if not token.strip():
        raise PoolError("a node needs the cluster's token, in RAY_AUTH_TOKEN or the file RAY_AUTH_TOKEN_PATH")


@contextmanager
def _node(ip: str, cpus: int, head: bool, **place: Any) -> Iterator[RunningNode]:
    with private_folder() as folder, ExitStack() as leaving:
        target = ClusterNode(folder.path, cpus, ip)
        settings = ray_settings(target)
        with temporary_environment(settings.environment):
            from ray._private.node import Node
            from ray._private.parameter import RayParams

            from fairline_workers.pools.ray.processes import end_processes, processes_in

            leaving.callback(lambda: end_processes(processes_in(folder.path)))
            try:
                with adjusted_internals(target):
                    node: Any = Node(RayParams(**settings.arguments, **place), head, shutdown_at_exit=False)
            except Exception as error:
                raise PoolError(f"could not start a Ray node: {error}") from error
        processes = processes_in(folder.path)
        folder.end_with_driver(process.pid for process in processes)
        leaving.callback(end_processes, processes)
        # Gracefully, so that the head hears of it now rather than when its health checks fail.
        leaving.callback(node.kill_all_processes, check_alive=False, allow_graceful=True)
        yield RunningNode(ip, cpus, lambda: [name for name, _ in node.dead_processes()])
