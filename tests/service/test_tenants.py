"""What one tenant may take, and what another's job is told while it waits."""

import shutil
import threading
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest
from grpc import StatusCode

from fairline.client import Client
from fairline_coordinator.service.api.access import Access, read_tokens
from fairline_coordinator.service.jobs import attempt
from fairline_coordinator.service.jobs.journal import Journal
from fairline_coordinator.service.jobs.recovery import CRASHES_TO_RUN_ALONE
from fairline_coordinator.service.jobs.slots import (
    BEHIND_OWN_JOBS,
    FOR_A_LONE_JOB,
    NO_FREE_SLOT,
    TO_RUN_ALONE,
)
from fairline_coordinator.service.storage.database import FILE_NAME, Database
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from tests.fairline.folders import run
from tests.release_1.stored import FIXTURES
from tests.service.calls import WEEK, Caller, enters, has_complete_roster, month, refusal, until
from tests.service.servers import Threads, is_annealing, serving
from tests.workers.pool_tasks import wait_until

TOKENS = {tenant: f"{tenant}-0123456789abcdef" for tenant in ("north", "south", "east")}


@pytest.fixture
def access(tmp_path):
    (tmp_path / "tokens").write_text("".join(f"{tenant} {token}\n" for tenant, token in TOKENS.items()))
    return Access(tenants=read_tokens(tmp_path / "tokens"))


def tenants(server):
    return [Caller(server.caller.channel, token) for token in TOKENS.values()]


def started(caller, instance=WEEK):
    job_id = caller.submit(instance)
    assert not caller.job(job_id).reason.startswith("waiting")
    until(caller.events(job_id), enters(pb.JOB_STATE_RUNNING))
    return job_id


@contextmanager
def serving_long_jobs(data, access=None, is_stuck=lambda tasks: True, threads=None, **settings):
    """Any month but WEEK runs until the block ends."""
    release = threading.Event()

    def stick(problem, tasks):
        if len(problem.member_class) > len(WEEK.crew) and is_stuck(tasks):
            release.wait()

    threads = threads or Threads()
    threads.before_batch = stick
    with serving(data, threads, access, **settings) as server:
        try:
            yield server
        finally:
            release.set()


def rewrite_unfinished(data, **counts):
    with closing(Database(data)) as database:
        for record in Store(database).unfinished():
            Journal(Store(database), record, lambda _: None).write([], **counts)


def test_by_default_a_small_job_runs_while_another_tenants_long_ones_fill_every_slot(tmp_path, access):
    with serving_long_jobs(tmp_path, access) as server:
        north, south, _ = tenants(server)
        long_jobs = [started(north, month(60)) for _ in range(4)]
        backlog = north.submit()
        assert south.finish(started(south)).state == pb.JOB_STATE_SUCCEEDED
        assert {(job.state, job.attempts) for job in map(north.job, long_jobs)} == {(pb.JOB_STATE_RUNNING, 1)}
        assert north.job(backlog).state == pb.JOB_STATE_QUEUED


def test_spare_slots_are_few_and_one_to_a_tenant(tmp_path, access):
    with serving(tmp_path, Threads(present=False), access, running_jobs=2, spare_slots=1) as server:
        north, south, east = tenants(server)
        *_, spare = started(north), started(north), started(south)
        second, newcomer = south.submit(), east.submit()
        assert south.job(second).reason == east.job(newcomer).reason == NO_FREE_SLOT
        south.cancel(second)
        south.cancel(spare)
        until(east.events(newcomer), enters(pb.JOB_STATE_RUNNING))
    with serving(tmp_path / "roomy", Threads(present=False), access, running_jobs=2, spare_slots=4) as server:
        north, south, _ = tenants(server)
        started(north), started(north), started(south)
        assert south.job(south.submit()).reason == NO_FREE_SLOT


def test_a_tenant_at_its_limit_is_told_so_and_holds_up_nobody(tmp_path, access):
    with serving(tmp_path, Threads(present=False), access, tenant_running_jobs=1, job_seconds=60) as server:
        north, south, _ = tenants(server)
        first, at_limit = started(north), "waiting for one of your jobs to end: a tenant may run 1 at once"
        with Client(server.address, token=TOKENS["north"]) as client:
            second, third = client.submit(WEEK), client.submit(WEEK)
            assert (client.cluster().max_running_jobs, client.cluster().max_job_seconds) == (1, 60)
        assert (second.reason, third.reason) == (at_limit, BEHIND_OWN_JOBS)
        started(south)
        (tmp_path / "token").write_text(TOKENS["north"])
        connection = ("--server", server.address, "--token-file", tmp_path / "token")
        assert at_limit in run("jobs", *connection).stdout
        north.cancel(first)
        wait_until(lambda: north.job(third.id).reason == at_limit)
        north.cancel(third.id)
        assert f"queued: {at_limit}" in run("watch", third.id, *connection).stderr


def test_a_job_that_runs_alone_holds_others_only_until_it_saves_a_roster(tmp_path, access):
    with serving(tmp_path, access=access, running_jobs=0) as server:
        suspects = [caller.submit(month()) for caller in tenants(server)[:2]]
    rewrite_unfinished(tmp_path, crashes=CRASHES_TO_RUN_ALONE)
    with serving_long_jobs(tmp_path, access, is_annealing, threads := Threads(present=False)) as server:
        north, south, east = tenants(server)
        bystander = east.submit()
        assert (south.job(suspects[1]).reason, east.job(bystander).reason) == (TO_RUN_ALONE, FOR_A_LONE_JOB)
        south.cancel(suspects[1])
        threads.present.set()
        assert east.finish(bystander).state == pb.JOB_STATE_SUCCEEDED
        assert north.job(suspects[0]).state == pb.JOB_STATE_RUNNING


def test_a_job_ends_at_the_servers_limit_with_its_best_roster(tmp_path, monkeypatch):
    with serving_long_jobs(tmp_path, is_stuck=is_annealing, job_seconds=1000) as server:
        caller = server.caller
        error = refusal(caller.submit, options=pb.Options(time_limit={"seconds": 1001}))
        assert (error.code(), "1,000 seconds" in error.details()) == (StatusCode.RESOURCE_EXHAUSTED, True)
        job_id = caller.submit(month())
        until(caller.events(job_id), has_complete_roster)
        now = attempt.time.monotonic
        monkeypatch.setattr(attempt, "time", SimpleNamespace(monotonic=lambda: now() + 1000))
        assert caller.finish(job_id).state == pb.JOB_STATE_SUCCEEDED
        assert caller.result(job_id).stop_reason == pb.STOP_REASON_TIME_LIMIT
        caller.audited_inequity(job_id, month())
        assert (
            "limit of 1,000 s on a job's run time" in run("watch", job_id, "--server", server.address).stderr
        )


def test_a_silent_jobs_run_time_is_saved_and_counts_after_a_restart(tmp_path, monkeypatch):
    monkeypatch.setattr(attempt, "_UNSAVED_RUN_SECONDS", 0.1)
    with serving_long_jobs(tmp_path / "data") as server:
        job_id = started(server.caller, month())
        wait_until(lambda: server.database.rows("SELECT run_ms FROM jobs")[0][0] > 500)
        crashed = shutil.copytree(tmp_path / "data", tmp_path / "crashed")
    with serving(crashed, job_seconds=0.5) as server:
        job = server.caller.finish(job_id)
    assert (job.attempts, "limit of 0.5 s" in job.reason) == (1, True)


def test_a_job_with_no_roster_at_the_limit_fails(tmp_path):
    shutil.copy(FIXTURES / FILE_NAME, tmp_path)
    rewrite_unfinished(tmp_path, run_ms=60_000)
    with serving(tmp_path, job_seconds=60) as server:
        job = server.caller.finish(server.caller.page().jobs[0].id)
    assert (job.state, job.reason.endswith("before it had a roster")) == (pb.JOB_STATE_FAILED, True)


def test_time_without_workers_is_not_run_time(tmp_path, monkeypatch):
    with serving(tmp_path, threads := Threads(present=False), job_seconds=1000) as server:
        job_id = server.caller.submit()
        until(server.caller.events(job_id), enters(pb.JOB_STATE_WAITING))
        now, ticks = attempt.time.monotonic, []
        monkeypatch.setattr(
            attempt, "time", SimpleNamespace(monotonic=lambda: ticks.append(1) or now() + 1000)
        )
        wait_until(lambda: len(ticks) > 2)
        threads.present.set()
        job = server.caller.finish(job_id)
    assert (job.state, job.reason) == (pb.JOB_STATE_SUCCEEDED, "")
