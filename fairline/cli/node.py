"""`fairline node`: one machine's part in a Ray cluster."""

import subprocess
import threading
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from fairline.cli.exits import ExitCode, fail
from fairline.cli.output import complain, counted
from fairline.cli.signals import abort_on_signal, stop_on_signal

if TYPE_CHECKING:
    from fairline_workers.pools.ray.node import RunningNode

_GLANCE_SECONDS = 0.2


def node(
    command: Annotated[
        list[str] | None,
        typer.Argument(metavar="[-- COMMAND]", help="Run this on the node, and end when it ends."),
    ] = None,
    head: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Be the head, at this address of this machine.")
    ] = None,
    join: Annotated[str | None, typer.Option(metavar="HOST:PORT", help="Join the head there.")] = None,
    cpus: Annotated[
        int | None,
        typer.Option(min=0, help="Room for this many workers.", show_default="0 on a head, else every CPU"),
    ] = None,
    wait: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="How long to wait for the head to appear.")
    ] = 120,
) -> None:
    """Run a Ray node until stopped. The token is in RAY_AUTH_TOKEN or RAY_AUTH_TOKEN_PATH."""
    if bool(head) == bool(join):
        fail("give either --head or --join", ExitCode.BAD_INPUT)

    from fairline_workers.pools.interface import PoolError
    from fairline_workers.pools.ray.node import head_node, worker_node

    stop = threading.Event()
    with abort_on_signal(), ExitStack() as leaving:
        try:
            running = leaving.enter_context(
                worker_node(join, cpus, wait) if join else head_node(head or "", cpus or 0)
            )
        except PoolError as error:
            fail(str(error))
        with stop_on_signal(stop):
            complain(f"Ray node running at {running.ip} with {counted(running.cpus, 'CPU')}.")
            code = _supervise(running, command, stop)
    raise typer.Exit(code)


def _supervise(running: "RunningNode", command: list[str] | None, stop: threading.Event) -> int:
    """Until a signal, or the end of Ray or of the command. The command always gets to finish before Ray."""
    with ExitStack() as leaving:
        child = leaving.enter_context(subprocess.Popen(command)) if command else None
        if child:
            leaving.callback(child.terminate)
        while not stop.wait(_GLANCE_SECONDS) and not (child and child.poll() is not None):
            if ended := running.ended_processes():
                fail(f"Ray's {' and '.join(ended)} ended. A node ends when it has lost its head.")
    code = child.returncode if child else ExitCode.OK
    return code if code >= 0 else 128 - code  # As a shell reports a signal.
