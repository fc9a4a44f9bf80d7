"""Prometheus metrics. None names a tenant or a job, as their port has no tokens."""

from collections.abc import Callable, Mapping

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from fairline_coordinator.service.jobs.journal import ENDINGS, state_name
from fairline_proto.v1 import fairline_pb2 as pb

_JOB_BUCKETS = (0.1, 0.5, 1, 5, 15, 30, 60, 120, 300, 900, 3600, 14400)
_SOLVER_PARTS = ("master", "pricing", "aggregation", "tabu")


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._ended = Counter("fairline_jobs_ended", "Jobs that have ended.", ["state"], registry=registry)
        self._queue_seconds = Histogram(
            "fairline_job_queue_seconds", "From submission to start.", buckets=_JOB_BUCKETS, registry=registry
        )
        self._run_seconds = Histogram(
            "fairline_job_run_seconds", "From first start to end.", buckets=_JOB_BUCKETS, registry=registry
        )
        self._solver_seconds = {
            part: Counter(f"fairline_{part}_seconds", f"Searches' time in {part}.", registry=registry)
            for part in _SOLVER_PARTS
        }
        self._calls = Counter(
            "fairline_calls", "Calls that have ended.", ["method", "code"], registry=registry
        )
        self._call_seconds = Histogram("fairline_call_seconds", "Calls' time.", ["method"], registry=registry)
        for state in ENDINGS:
            self._ended.labels(state_name(state))

    def gauge(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        Gauge(f"fairline_{name}", meaning, registry=self.registry).set_function(read)

    def job_ended(self, job: pb.Job) -> None:
        self._ended.labels(state_name(job.state)).inc()
        if job.HasField("start_time"):
            submitted, started, ended = (
                moment.ToNanoseconds() / 1e9 for moment in (job.submit_time, job.start_time, job.end_time)
            )
            self._queue_seconds.observe(started - submitted)
            self._run_seconds.observe(ended - started)

    def add_solver_time(self, statistics: Mapping[str, float | list[int]]) -> None:
        for part, counter in self._solver_seconds.items():
            if isinstance(seconds := statistics.get(f"{part}_seconds"), float):
                counter.inc(seconds)

    def call_ended(self, method: str, code: str, seconds: float) -> None:
        self._calls.labels(method, code).inc()
        self._call_seconds.labels(method).observe(seconds)
