"""fairline serve"""

import math
import sys
import threading
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated, Any

import typer

from fairline import engine
from fairline.cli.exits import ExitCode, fail
from fairline.cli.parameters import Ray, Workers
from fairline.cli.signals import abort_on_signal, exit_on_signal
from fairline_coordinator.service.limits import Limits
from fairline_coordinator.service.settings import USUAL_RUNNING_JOBS, USUAL_SPARE_SLOTS, Settings

_MIB, _DAY_SECONDS = 2**20, 86_400


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter(f"give a number, not {value}")
    return value


def _file(name: str, meaning: str) -> Any:
    return typer.Option(name, metavar="FILE", help=meaning, rich_help_panel="Access")


def _limit(name: str, meaning: str, most: int = 2**31 - 1, least: int = 1) -> Any:
    return typer.Option(name, metavar="N", min=least, max=most, help=meaning, rich_help_panel="Limits")


def _amount(name: str, unit: str, meaning: str) -> Any:
    return typer.Option(name, metavar=unit, min=0, callback=_finite, help=meaning)


def serve(
    data: Annotated[Path, typer.Option("--data", metavar="DIR", help="Folder that holds the jobs.")],
    listen: Annotated[
        str, typer.Option("--listen", metavar="HOST:PORT", help="Where to answer gRPC calls.")
    ] = "127.0.0.1:50051",
    ray: Ray = "local",
    workers: Workers = None,
    metrics: Annotated[
        str | None,
        typer.Option(
            "--metrics", metavar="HOST:PORT", help="Where to answer /metrics, /healthz and /readyz."
        ),
    ] = None,
    keep_days: Annotated[
        float | None, _amount("--keep-days", "DAYS", "Delete jobs this long after they end.")
    ] = None,
    drain_seconds: Annotated[
        float, _amount("--drain-seconds", "SECONDS", "How long SIGTERM lets running jobs go on.")
    ] = 5,
    tls_cert: Annotated[Path | None, _file("--tls-cert", "The server's certificate chain, in PEM.")] = None,
    tls_key: Annotated[Path | None, _file("--tls-key", "The certificate's key, in PEM.")] = None,
    tokens: Annotated[Path | None, _file("--tokens", "A line of TENANT TOKEN for each token.")] = None,
    insecure: Annotated[
        bool,
        typer.Option(
            "--insecure", help="Listen beyond loopback without TLS and tokens.", rich_help_panel="Access"
        ),
    ] = False,
    max_running: Annotated[
        int | None, _limit("--max-running", f"Jobs that run at once, {USUAL_RUNNING_JOBS} by default.")
    ] = None,
    spare_slots: Annotated[
        int | None,
        _limit(
            "--spare-slots",
            "Further jobs that may run, each of a tenant with no other running. "
            f"By default {USUAL_SPARE_SLOTS}, or 0 with --max-running.",
            least=0,
        ),
    ] = None,
    max_tenant_running: Annotated[
        int | None, _limit("--max-tenant-running", "Running jobs of a tenant. By default, as --max-running.")
    ] = None,
    max_job_seconds: Annotated[
        int | None, _limit("--max-job-seconds", "Seconds that a job may run, over all of its attempts.")
    ] = None,
    max_queued: Annotated[int, _limit("--max-queued", "Queued jobs of a tenant.")] = Limits.queued_jobs,
    max_pairings: Annotated[int, _limit("--max-pairings", "Pairings in a month.")] = Limits.pairings,
    max_crew: Annotated[int, _limit("--max-crew", "Crew in a month.")] = Limits.crew,
    max_legs: Annotated[int, _limit("--max-legs", "Legs in a month.")] = Limits.legs,
    max_history: Annotated[int, _limit("--max-history", "Rows of history in a month.")] = Limits.history,
    max_bids: Annotated[int, _limit("--max-bids", "Bids in a month.")] = Limits.bids,
    max_message_mib: Annotated[int, _limit("--max-message-mib", "MiB in a request.", 512)] = (
        Limits.message_bytes // _MIB
    ),
) -> None:
    """Run the gRPC service. Its jobs survive a restart."""
    from fairline_coordinator.service import logs
    from fairline_coordinator.service.address import Address
    from fairline_coordinator.service.api.access import load_access
    from fairline_coordinator.service.api.monitoring import monitoring
    from fairline_coordinator.service.errors import CannotServe, Misconfigured
    from fairline_coordinator.service.metrics import Metrics
    from fairline_coordinator.service.storage.database import Database
    from fairline_workers.pools.interface import PoolError

    limits = Limits(
        message_bytes=max_message_mib * _MIB,
        pairings=max_pairings,
        crew=max_crew,
        legs=max_legs,
        history=max_history,
        bids=max_bids,
        queued_jobs=max_queued,
    )
    keep_seconds = None if keep_days is None else keep_days * _DAY_SECONDS
    settings = Settings(
        limits=limits,
        running_jobs=max_running,
        spare_slots=spare_slots,
        tenant_running_jobs=max_tenant_running,
        job_seconds=max_job_seconds,
        keep_seconds=keep_seconds,
    )
    measures, ready, broken = Metrics(), threading.Event(), threading.Event()
    try:
        with abort_on_signal(), logs.logging_to(sys.stderr), ExitStack() as opened:
            # Whatever may refuse comes before the workers, who take seconds to start.
            address = Address.parse(listen)
            access = load_access(address, tls_cert, tls_key, tokens, insecure)
            if tokens and max_running and spare_slots is None:
                logs.warning("one tenant's jobs can keep another's waiting: give --spare-slots too")
            if metrics:
                bound = opened.enter_context(monitoring(Address.parse(metrics), measures, ready, broken))
                logs.info("monitoring", address=str(bound))
            # After the probes' port is open, as a large store takes a while to check.
            database = opened.enter_context(closing(Database(data)))
            address.check_free()
            logs.info("starting", data=str(data), ray=ray)
            with exit_on_signal(lambda: None):
                engine.load_kernels(lambda _: logs.info("compiling the kernels"))

            from fairline_coordinator.service.process import serve_until_signalled
            from fairline_coordinator.service.server import Server
            from fairline_workers.pools.opening import open_shared_pool

            # Before gRPC starts, because starting Ray forks.
            pool = opened.enter_context(open_shared_pool(workers, ray or "local"))
            serve_until_signalled(
                lambda: Server(database, pool, settings, measures, ready),
                address,
                access,
                drain_seconds,
                pool.failure,
                broken,
            )
    except (CannotServe, PoolError) as error:
        fail(str(error), ExitCode.BAD_INPUT if isinstance(error, Misconfigured) else ExitCode.FAILED)
