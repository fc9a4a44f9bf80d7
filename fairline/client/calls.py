"""The calls of the service, in the model's types."""

import threading
import uuid
import warnings
from collections.abc import Callable, Container, Generator, Iterable, Iterator
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Self, TypeVar

import grpc
from google.protobuf.message import Message

from fairline.client.connection import authorization, open_channel, uses_tls
from fairline.client.decoding import cluster_from_proto, event_from_proto, job_from_proto
from fairline.client.errors import ServiceError, is_passing, service_error
from fairline.client.outage import Outage
from fairline.client.records import Cluster, Event, Job, JobResult, StateChange
from fairline.client.zone_probe import midnights
from fairline.files.errors import InputWarning
from fairline.files.writers.ledger import with_ledger
from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.inversions import Inversion
from fairline_model.options import CHANGE_PRICE, Method, Objective, Options
from fairline_model.progress import Progress
from fairline_model.roster import Roster
from fairline_model.time_zones import DATABASE_VERSION
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.awards import inversion_from_proto
from fairline_proto.v1.fairline_pb2_grpc import RosterServiceStub
from fairline_proto.v1.features import FEATURES, features_used
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from fairline_proto.v1.results import audit_from_proto, result_from_proto
from fairline_proto.v1.rosters import roster_to_proto
from fairline_proto.v1.submissions import submission_to_proto

Request = TypeVar("Request")
Response = TypeVar("Response")

WATCH_PATIENCE = 600.0

_ZONE_OFFSETS = "Instance.zone_offsets"
# A server may lack the offsets, as the client then makes the comparison.
_RULES = frozenset(name for name in FEATURES if name != _ZONE_OFFSETS and not name.startswith("ZoneOffset."))


class Client:
    """A connection to the server at HOST:PORT, which threads may share. Failed calls raise ServiceError.

    The token is `token`, the content of `token_file`, or else $FAIRLINE_TOKEN. TLS is on unless the host is
    loopback and there is no `ca_file`; `tls` overrules that. A call may take `timeout` seconds, and is tried
    again for `patience` seconds while the server is unavailable.
    """

    def __init__(
        self,
        server: str,
        *,
        token: str | None = None,
        token_file: str | PathLike[str] | None = None,
        tls: bool | None = None,
        ca_file: str | PathLike[str] | None = None,
        timeout: float = 60.0,
        patience: float = 5.0,
    ) -> None:
        roots = None if ca_file is None else Path(ca_file)
        self._metadata = authorization(token, None if token_file is None else Path(token_file))
        tls = uses_tls(server, tls, roots)
        self._channel = open_channel(server, tls, roots)
        self._stub = RosterServiceStub(self._channel)
        self._server = f"{server} ({'with' if tls else 'without'} TLS)"
        self._timeout, self._patience = timeout, patience
        self._closed = threading.Event()
        self._has_answered = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Jobs go on without their client."""
        self._closed.set()
        self._channel.close()

    def submit(
        self,
        instance: Instance,
        *,
        method: Method | str = Method.AUTO,
        objective: Objective | str | None = None,
        time_limit: float | None = None,
        seed: int = 0,
        start_from: Roster | None = None,
        change_price: float = CHANGE_PRICE,
        freeze_before: datetime | None = None,
        workers: int | None = None,
        name: str = "",
        idempotency_key: str | None = None,
    ) -> Job:
        """Queue a month. The same submission with the same key gives the first job, not a second."""
        costs = Objective(objective) if objective else None
        options = Options(
            method=Method(method),
            objective=costs,
            time_limit=time_limit,
            seed=seed,
            start_from=start_from,
            change_price=change_price,
            freeze_before=freeze_before,
        )
        key = idempotency_key or uuid.uuid4().hex  # Makes this client's own retries safe.
        request = submission_to_proto(instance, options, workers, name, key)
        if any(features_used(request)):
            features = self.cluster().features
            self._require(request, features, "would ignore")
            self._agree_on_zones(request.instance, features)
        try:
            return job_from_proto(self._call(self._stub.SubmitJob, request))
        except ServiceError as error:
            if error.code != grpc.StatusCode.ALREADY_EXISTS or not request.instance.zone_offsets:
                raise
        request.instance.ClearField("zone_offsets")  # As an older client may have sent it with this key.
        return job_from_proto(self._call(self._stub.SubmitJob, request))

    def job(self, job_id: str) -> Job:
        return job_from_proto(self._call(self._stub.GetJob, pb.GetJobRequest(job_id=job_id)))

    def jobs(self, page_size: int = 0) -> Iterator[Job]:
        """The tenant's jobs, newest first. Pages are fetched as they are needed."""
        request = pb.ListJobsRequest(page_size=page_size)
        while True:
            page = self._call(self._stub.ListJobs, request)
            yield from map(job_from_proto, page.jobs)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def watch(
        self,
        job_id: str,
        *,
        after: int = 0,
        patience: float = WATCH_PATIENCE,
        on_outage: Callable[[ServiceError | None], None] | None = None,
    ) -> Generator[Event, None, None]:
        """Each event numbered above `after`, once and in order, until the job ends.

        If the server goes away, this tries for `patience` seconds to resume. `on_outage` gets the error, and
        then None once the server is back.
        """
        if not self._has_answered:
            self.job(job_id)  # A wrong address is no outage, and should fail soon.
        outage = None
        while True:
            request = pb.WatchJobRequest(job_id=job_id, after=after)
            stream = self._stub.WatchJob(request, metadata=self._metadata)
            try:
                for response in stream:
                    if outage and on_outage:
                        on_outage(None)
                    outage = None
                    if response.HasField("event"):
                        event = event_from_proto(response.event)
                        after = event.number
                        yield event
                        if isinstance(event.news, StateChange) and event.news.state.ended:
                            return
                return  # The job had ended by the event `after`.
            except grpc.RpcError as error:
                failure = service_error(error, self._server)
                if not is_passing(error):
                    raise failure from None
            finally:
                stream.cancel()
            if outage is None:
                outage = Outage(patience, self._closed)
                if on_outage:
                    on_outage(failure)
            if not outage.pause():
                raise failure

    def wait(self, job_id: str, *, on_progress: Callable[[Progress], None] | None = None) -> Job:
        """Watch a job to its end, and return it as it ended."""
        for event in self.watch(job_id, after=0 if on_progress else self.job(job_id).last_event):
            if on_progress and isinstance(event.news, Progress):
                on_progress(event.news)
        return self.job(job_id)

    def result(self, job_id: str) -> JobResult:
        """The best roster so far. Until there is one, the error's code is FAILED_PRECONDITION."""
        reply = self._call(self._stub.GetResult, pb.GetResultRequest(job_id=job_id, include_instance=True))
        # An older server stores and returns fields that it does not know, so the month alone proves nothing.
        for submitted in (reply.instance, reply.job.options):
            self._require(submitted, reply.result.features, "made this roster without")
        instance = instance_from_proto(reply.instance)
        return JobResult(
            job_from_proto(reply.job), instance, with_ledger(instance, result_from_proto(reply.result))
        )

    def cancel(self, job_id: str) -> Job:
        """Ask a job to stop and keep its best roster. `wait` returns once it has."""
        return job_from_proto(self._call(self._stub.CancelJob, pb.CancelJobRequest(job_id=job_id)))

    def delete(self, job_id: str) -> None:
        """Remove a job that has ended."""
        self._call(self._stub.DeleteJob, pb.DeleteJobRequest(job_id=job_id))

    def check(self, instance: Instance, roster: Roster) -> Audit:
        """The server's audit of a roster."""
        return audit_from_proto(self._check(instance, roster).audit)

    def inversions(self, instance: Instance, roster: Roster) -> tuple[Inversion, ...]:
        """As `fairline.inversions` gives them, within the server's limits on size and time."""
        return tuple(map(inversion_from_proto, self._check(instance, roster, True).inversions))

    def _check(self, instance: Instance, roster: Roster, inversions: bool = False) -> pb.CheckRosterResponse:
        request = pb.CheckRosterRequest(
            instance=instance_to_proto(instance), roster=roster_to_proto(roster), find_inversions=inversions
        )
        if request.instance.zone_offsets:
            self._agree_on_zones(request.instance, self.cluster().features)
        reply = self._call(self._stub.CheckRoster, request)
        self._require(request, reply.features, "would ignore")
        return reply

    def carry_over(self, instance: Instance, roster: Roster, next_instance: Instance) -> Instance:
        """The next month with its carry-ins, history and ledger, as `fairline.carry_over` gives it."""
        request = pb.CarryOverRequest(
            instance=instance_to_proto(instance),
            roster=roster_to_proto(roster),
            next_instance=instance_to_proto(next_instance),
        )
        # No features are compared: any server that has this call refuses a field that it does not know.
        reply = self._call(self._stub.CarryOver, request)
        for warning in reply.warnings:
            warnings.warn(warning, InputWarning, stacklevel=2)
        return instance_from_proto(reply.next_instance, "next_instance")

    def cluster(self) -> Cluster:
        return cluster_from_proto(self._call(self._stub.DescribeCluster, pb.DescribeClusterRequest()))

    def _require(self, sent: Message, understood: Iterable[str], neglect: str) -> None:
        if ignored := sorted(set(features_used(sent, _RULES.difference(understood)))):
            remedy = "upgrade the server, and send the month again"
            message = f"{self._server} {neglect} {', '.join(ignored)}: {remedy}"
            raise ServiceError(grpc.StatusCode.UNIMPLEMENTED, message)

    def _agree_on_zones(self, month: pb.Instance, features: Container[str]) -> None:
        """A server that cannot compare the month's offsets is asked where its days begin."""
        if _ZONE_OFFSETS in features:
            return
        for name, probe in midnights(month.zone_offsets):
            try:
                self._call(self._stub.CheckRoster, pb.CheckRosterRequest(instance=probe))
            except ServiceError as error:
                if error.code != grpc.StatusCode.INVALID_ARGUMENT:
                    raise
                message = (
                    f"{self._server} would shift this month's times, as its time zone database differs from "
                    f"tzdata {DATABASE_VERSION} on {name}: upgrade the server, or the older database"
                )
                raise ServiceError(grpc.StatusCode.INVALID_ARGUMENT, message) from None
        month.ClearField("zone_offsets")

    def _call(self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request) -> Response:
        outage = Outage(self._patience, self._closed)
        while True:
            try:
                response = method(request, timeout=self._timeout, metadata=self._metadata)
            except grpc.RpcError as error:
                if not (is_passing(error) and outage.pause()):
                    raise service_error(error, self._server) from None
            else:
                self._has_answered = True
                return response
