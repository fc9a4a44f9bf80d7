"""`fairline backup` and `fairline restore`."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fairline_coordinator.service.storage.database import FILE_NAME, Database
from fairline_proto.v1 import fairline_pb2 as pb
from tests.fairline.folders import contents, run
from tests.release_1.stored import FIXTURES
from tests.service.calls import WEEK, enters, until
from tests.service.servers import Threads, serving


@pytest.fixture
def data(tmp_path):
    (tmp_path / "data").mkdir()
    return shutil.copy(FIXTURES / FILE_NAME, tmp_path / "data" / FILE_NAME).parent


def test_a_running_servers_jobs_are_restored_and_go_on(tmp_path):
    data, backup, restored = tmp_path / "data", tmp_path / "may?#1.backup", tmp_path / "restored"
    with serving(data, threads := Threads(), running_jobs=1) as server:
        caller = server.caller
        ended = caller.finish(caller.submit(idempotency_key="may")).id
        history, result = caller.history(ended), caller.result(ended)
        threads.present.clear()
        started, queued = caller.submit(), caller.submit()
        until(caller.events(started), enters(pb.JOB_STATE_WAITING))
        assert run("backup", backup, "--data", data).stdout == f"Backed up 3 jobs to {backup}.\n"
    assert run("restore", backup, "--data", restored).stdout == f"Restored 3 jobs to {restored}.\n"
    assert not (backup.stat().st_mode | (restored / FILE_NAME).stat().st_mode) & 0o077
    with serving(restored) as server:
        caller = server.caller
        assert (caller.history(ended), caller.result(ended)) == (history, result)
        assert caller.submit(idempotency_key="may") == ended
        for job_id in (started, queued):
            assert caller.audited_inequity(caller.finish(job_id).id, WEEK) == 0
        assert server.database.rows("PRAGMA auto_vacuum") == [(1,)]
    assert {path.name for path in tmp_path.iterdir()} == {"data", backup.name, "restored"}


def test_a_backup_ends_under_constant_writes_and_holds_one_moment(data, tmp_path):
    done = threading.Event()

    def keep_writing(database):
        while not done.is_set():
            with database.transaction() as writer:
                writer.execute("UPDATE jobs SET errors = errors + 1")
                writer.execute("UPDATE tally SET writes = writes + 1")

    with closing(Database(data)) as database, ThreadPoolExecutor(1) as background:
        with database.transaction() as writer:
            writer.execute("CREATE TABLE ballast AS SELECT zeroblob(20000000)")
            writer.execute("CREATE TABLE tally AS SELECT 0 AS writes")
        writing = background.submit(keep_writing, database)
        try:
            assert run("backup", tmp_path / "backup", "--data", data).exit_code == 0
        finally:
            done.set()
        writing.result()
    run("restore", tmp_path / "backup", "--data", tmp_path / "restored")
    with closing(Database(tmp_path / "restored")) as copy:
        assert copy.rows("SELECT DISTINCT errors FROM jobs") == copy.rows("SELECT writes FROM tally")


def test_neither_command_replaces_or_invents_anything(data, tmp_path):
    backup, new = tmp_path / "backup", tmp_path / "new"
    assert run("backup", backup, "--data", data).exit_code == 0
    before = backup.read_bytes(), contents(data)[FILE_NAME]
    for arguments, complaint in [
        (("backup", backup, "--data", data), "already exists"),
        (("backup", data / FILE_NAME, "--data", data), "already exists"),
        (("backup", new / "backup", "--data", data), "there is no folder"),
        (("backup", new, "--data", tmp_path), "there is no job store"),
        (("restore", backup, "--data", data), "already holds a job store"),
        (("restore", new, "--data", new), "there is no file"),
    ]:
        ran = run(*arguments)
        assert (ran.exit_code, complaint in ran.stderr) == (2, True), ran.stderr
    assert (backup.read_bytes(), contents(data)[FILE_NAME], new.exists()) == (*before, False)
    with closing(Database(data)):
        assert "another server is using" in run("restore", backup, "--data", data).stderr


@pytest.mark.parametrize("length", [0, 3 * 4096])
def test_damage_is_neither_backed_up_nor_restored(data, tmp_path, length):
    store = data / FILE_NAME
    store.write_bytes(store.read_bytes()[:length])
    for arguments in [("backup", tmp_path / "new", "--data", data), ("restore", store, "--data", tmp_path)]:
        ran = run(*arguments)
        assert (ran.exit_code, str(store) in ran.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == [data]
