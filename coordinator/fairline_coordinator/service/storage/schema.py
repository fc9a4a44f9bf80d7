"""The tables of the job store, and the steps that bring an older store up to date."""

import sqlite3
from collections.abc import Sequence

from fairline_coordinator.service.errors import CannotServe

APPLICATION_ID = 0x464C4E45  # "FLNE", which tells our file from another program's.

# Step n takes a store from version n to n + 1. Add steps, and never edit one that has been released.
# Columns are for finding rows, and for what clients do not see. All else is whole fairline.v1 messages, so a
# new field needs no step.
MIGRATIONS = (
    """
    CREATE TABLE jobs (
        id TEXT PRIMARY KEY,
        tenant TEXT NOT NULL,
        idempotency_key TEXT,
        fingerprint BLOB NOT NULL,
        submitted_ns INTEGER NOT NULL,
        ended_ns INTEGER,
        crashes INTEGER NOT NULL DEFAULT 0,
        errors INTEGER NOT NULL DEFAULT 0,
        job BLOB NOT NULL,
        UNIQUE (tenant, idempotency_key)
    );
    CREATE INDEX jobs_by_tenant ON jobs (tenant, submitted_ns, id);
    CREATE INDEX jobs_by_end ON jobs (ended_ns);
    CREATE TABLE submissions (
        job_id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
        request BLOB NOT NULL
    );
    CREATE TABLE results (
        job_id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
        result BLOB NOT NULL
    );
    CREATE TABLE events (
        job_id TEXT NOT NULL REFERENCES jobs ON DELETE CASCADE,
        number INTEGER NOT NULL,
        event BLOB NOT NULL,
        PRIMARY KEY (job_id, number)
    ) WITHOUT ROWID;
    """,
    "ALTER TABLE jobs ADD COLUMN run_ms INTEGER NOT NULL DEFAULT 0",
)


def check_version(database: sqlite3.Connection, name: str, migrations: Sequence[str]) -> int:
    """Changes nothing, so a store that is refused is left as it was."""
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    if application != APPLICATION_ID and database.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise CannotServe(f"{name} is not a Fairline job store")
    if version > len(migrations):
        raise CannotServe(
            f"{name} has schema version {version}, and this Fairline reads up to version {len(migrations)}: "
            "upgrade Fairline, or use another --data folder"
        )
    return int(version)


def migrate(database: sqlite3.Connection, version: int, migrations: Sequence[str]) -> None:
    """Each step is a transaction, so a crash leaves the store at one version or the next."""
    for reached, step in enumerate(migrations[version:], version + 1):
        with database:
            database.executescript(
                f"BEGIN; {step}; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {reached};"
            )
