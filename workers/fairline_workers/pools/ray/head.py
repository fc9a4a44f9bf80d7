"""What the driver asks the head, and how it learns that its Ray has gone for good.

Ray's public calls will not do: they have no time limit, and after a restart of the head they abort the
process in C++. These raise.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import ray
from ray.exceptions import AuthenticationError

from fairline_workers.pools.interface import PoolError

_ANSWER_SECONDS = 5.0
_GLANCE_SECONDS = 0.2
_SILENCE_SECONDS = 30.0  # After 60, Ray ends this process without a word.


class Cpus(NamedTuple):
    """Whole ones, as an actor cannot use fractions from several nodes."""

    total: int
    free: int


class Head:
    """One thread asks for CPUs, while another watches."""

    def __init__(self) -> None:
        driver: Any = ray._private.worker.global_worker
        self._client, self._own_node = driver.gcs_client, driver.node
        self._own_node_id = ray.get_runtime_context().get_node_id()
        self._last_answer = time.monotonic()
        self._failed_since_answer = False
        self._loss: str | None = None

    def cpus_by_node(self) -> dict[str, Cpus]:
        """Of the living nodes that have any."""
        try:
            nodes = self._client.get_all_node_info(timeout=_ANSWER_SECONDS)
            usage = self._client.get_all_resource_usage(timeout=_ANSWER_SECONDS).resource_usage_data.batch
        except AuthenticationError as error:  # Only a new head refuses a driver that has joined.
            self._loss = "the Ray head was restarted"
            raise PoolError(self._loss) from error
        except Exception:
            self._failed_since_answer = True
            raise
        self._last_answer, self._failed_since_answer = time.monotonic(), False
        alive = {key.hex(): node for key, node in nodes.items() if node.state == node.ALIVE}
        if self._own_node_id not in alive:
            self._loss = "the Ray node of this process has died"
        free = {node.node_id.hex(): int(node.resources_available.get("CPU", 0)) for node in usage}
        return {
            key: Cpus(total, free.get(key, 0))
            for key, node in alive.items()
            if (total := int(node.resources_total.get("CPU", 0)))
        }

    def watch(self, until: threading.Event, on_loss: Callable[[str], None]) -> None:
        """A driver cannot join again, so only a new process recovers from a loss."""
        while not until.wait(_GLANCE_SECONDS):
            if loss := self._find_loss():
                on_loss(loss)
                return

    def _find_loss(self) -> str | None:
        if ended := [name for name, _ in self._own_node.dead_processes()]:  # Only an embedded Ray has any.
            return f"Ray's {' and '.join(ended)} ended"
        if self._failed_since_answer and time.monotonic() - self._last_answer > _SILENCE_SECONDS:
            return f"the Ray head has not answered for {_SILENCE_SECONDS:.0f} s"
        return self._loss
