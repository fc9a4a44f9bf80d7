"""Every setting with which Ray is started. By default it contacts hosts that the user did not name."""

import logging
import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fairline_workers import jit

EMBEDDED = "local"
ROUTE_VARIABLE = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"

_OBJECT_STORE_BYTES = 200 * 2**20  # Ray would take 30% of the machine. It spills to disk when this is full.
_DIRECT_BYTES = 64 * 2**20


@dataclass(frozen=True)
class Embedded:
    """A Ray of our own, with its HOME, sockets and logs in `folder`."""

    folder: Path
    cpus: int


@dataclass(frozen=True)
class Cluster:
    """A Ray that runs already, and the address by which it reaches this machine."""

    address: str
    own_ip: str


@dataclass(frozen=True)
class ClusterNode:
    """A head or a worker node that we start, with its HOME, sockets and logs in `folder`."""

    folder: Path
    cpus: int
    own_ip: str


class Settings(NamedTuple):
    environment: dict[str, str]  # To hold from before `import ray` until Ray has started.
    arguments: dict[str, Any]  # Of `ray.init`, or for a node of `RayParams`.


def ray_settings(target: Embedded | Cluster | ClusterNode) -> Settings:
    """How to start or join Ray safely. For a Ray or a node of our own, this also prepares its folder."""
    environment = {
        # Despite its name: at 1 a process that has no address finds one by a route to public DNS, and an
        # embedded Ray then listens everywhere. A node that is given its address works at 0.
        ROUTE_VARIABLE: "0",
        "RAY_AUTH_MODE": "token",  # An inherited "disabled" would let anyone who reaches a port run code.
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",  # Some heads report once even when disabled.
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # Or `uv run` has it upload the working directory.
        # The object store only delays a batch. And a driver that uses it after its node has died is ended on
        # the spot, before a server can put its jobs back in the queue.
        "RAY_max_direct_call_object_size": str(_DIRECT_BYTES),
        "RAY_task_rpc_inlined_bytes_limit": str(2 * _DIRECT_BYTES),  # A problem and a batch.
    }
    quiet: dict[str, Any] = {"logging_level": logging.CRITICAL, "log_to_driver": False}
    if isinstance(target, Cluster):
        return Settings(environment, quiet | {"address": target.address, "_node_ip_address": target.own_ip})

    # A head that finds no such file in its HOME asks cloud metadata addresses where it is running.
    (target.folder / "ray_bootstrap_config.yaml").write_text("{}\n")
    environment |= {
        "HOME": str(target.folder),
        jit.CACHE_VARIABLE: str(jit.cache_root()),  # Which would otherwise move with HOME.
        "RAY_enable_metrics_collection": "0",
        "RAY_worker_niceness": "0",  # The workers are the search, so other programs must not come first.
        "RAY_task_events_report_interval_ms": "0",
        "RAY_memory_monitor_refresh_ms": "0",  # It would kill workers for memory that other programs hold.
    }
    arguments: dict[str, Any] = {
        "num_cpus": target.cpus,
        "num_gpus": 0,
        "resources": {"TPU": 0},  # On finding a TPU, Ray asks the metadata service about it.
        "include_dashboard": False,
        "object_store_memory": _OBJECT_STORE_BYTES,
    }
    if isinstance(target, ClusterNode):
        return Settings(
            environment, arguments | {"node_ip_address": target.own_ip, "temp_dir": str(target.folder)}
        )

    environment |= {
        "RAY_AUTH_TOKEN": secrets.token_hex(32),  # Other users of the machine can reach loopback too.
        "RAY_gcs_rpc_server_reconnect_timeout_s": "5",  # How long a process waits for a head that has gone.
    }
    # With no address, Ray may join any cluster that it finds.
    return Settings(environment, quiet | arguments | {"address": EMBEDDED, "_temp_dir": str(target.folder)})


def on_ray_start(parameters: Any, _head: bool) -> None:
    """The RAY_START_HOOK of KubeRay's `ray start`, which would look for a route even given an address."""
    from ray._private import services

    if not parameters.node_ip_address:
        raise ValueError("ray start needs --node-ip-address")
    services.node_ip_address_from_perspective = lambda *_: parameters.node_ip_address  # type: ignore[attr-defined]
    os.environ[ROUTE_VARIABLE] = "0"  # Only now, for its children: `ray start` would refuse to join.
    parameters.resources = {"TPU": 0, **(parameters.resources or {})}
