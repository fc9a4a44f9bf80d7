"""The data folder: its versions, its lock and a full disk."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from grpc import StatusCode

from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.storage.database import DISK_FULL, FILE_NAME, Database
from fairline_coordinator.service.storage.schema import MIGRATIONS
from fairline_proto.v1 import fairline_pb2 as pb
from tests.service.calls import WEEK, enters, month, refusal, until
from tests.service.servers import Threads, serving
from tests.workers.pool_tasks import wait_until


def execute(data: Path, script: str) -> None:
    with closing(sqlite3.connect(data / FILE_NAME)) as database:
        database.executescript(script)


@pytest.fixture
def version_1(tmp_path):
    execute(tmp_path, Path(__file__).with_name("store_version_1.sql").read_text())
    return tmp_path


def limit_pages(server, pages: int) -> None:
    """SQLite then fails as it does on a full disk. It takes no limit below the file's size."""
    with server.database.transaction() as writer:
        writer.execute(f"PRAGMA max_page_count = {pages}")


def test_a_version_1_store_gives_its_rosters_and_finishes_its_jobs(version_1):
    with serving(version_1) as server:
        caller = server.caller
        unfinished, finished = caller.page().jobs
        assert (unfinished.name, finished.name) == ("unfinished", "finished")
        assert len(caller.history(finished.id)) == finished.last_event
        assert caller.finish(unfinished.id).state == pb.JOB_STATE_SUCCEEDED
        assert caller.audited_inequity(finished.id, WEEK) == caller.audited_inequity(unfinished.id, WEEK) == 0


def test_migrations_run_once_each_and_a_failed_one_changes_nothing(version_1):
    steps = (*MIGRATIONS, "ALTER TABLE jobs ADD COLUMN priority INTEGER DEFAULT 7")
    with pytest.raises(CannotServe, match="no such table"):
        Database(version_1, (*steps, "DELETE FROM jobs; DELETE FROM missing"))
    with closing(Database(version_1, steps)) as database:
        assert database.rows("PRAGMA user_version") == [(len(steps),)]
        assert database.rows("SELECT priority FROM jobs") == [(7,), (7,)]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ("PRAGMA user_version = 99", "has schema version 99, and this Fairline reads up to"),
        ("PRAGMA application_id = 0", "is not a Fairline job store"),
    ],
)
def test_a_newer_or_foreign_store_is_refused_and_left_alone(version_1, change, complaint):
    execute(version_1, change)
    before = (version_1 / FILE_NAME).read_bytes()
    with pytest.raises(CannotServe, match=complaint):
        Database(version_1)
    assert (version_1 / FILE_NAME).read_bytes() == before


def test_a_file_that_is_no_database_is_refused(tmp_path):
    (tmp_path / FILE_NAME).write_text("pairing,crew\n" * 100)
    with pytest.raises(CannotServe, match="not a database"):
        Database(tmp_path)


def test_a_folder_serves_one_server_at_a_time_and_is_private(tmp_path):
    data = tmp_path / "data"
    with closing(Database(data)), pytest.raises(CannotServe, match="another server is using"):
        Database(data)
    Database(data).close()
    assert not (data.stat().st_mode | (data / FILE_NAME).stat().st_mode) & 0o077


def test_a_nearly_full_disk_refuses_new_jobs_and_still_deletes_old_ones(server, monkeypatch):
    job_id = server.caller.finish(server.caller.submit()).id
    nearly_full = shutil.disk_usage(".")._replace(total=2**40, free=2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: nearly_full)
    error = refusal(server.caller.submit)
    assert (error.code(), error.details()) == (StatusCode.RESOURCE_EXHAUSTED, DISK_FULL)
    server.caller.delete(job_id)
    assert not server.caller.page().jobs


def test_on_a_full_disk_a_running_job_says_so_and_loses_nothing(tmp_path):
    with serving(tmp_path, threads := Threads(present=False)) as server:
        caller = server.caller
        job_id = caller.submit(month(), options=pb.Options(method=pb.METHOD_TABU, time_limit={"seconds": 1}))
        until(caller.events(job_id), enters(pb.JOB_STATE_WAITING))
        limit_pages(server, 1)
        assert refusal(caller.submit, month()).details() == DISK_FULL
        threads.present.set()
        wait_until(lambda: caller.job(job_id).reason == DISK_FULL)
        limit_pages(server, 2**30)
        events, job = caller.history(job_id), caller.job(job_id)
        assert [event.number for event in events] == list(range(1, job.last_event + 1))
        assert (job.state, job.reason, len(caller.page().jobs)) == (pb.JOB_STATE_SUCCEEDED, "", 1)
        caller.audited_inequity(job_id, month())
