"""Nodes of a Ray cluster on loopback, each a real `fairline node`."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tests.workers.pool_tasks import REPOSITORY

NODE = [sys.executable, "-m", "fairline", "node"]


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        return f"127.0.0.1:{reserved.getsockname()[1]}"


@contextmanager
def running_node(*arguments: str, **environment: str) -> Iterator[subprocess.Popen]:
    path = os.pathsep.join(filter(None, [str(REPOSITORY), os.environ.get("PYTHONPATH")]))
    with subprocess.Popen(
        [*NODE, *arguments],
        env=os.environ | {"PYTHONPATH": path} | environment,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            said = []
            for line in process.stderr:
                said.append(line)
                if "Ray node running" in line:
                    break
            else:
                raise AssertionError("".join(said))
            yield process
        finally:
            process.terminate()
