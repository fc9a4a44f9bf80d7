"""The calls of fairline.v1.RosterService. They run on the event loop, and hand anything slow to a thread."""

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from typing import TypeVar

import grpc

from fairline_coordinator.service import logs
from fairline_coordinator.service.api.admission import Admission, check_roster
from fairline_coordinator.service.api.carrying import carry
from fairline_coordinator.service.api.gate import TENANT
from fairline_coordinator.service.api.paging import list_jobs
from fairline_coordinator.service.api.sizes import check_size
from fairline_coordinator.service.errors import Refusal, draining, invalid_field, no_such_job, over_limit
from fairline_coordinator.service.jobs.changes import Changes, is_set_within
from fairline_coordinator.service.jobs.journal import View, now, state_name
from fairline_coordinator.service.jobs.scheduler import Scheduler
from fairline_coordinator.service.jobs.workforce import Workforce
from fairline_coordinator.service.settings import Settings
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fairline_pb2_grpc import RosterServiceServicer
from fairline_proto.v1.features import FEATURES
from fairline_proto.v1.fields import seconds_from_proto
from fairline_proto.v1.instances import TABLES

Answer = TypeVar("Answer")

_EVENTS_AT_ONCE = 200  # All that a slow watcher holds in memory.
_READERS, _MONTHS_IN_HAND = 2, 64  # Threads that validate months, and calls that may wait for them.
_CANCEL_SECONDS = 10.0


class RosterService(RosterServiceServicer):
    def __init__(
        self, store: Store, scheduler: Scheduler, workforce: Workforce, changes: Changes, settings: Settings
    ) -> None:
        self._store, self._scheduler, self._workforce, self._changes = store, scheduler, workforce, changes
        self._settings, self._limits = settings, settings.limits
        self._admission = Admission(store, scheduler, settings.limits)
        self._readers = ThreadPoolExecutor(_READERS, "fairline-reader")
        self._months_in_hand = 0
        self._version = version("fairline")
        self.watchers: Counter[str] = Counter()
        self.is_draining = False

    def close(self) -> None:
        self._readers.shutdown(cancel_futures=True)

    async def SubmitJob(self, request: pb.SubmitJobRequest, _: object) -> pb.Job:
        if self.is_draining:
            raise draining()
        tenant = TENANT.get()
        asked, most = seconds_from_proto(request.options.time_limit), self._settings.job_seconds
        if most is not None and asked > most:
            message = f"the time limit is too long: the limit is {most:,.10g} seconds (--max-job-seconds)"
            raise over_limit(message)
        job = await self._read_month(request.instance, lambda: self._admission.submit(tenant, request))
        latest = journal.record.job if (journal := self._scheduler.journal(job.id)) else job
        return latest if latest.state == pb.JOB_STATE_QUEUED else job  # By now it says what it waits for.

    async def CheckRoster(self, request: pb.CheckRosterRequest, _: object) -> pb.CheckRosterResponse:
        return await self._read_month(request.instance, lambda: check_roster(request, self._limits))

    async def CarryOver(self, request: pb.CarryOverRequest, _: object) -> pb.CarryOverResponse:
        return await self._read_month(request.instance, lambda: carry(request, self._limits))

    async def GetJob(self, request: pb.GetJobRequest, _: object) -> pb.Job:
        return (await self._view(request.job_id)).record.job

    async def ListJobs(self, request: pb.ListJobsRequest, _: object) -> pb.ListJobsResponse:
        return await asyncio.to_thread(list_jobs, self._store, TENANT.get(), request)

    async def WatchJob(self, request: pb.WatchJobRequest, _: object) -> AsyncIterator[pb.WatchJobResponse]:
        tenant = TENANT.get()
        last_event = (await self._view(request.job_id)).record.job.last_event
        if not 0 <= request.after <= last_event:
            raise invalid_field("after", f"this must be from 0 to {last_event}, the job's latest event")
        if self.watchers[tenant] >= self._limits.watchers:
            raise over_limit(f"too many watches are open: the limit is {self._limits.watchers:,} watchers")
        self.watchers[tenant] += 1
        try:
            with self._changes.following(request.job_id) as changed:
                async for response in self._follow(request.job_id, request.after, changed):
                    yield response
        finally:
            self.watchers[tenant] -= 1

    async def GetResult(self, request: pb.GetResultRequest, _: object) -> pb.GetResultResponse:
        job = (await self._view(request.job_id)).record.job
        if not job.HasField("incumbent"):
            message = f"job {job.id} is {state_name(job.state)} and has no roster"
            raise Refusal(grpc.StatusCode.FAILED_PRECONDITION, message)
        return await asyncio.to_thread(self._result, request)

    async def CancelJob(self, request: pb.CancelJobRequest, _: object) -> pb.Job:
        """Answers once the job's end is on disk, so that no crash can undo it."""
        deadline = time.monotonic() + _CANCEL_SECONDS
        with self._changes.following(request.job_id) as changed:
            while not (record := (await self._view(request.job_id)).record).ended:
                if time.monotonic() > deadline or self._changes.closed:
                    message = f"the job has not stopped yet: {record.job.reason or 'try again'}"
                    raise Refusal(grpc.StatusCode.UNAVAILABLE, message)
                # Asked again each time, in case the job was between the queue and an attempt.
                await asyncio.to_thread(self._scheduler.cancel, request.job_id)
                await is_set_within(changed, 0.25)
                changed.clear()
        return record.job

    async def DeleteJob(self, request: pb.DeleteJobRequest, _: object) -> pb.DeleteJobResponse:
        record = (await self._view(request.job_id)).record
        if not record.ended:
            message = f"job {record.job.id} is {state_name(record.job.state)}: cancel it first"
            raise Refusal(grpc.StatusCode.FAILED_PRECONDITION, message)
        await asyncio.to_thread(self._store.delete, request.job_id)
        logs.info("job deleted", job=request.job_id, tenant=record.tenant)
        return pb.DeleteJobResponse()

    async def DescribeCluster(self, _request: pb.DescribeClusterRequest, _: object) -> pb.Cluster:
        headcount = await asyncio.to_thread(self._workforce.describe)
        states, limits = self._scheduler.states(TENANT.get()), self._limits
        return pb.Cluster(
            version=self._version,
            workers=headcount.workers,
            nodes=headcount.nodes,
            queued_jobs=states[pb.JOB_STATE_QUEUED],
            running_jobs=states[pb.JOB_STATE_RUNNING] + states[pb.JOB_STATE_WAITING],
            limits=pb.Limits(
                max_message_bytes=limits.message_bytes,
                max_pairings=limits.pairings,
                max_crew=limits.crew,
                max_queued_jobs=limits.queued_jobs,
                max_rows={table: limits.rows(table) for table in TABLES},
                max_counts=limits.counts(),
                max_running_jobs=self._scheduler.slots.per_tenant,
                max_job_seconds=self._settings.job_seconds,
            ),
            features=sorted(FEATURES),
        )

    async def _view(self, job_id: str) -> View:
        """The way to every job, and so the place where tenants are kept apart."""
        tenant = TENANT.get()
        if (journal := self._scheduler.journal(job_id)) and journal.tenant == tenant:
            return journal.view
        if record := await asyncio.to_thread(self._store.find, tenant, job_id):
            return View(record)
        raise no_such_job(job_id)

    async def _follow(
        self, job_id: str, sent: int, changed: asyncio.Event
    ) -> AsyncIterator[pb.WatchJobResponse]:
        """Each watcher pulls at its own pace, so nothing is ever queued for one."""
        journal = self._scheduler.journal(job_id)
        while True:
            changed.clear()
            record, recent = journal.view if journal else await self._view(job_id)
            if sent < record.job.last_event:
                if recent and recent[0].number <= sent + 1:
                    events = [event for event in recent if event.number > sent]
                elif not (
                    events := await asyncio.to_thread(self._store.events, job_id, sent, _EVENTS_AT_ONCE)
                ):
                    raise no_such_job(job_id)
                for event in events:
                    yield pb.WatchJobResponse(event=event)
                sent = events[-1].number
            elif record.ended:
                return
            elif self._changes.closed:
                raise draining()
            elif not await is_set_within(changed, self._settings.heartbeat_seconds):
                yield pb.WatchJobResponse(heartbeat=pb.Heartbeat(time=now()))

    def _result(self, request: pb.GetResultRequest) -> pb.GetResultResponse:
        submitted = self._store.request(request.job_id) if request.include_instance else None
        if not (saved := self._store.result(request.job_id)):
            raise no_such_job(request.job_id)
        job, result = saved
        return pb.GetResultResponse(
            job=job, result=result, instance=submitted.instance if submitted else None
        )

    async def _read_month(self, instance: pb.Instance, work: Callable[[], Answer]) -> Answer:
        """On threads of their own, so that large months never hold up a status call."""
        check_size(instance, self._limits)
        if self._months_in_hand >= _MONTHS_IN_HAND:
            message = f"the server is already reading {_MONTHS_IN_HAND} months: try again"
            raise Refusal(grpc.StatusCode.UNAVAILABLE, message)
        self._months_in_hand += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._readers, work)
        finally:
            self._months_in_hand -= 1
