"""Jobs, submissions, events and results, as rows."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import DecodeError, Message

from fairline_coordinator.service.storage.database import Database, StoreError
from fairline_proto.v1 import fairline_pb2 as pb

Stored = TypeVar("Stored", bound=Message)

_RECORD = "tenant, job, crashes, errors, run_ms"


@dataclass(frozen=True)
class Record:
    """A job, with what clients do not see. Nobody changes `job` once it is here.

    `crashes` counts the servers that died under it since its roster last improved, `errors` the
    attempts that raised, and `run_ms` the milliseconds that all attempts have run for.
    """

    tenant: str
    job: pb.Job
    crashes: int = 0
    errors: int = 0
    run_ms: int = 0

    @property
    def ended(self) -> bool:
        return self.job.HasField("end_time")


class Submission(NamedTuple):
    """`request` is a serialised SubmitJobRequest, and `fingerprint` its digest."""

    key: str
    fingerprint: bytes
    request: bytes


class Position(NamedTuple):
    """A job's place in a list."""

    submitted_ns: int
    job_id: str


class Store:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, record: Record, submission: Submission, events: Sequence[pb.Event]) -> None:
        job = record.job
        self._database.check_room(len(submission.request))
        with self._database.transaction() as writer:
            writer.execute(
                "INSERT INTO jobs (id, tenant, idempotency_key, fingerprint, submitted_ns, job)"
                " VALUES (?, ?, ?, ?, ?, ?)",
                (
                    job.id,
                    record.tenant,
                    submission.key or None,
                    submission.fingerprint,
                    job.submit_time.ToNanoseconds(),
                    job.SerializeToString(),
                ),
            )
            writer.execute("INSERT INTO submissions VALUES (?, ?)", (job.id, submission.request))
            _append(writer, job.id, events)

    def update(self, record: Record, events: Sequence[pb.Event], result: pb.Result | None) -> None:
        """One transaction, so an event never tells of a roster that was not saved."""
        job = record.job
        ended_ns = job.end_time.ToNanoseconds() if record.ended else None
        with self._database.transaction() as writer:
            writer.execute(
                "UPDATE jobs SET job = ?, ended_ns = ?, crashes = ?, errors = ?, run_ms = ? WHERE id = ?",
                (job.SerializeToString(), ended_ns, record.crashes, record.errors, record.run_ms, job.id),
            )
            _append(writer, job.id, events)
            if result is not None:
                writer.execute("REPLACE INTO results VALUES (?, ?)", (job.id, result.SerializeToString()))

    def delete(self, job_id: str) -> None:
        with self._database.transaction() as writer:
            writer.execute("DELETE FROM jobs WHERE id = ?", (job_id,))

    def find(self, tenant: str, job_id: str) -> Record | None:
        rows = self._database.rows(f"SELECT {_RECORD} FROM jobs WHERE tenant = ? AND id = ?", tenant, job_id)
        return _record(rows[0]) if rows else None

    def find_by_key(self, tenant: str, key: str) -> tuple[pb.Job, bytes] | None:
        """The job, and the fingerprint of its submission."""
        query = "SELECT job, fingerprint FROM jobs WHERE tenant = ? AND idempotency_key = ?"
        rows = self._database.rows(query, tenant, key)
        return (_parsed(pb.Job, rows[0][0]), rows[0][1]) if rows else None

    def page(self, tenant: str, before: Position | None, size: int) -> list[pb.Job]:
        """Newest first."""
        rows = self._database.rows(
            "SELECT job FROM jobs WHERE tenant = ? AND (submitted_ns, id) < (?, ?)"
            " ORDER BY submitted_ns DESC, id DESC LIMIT ?",
            tenant,
            *(before or Position(2**63 - 1, "")),
            size,
        )
        return [_parsed(pb.Job, job) for (job,) in rows]

    def unfinished(self) -> list[Record]:
        query = f"SELECT {_RECORD} FROM jobs WHERE ended_ns IS NULL ORDER BY submitted_ns"
        return list(map(_record, self._database.rows(query)))

    def ended_before(self, moment_ns: int) -> list[str]:
        return [
            found for (found,) in self._database.rows("SELECT id FROM jobs WHERE ended_ns < ?", moment_ns)
        ]

    def events(self, job_id: str, after: int, most: int) -> list[pb.Event]:
        query = "SELECT event FROM events WHERE job_id = ? AND number > ? ORDER BY number LIMIT ?"
        return [_parsed(pb.Event, event) for (event,) in self._database.rows(query, job_id, after, most)]

    def request(self, job_id: str) -> pb.SubmitJobRequest | None:
        rows = self._database.rows("SELECT request FROM submissions WHERE job_id = ?", job_id)
        return _parsed(pb.SubmitJobRequest, rows[0][0]) if rows else None

    def result(self, job_id: str) -> tuple[pb.Job, pb.Result] | None:
        """With the job as it then stood, whose state says whether the result is final."""
        rows = self._database.rows(
            "SELECT job, result FROM jobs JOIN results ON job_id = id WHERE id = ?", job_id
        )
        return (_parsed(pb.Job, rows[0][0]), _parsed(pb.Result, rows[0][1])) if rows else None


def _parsed(kind: type[Stored], content: bytes) -> Stored:
    try:
        return kind.FromString(content)
    except DecodeError as error:  # Which would be taken for a fault in the client's request.
        raise StoreError(f"the job store is damaged: a stored {kind.__name__} cannot be read") from error


def _record(row: Any) -> Record:
    tenant, job, *counts = row
    return Record(tenant, _parsed(pb.Job, job), *counts)


def _append(writer: sqlite3.Connection, job_id: str, events: Sequence[pb.Event]) -> None:
    writer.executemany(
        "INSERT INTO events VALUES (?, ?, ?)",
        [(job_id, event.number, event.SerializeToString()) for event in events],
    )
