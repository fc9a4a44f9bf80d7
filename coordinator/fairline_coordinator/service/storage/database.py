"""The SQLite file in the data folder: one server at a time, and commits that outlive a crash."""

import errno
import fcntl
import shutil
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.storage.drafts import drafting
from fairline_coordinator.service.storage.schema import MIGRATIONS, check_version, migrate
from fairline_coordinator.service.storage.soundness import Damaged, check_store, is_present

FILE_NAME = "jobs.sqlite3"
DISK_FULL = "the server's disk is full: delete old jobs, or make room for its data folder"

_REMEDY = f"Move {FILE_NAME}* out of the folder. Then run `fairline restore`, or start again with no jobs."
_RESERVE_BYTES, _RESERVE_SHARE = 64 * 2**20, 0.1
_SHRINKING = "auto_vacuum = FULL"  # Deleting a job gives its space back. It must come before any table.
_WRITER_PRAGMAS = (
    _SHRINKING,
    "journal_mode = WAL",
    "journal_size_limit = 4194304",
    "synchronous = FULL",
    "foreign_keys = ON",
)


class StoreError(RuntimeError):
    """The store could not be read or written. Nothing was changed."""


class DiskFull(StoreError):
    def __init__(self) -> None:
        super().__init__(DISK_FULL)


class Database:
    """Any thread may use it. Reads have their own connection, so they never wait for the disk to sync."""

    def __init__(self, folder: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self._folder, path = folder, folder / FILE_NAME
        self._writing, self._reading = threading.Lock(), threading.Lock()
        with ExitStack() as opened:
            try:
                opened.enter_context(sole_use(folder))
                with _translated():
                    if is_present(path):
                        check_store(path, migrations)
                    else:  # Made aside, so that no crash leaves an empty file, and one always means damage.
                        with drafting(path) as draft, _connect(draft) as new:
                            new.execute(f"PRAGMA {_SHRINKING}")
                            migrate(new, 0, migrations)
                    self._writer = opened.enter_context(_connect(path))
                    version = check_version(self._writer, str(path), migrations)
                    for pragma in _WRITER_PRAGMAS:
                        self._writer.execute(f"PRAGMA {pragma}")
                    migrate(self._writer, version, migrations)
                    self._reader = opened.enter_context(_connect(path))
            except Damaged as damage:
                raise CannotServe(f"{damage}\n{_REMEDY}") from damage
            except (OSError, StoreError) as error:
                cause = DISK_FULL if getattr(error, "errno", None) == errno.ENOSPC else error
                raise CannotServe(f"cannot open {path}: {cause}") from error
            self._opened = opened.pop_all()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self._writing, _translated(), self._writer:
            self._writer.execute("BEGIN IMMEDIATE")
            yield self._writer

    def rows(self, query: str, *parameters: object) -> list[Any]:
        with self._reading, _translated():
            return self._reader.execute(query, parameters).fetchall()

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._folder).free

    def check_room(self, size: int) -> None:
        """Keep the last of the disk for jobs that were accepted, and for deleting, which writes too."""
        disk = shutil.disk_usage(self._folder)
        if disk.free - 2 * size < min(_RESERVE_BYTES, _RESERVE_SHARE * disk.total):  # The log, then the file.
            raise DiskFull

    def close(self) -> None:
        with self._writing, self._reading:
            self._opened.close()


def _connect(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, isolation_level=None, check_same_thread=False))


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """The kernel drops the lock with its process, so a crash leaves nothing to clear up."""
    folder.mkdir(0o700, parents=True, exist_ok=True)
    with (folder / "server.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotServe(f"another server is using the data in {folder}") from None
        yield


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE):
            raise DiskFull from error
        raise StoreError(f"the job store failed: {error}") from error
