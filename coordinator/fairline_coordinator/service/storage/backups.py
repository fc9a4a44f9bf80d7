"""Copies of the job store: taken while a server runs, and put back while none does."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fairline_coordinator.service.errors import CannotServe, Misconfigured
from fairline_coordinator.service.storage.database import FILE_NAME, sole_use
from fairline_coordinator.service.storage.drafts import drafting
from fairline_coordinator.service.storage.schema import MIGRATIONS, check_version
from fairline_coordinator.service.storage.soundness import Damaged, check_length, check_store, is_present


def back_up(folder: Path, backup: Path) -> int:
    """Returns the number of jobs in the backup."""
    store = folder / FILE_NAME
    if not is_present(store):
        raise Misconfigured(f"there is no job store in {folder}: give the server's --data folder")
    if is_present(backup):
        raise Misconfigured(f"{backup} already exists: give the name of a new file")
    if not backup.parent.is_dir():
        raise Misconfigured(f"there is no folder {backup.parent}")
    with _explained(f"cannot back up {store} to {backup}"):
        check_length(store)
        return _copy(store, backup)


def restore_backup(backup: Path, folder: Path) -> int:
    """Returns the number of jobs restored. It never replaces a store, as that may hold later jobs."""
    store = folder / FILE_NAME
    if not backup.is_file():
        raise Misconfigured(f"there is no file {backup}")
    with _explained(f"cannot restore {backup} to {folder}"):
        check_store(backup)
        with sole_use(folder):
            if is_present(store):
                raise Misconfigured(
                    f"{folder} already holds a job store: move {FILE_NAME}* out of it, or give a new folder"
                )
            return _copy(backup, store)


def _copy(source: Path, target: Path) -> int:
    """VACUUM INTO reads one snapshot. SQLite's backup API starts over at each write, and may never end."""
    with drafting(target) as draft:
        with closing(sqlite3.connect(f"{source.absolute().as_uri()}?mode=ro", uri=True)) as reader:
            check_version(reader, str(source), MIGRATIONS)
            reader.execute("VACUUM INTO ?", (str(draft.absolute()),))
        try:
            check_store(draft)
        except Damaged as damage:
            raise Damaged(source, damage.fault) from None
        with closing(sqlite3.connect(draft)) as copy:
            return int(copy.execute("SELECT count(*) FROM jobs").fetchone()[0])


@contextmanager
def _explained(failure: str) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise CannotServe(f"{failure}: {getattr(error, 'strerror', None) or error}") from error
