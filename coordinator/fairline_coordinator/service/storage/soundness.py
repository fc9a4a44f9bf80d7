"""Whether a file is a whole job store. Nothing here writes to it, so one that is refused can be salvaged."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from google.protobuf.message import DecodeError

from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.storage.schema import MIGRATIONS, check_version
from fairline_proto.v1 import fairline_pb2 as pb

_SMALLEST_PAGE = 512
_SIGNS_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_UNFINISHED = "job_id IN (SELECT id FROM jobs WHERE ended_ns IS NULL)"
# What a server reads unasked. The rest may be gigabytes, and a fault there fails only the call that meets it.
_MESSAGES = (
    (pb.Job, "SELECT id, job FROM jobs"),
    (pb.SubmitJobRequest, f"SELECT job_id, request FROM submissions WHERE {_UNFINISHED}"),
    (pb.Result, f"SELECT job_id, result FROM results WHERE {_UNFINISHED}"),
)


class Damaged(CannotServe):
    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{path} is damaged, and was left as it is: {fault}")
        self.fault = fault


def is_present(path: Path) -> bool:
    """A log without its file, or a link to nowhere, is a store that has been lost rather than a new one."""
    return path.exists() or path.is_symlink() or _has_log(path)


def check_store(path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
    """For a file that no server is using. Raises CannotServe, or SQLite's error if it cannot be read."""
    check_length(path)
    try:
        with closing(
            sqlite3.connect(f"{path.absolute().as_uri()}?{_gentlest_mode(path)}", uri=True)
        ) as store:
            version = check_version(store, str(path), migrations)
            fault = _fault_in_pages(store, path) or (_fault_in_messages(store) if version else None)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF not in _SIGNS_OF_DAMAGE:
            raise
        fault = str(error)
    except UnicodeDecodeError:  # SQLite's complaint quotes the damaged text.
        fault = "its schema cannot be read"
    if fault:
        raise Damaged(path, fault)


def check_length(path: Path) -> None:
    """SQLite would take an empty file for a new database, and delete its log."""
    if not path.exists():
        raise Damaged(path, "the file is missing, though a link to it or its write-ahead log is there")
    if (size := path.stat().st_size) < _SMALLEST_PAGE:
        raise Damaged(path, "the file is too short to be a job store" if size else "the file is empty")


def _has_log(path: Path, suffix: str = "-wal") -> bool:
    log = Path(f"{path.resolve()}{suffix}")
    return log.exists() and log.stat().st_size > 0


def _gentlest_mode(path: Path) -> str:
    """A writer would fold the log into the file as it closed, and a mere reader leaves files behind."""
    if _has_log(
        path, "-journal"
    ):  # A crash in the switch to a write-ahead log, which only a writer can undo.
        return "mode=rw"
    return "mode=ro" if _has_log(path) else "immutable=1"


def _fault_in_pages(store: sqlite3.Connection, path: Path) -> str | None:
    (page_size,) = store.execute("PRAGMA page_size").fetchone()
    if path.stat().st_size % page_size and not _has_log(path):  # SQLite would read zeros for what is lost.
        return "the file is cut short"
    (verdict,) = store.execute("PRAGMA integrity_check(1)").fetchone()
    return None if verdict == "ok" else str(verdict).splitlines()[-1]


def _fault_in_messages(store: sqlite3.Connection) -> str | None:
    for kind, query in _MESSAGES:
        for job_id, content in store.execute(query):
            try:
                kind.FromString(content)
            except (DecodeError, TypeError):
                return f"a record of job {job_id!r} cannot be read"
    return None
