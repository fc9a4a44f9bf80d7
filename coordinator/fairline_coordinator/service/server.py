"""Puts the service together, and takes it through its life: start, serve, drain, stop."""

import asyncio
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from fairline_coordinator.service import logs
from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.access import Access
from fairline_coordinator.service.api.gate import Gate
from fairline_coordinator.service.api.reloading import keep_reloading
from fairline_coordinator.service.api.rpcs import RosterService
from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.jobs.changes import Changes
from fairline_coordinator.service.jobs.housekeeping import expire_jobs, release_memory_when_idle
from fairline_coordinator.service.jobs.scheduler import Scheduler
from fairline_coordinator.service.jobs.workforce import Workforce
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.settings import Settings
from fairline_coordinator.service.storage.database import Database, StoreError
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fairline_pb2_grpc import add_RosterServiceServicer_to_server

SERVICE_NAME = pb.DESCRIPTOR.services_by_name["RosterService"].full_name

_LAST_CALLS_SECONDS = 1.0
_TRANSPORT = {
    "grpc.so_reuseport": 0,  # Or two servers would share a port without a word.
    "grpc.keepalive_time_ms": 30_000,  # Finds watchers that have vanished.
    "grpc.keepalive_timeout_ms": 20_000,
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.min_ping_interval_without_data_ms": 5000,
}


class Server:
    """Make and use it on one event loop. `ready` is set for as long as it takes new jobs."""

    def __init__(
        self,
        database: Database,
        workforce: Workforce,
        settings: Settings,
        metrics: Metrics,
        ready: threading.Event,
    ) -> None:
        self._settings, self._metrics, self._ready = settings, metrics, ready
        self._store, self._changes = Store(database), Changes()
        try:
            self._scheduler = Scheduler(self._store, workforce, metrics, settings, self._changes.announce)
        except StoreError as error:
            raise CannotServe(f"cannot take up the unfinished jobs: {error}") from error
        self._service = RosterService(self._store, self._scheduler, workforce, self._changes, settings)
        self._health = health.aio.HealthServicer()
        self._add_gauges(database, workforce)

    @asynccontextmanager
    async def listening(self, address: Address, access: Access) -> AsyncIterator[Address]:
        """Gives the address with the port that was bound. Leaving saves the running jobs for next time."""
        transport = self._transport(access)
        bound = _bind(transport, address, access)
        self._metrics.gauge(
            "reloads_refused",
            "Of the tokens and the certificate, how many are older than their files.",
            lambda: sum(files.is_refused for files in access.watched),
        )
        with closing(self._service):
            await self._health.set(SERVICE_NAME, health_pb2.HealthCheckResponse.SERVING)
            await transport.start()
            chores = [asyncio.create_task(release_memory_when_idle(self._scheduler))]
            for files in access.watched:
                chores.append(asyncio.create_task(keep_reloading(files, self._settings.reload_seconds)))
            if self._settings.keep_seconds is not None:
                chores.append(asyncio.create_task(expire_jobs(self._store, self._settings.keep_seconds)))
            try:
                self._scheduler.open()
                self._ready.set()
                yield bound
            finally:
                await self._refuse_new_work()
                await asyncio.to_thread(self._scheduler.suspend_running_jobs)
                self._changes.close()
                for chore in chores:
                    chore.cancel()
                await transport.stop(_LAST_CALLS_SECONDS)
                await asyncio.to_thread(self._scheduler.wait_for_running_jobs, _LAST_CALLS_SECONDS)

    async def drain(self, seconds: float, hurry: asyncio.Event) -> None:
        """Take no new job, and give the running ones a while to finish. Other calls are still answered."""
        await self._refuse_new_work()
        logs.info("draining", seconds=seconds)
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not hurry.is_set():
            if await asyncio.to_thread(self._scheduler.wait_for_running_jobs, 0.1):
                return

    async def _refuse_new_work(self) -> None:
        self._ready.clear()
        self._service.is_draining = True
        self._scheduler.close()
        await self._health.enter_graceful_shutdown()

    def _transport(self, access: Access) -> grpc.aio.Server:
        options = _TRANSPORT | {"grpc.max_receive_message_length": self._settings.limits.message_bytes}
        transport = grpc.aio.server(interceptors=[Gate(access, self._metrics)], options=list(options.items()))
        add_RosterServiceServicer_to_server(self._service, transport)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, transport)
        names = (SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(names, transport)
        return transport

    def _add_gauges(self, database: Database, workforce: Workforce) -> None:
        gauge, states, headcount = self._metrics.gauge, self._scheduler.states, workforce.describe
        gauge("jobs_queued", "Jobs that wait for their turn.", lambda: states()[pb.JOB_STATE_QUEUED])
        gauge("jobs_waiting", "Jobs that wait for workers.", lambda: states()[pb.JOB_STATE_WAITING])
        gauge("jobs_running", "Jobs that are searching.", lambda: states()[pb.JOB_STATE_RUNNING])
        gauge("watchers", "Open watches.", lambda: self._service.watchers.copy().total())
        gauge("workers", "Workers that are ready.", lambda: headcount().workers)
        gauge("workers_busy", "Workers with a batch in hand.", lambda: headcount().busy_workers)
        gauge("workers_wanted", "Workers that the jobs could use.", lambda: headcount().wanted_workers)
        gauge("nodes", "Live Ray nodes.", lambda: headcount().nodes)
        gauge("data_free_bytes", "Room on the data folder's disk.", database.free_bytes)


def _bind(transport: grpc.aio.Server, address: Address, access: Access) -> Address:
    target = str(address.resolved())
    try:
        if access.credentials:
            return Address(address.host, transport.add_secure_port(target, access.credentials))
        return Address(address.host, transport.add_insecure_port(target))
    except RuntimeError as error:
        raise CannotServe(f"cannot listen on {address}: is another server using it?") from error
