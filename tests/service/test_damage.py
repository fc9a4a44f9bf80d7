"""A damaged store is refused in plain words, and left as it was."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from grpc import StatusCode

from fairline_coordinator.service.errors import CannotServe
from fairline_coordinator.service.storage.database import FILE_NAME, Database
from fairline_coordinator.service.storage.schema import MIGRATIONS
from tests.fairline.folders import run
from tests.release_1.stored import FIXTURES
from tests.service.calls import refusal
from tests.service.servers import serving

PAGE, LOG = 4096, f"{FILE_NAME}-wal"


@pytest.fixture
def store(tmp_path):
    (tmp_path / "data").mkdir()
    return shutil.copy(FIXTURES / FILE_NAME, tmp_path / "data" / FILE_NAME)


@pytest.fixture
def crashed(store, tmp_path):
    """A store as a killed server leaves it, with its last change only in the log."""
    with closing(Database(store.parent)) as database:
        with database.transaction() as writer:
            writer.execute("UPDATE jobs SET errors = 1")
        return shutil.copytree(store.parent, tmp_path / "crashed") / FILE_NAME


def execute(store, statement):
    with closing(sqlite3.connect(store, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def cut(store, length):
    store.write_bytes(store.read_bytes()[:length])


def overwrite_events(store):
    with closing(sqlite3.connect(f"{store.as_uri()}?immutable=1", uri=True)) as database:
        (page,) = database.execute("SELECT rootpage FROM sqlite_master WHERE name = 'events'").fetchone()
    with store.open("r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(b"\xa5" * PAGE)


def kept(store):
    return [path.exists() and path.read_bytes() for path in (store, store.with_name(LOG))]


DAMAGE = {
    "emptied": lambda store: cut(store, 0),
    "cut to a byte": lambda store: cut(store, 1),
    "a page short": lambda store: cut(store, -PAGE),
    "a byte short": lambda store: cut(store, -1),
    "a page overwritten": overwrite_events,
    "a job garbled": lambda store: execute(store, "UPDATE jobs SET job = x'ff'"),
    "a queued month garbled": lambda store: execute(store, "UPDATE submissions SET request = x'ff'"),
    "a table lost": lambda store: execute(store, "DROP TABLE results"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_store_is_refused_and_left_alone(store, damage):
    DAMAGE[damage](store)
    before = kept(store)
    with pytest.raises(CannotServe, match="is damaged, and was left as it is"):
        Database(store.parent)
    assert kept(store) == before


@pytest.mark.parametrize("damage", [DAMAGE["emptied"], overwrite_events, lambda store: store.unlink()])
def test_the_log_of_a_damaged_store_is_left_alone_too(crashed, damage):
    damage(crashed)
    before = kept(crashed)
    with pytest.raises(CannotServe, match="is damaged"):
        Database(crashed.parent)
    assert kept(crashed) == before


def test_a_crash_is_no_damage(crashed):
    with closing(Database(crashed.parent)) as database:
        assert database.rows("SELECT DISTINCT errors FROM jobs") == [(1,)]


def test_a_first_start_that_fails_leaves_no_empty_store(tmp_path):
    with pytest.raises(CannotServe, match="no such table"):
        Database(tmp_path, (*MIGRATIONS, "DELETE FROM missing"))
    assert [path.name for path in tmp_path.iterdir()] == ["server.lock"]


def test_serve_says_what_to_do(store):
    cut(store, 0)
    ran = run("serve", "--data", store.parent, "--listen", "127.0.0.1:0")
    assert ran.exit_code == 1
    assert "the file is empty" in ran.stderr
    assert "fairline restore" in ran.stderr


def test_a_garbled_old_result_is_blamed_on_the_store_and_not_on_the_request(store):
    execute(store, "UPDATE results SET result = x'ff'")
    with serving(store.parent, running_jobs=0) as server:
        error = refusal(server.caller.result, server.caller.page().jobs[-1].id)
    assert (error.code(), "the job store is damaged" in error.details()) == (StatusCode.INTERNAL, True)
