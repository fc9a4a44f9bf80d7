"""A job's life: the queue, cancelling, waiting, failing, and going on after a restart."""

import threading
import time
from contextlib import closing

import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc

from fairline_coordinator.service.jobs import job_search
from fairline_coordinator.service.jobs.attempt import MAX_ERRORS
from fairline_coordinator.service.jobs.journal import Journal, state_event
from fairline_coordinator.service.jobs.recovery import CRASHES_TO_RUN_ALONE, MAX_CRASHES
from fairline_coordinator.service.limits import Limits
from fairline_coordinator.service.storage.database import Database
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.results import roster_from_proto
from tests.service.calls import WEEK, enters, has_complete_roster, month, refusal, states, until
from tests.service.servers import SHORTAGE, Threads, is_annealing, leaving_at_annealing, serving
from tests.workers.pool_tasks import wait_until


@pytest.fixture
def searches(monkeypatch):
    """The options of each search that is started, and the roster that it resumes from."""
    started, real = [], job_search.MonthSearch

    def spy(instance, options, *arguments, resume):
        started.append((options, resume))
        return real(instance, options, *arguments, resume=resume)

    monkeypatch.setattr(job_search, "MonthSearch", spy)
    return started


def leave_as_a_crash_would(data, job_ids, crashes):
    with closing(Database(data)) as database:
        store = Store(database)
        for record in store.unfinished():
            if record.job.id in job_ids:
                Journal(store, record, lambda _: None).write(
                    [state_event(pb.JOB_STATE_RUNNING)], crashes=crashes
                )


def test_the_queue_is_bounded_and_a_retry_needs_no_room(tmp_path):
    with serving(tmp_path, Threads(present=False), running_jobs=1, limits=Limits(queued_jobs=2)) as server:
        caller = server.caller
        _, queued, _ = (caller.submit(idempotency_key=key) for key in "abc")
        error = refusal(caller.submit)
        assert error.code() == StatusCode.RESOURCE_EXHAUSTED
        assert "the limit is 2 queued jobs" in error.details()
        assert caller.submit(idempotency_key="b") == queued
        assert (caller.cancel(queued).state, caller.job(queued).attempts) == (pb.JOB_STATE_CANCELLED, 0)
        assert caller.job(caller.submit()).state == pb.JOB_STATE_QUEUED


def test_a_job_without_workers_says_why_and_its_time_limit_waits_too(tmp_path):
    threads, options = Threads(present=False), pb.Options(method=pb.METHOD_TABU, time_limit={"seconds": 1})
    with serving(tmp_path, threads) as server:
        caller = server.caller
        job_id = caller.submit(month(), options=options)
        until(caller.events(job_id), enters(pb.JOB_STATE_WAITING))
        assert caller.job(job_id).reason == SHORTAGE
        time.sleep(1)  # At least the whole limit.
        threads.present.set()
        job = caller.finish(job_id)
        assert (job.state, job.attempts, job.reason) == (pb.JOB_STATE_SUCCEEDED, 1, "")
        caller.audited_inequity(job_id, month())
        assert caller.result(job_id).options.time_limit.seconds == 1


def test_cancel_keeps_the_best_roster_and_does_not_wait_for_a_stuck_batch(tmp_path):
    stuck, release = threading.Event(), threading.Event()

    def stick(_problem, tasks):
        if is_annealing(tasks):
            stuck.set()
            release.wait()

    with serving(tmp_path, Threads(before_batch=stick)) as server:
        try:
            job_id = server.caller.submit(month())
            wait_until(stuck.is_set)
            job = server.caller.cancel(job_id)
        finally:
            release.set()
        assert job.state == pb.JOB_STATE_CANCELLED
        assert job.incumbent.inequity == server.caller.audited_inequity(job_id, month())
        assert server.caller.result(job_id).stop_reason == pb.STOP_REASON_INTERRUPTED


def test_a_job_that_keeps_failing_is_given_up_with_its_reason_and_roster_and_alone(tmp_path):
    def fail(problem, tasks):
        if len(problem.member_class) > 2 and is_annealing(tasks):
            raise ZeroDivisionError("as asked")

    with serving(tmp_path, Threads(before_batch=fail)) as server:
        caller = server.caller
        bad, good = caller.submit(month()), caller.submit()
        job = caller.finish(bad)
        assert (job.state, job.attempts) == (pb.JOB_STATE_FAILED, MAX_ERRORS)
        assert "ZeroDivisionError: as asked" in job.reason
        caller.audited_inequity(bad, month())
        assert (caller.finish(good).state, caller.job(good).attempts) == (pb.JOB_STATE_SUCCEEDED, 1)


def test_a_job_goes_on_from_its_saved_roster_with_the_time_that_is_left(tmp_path, searches):
    with serving(tmp_path, leaving_at_annealing()) as server:
        job_id = server.caller.submit(month(), options=pb.Options(time_limit={"seconds": 1000}))
        before = until(server.caller.events(job_id), has_complete_roster)
        wait_until(lambda: server.caller.job(job_id).state == pb.JOB_STATE_WAITING)
    with closing(Database(tmp_path)) as database:
        (record,), (_, saved) = Store(database).unfinished(), Store(database).result(job_id)
    assert (record.job.state, record.crashes) == (pb.JOB_STATE_QUEUED, 0)
    with serving(tmp_path, Threads(present=False)) as server:
        wait_until(lambda: server.caller.job(job_id).state == pb.JOB_STATE_WAITING)
        assert server.caller.cancel(job_id).attempts == 2
        assert server.caller.audited_inequity(job_id, month()) <= saved.audit.equity.inequity
        assert server.caller.history(job_id)[: len(before)] == before
    (first, fresh), (second, resumed) = searches
    assert (fresh, resumed) == (None, roster_from_proto(saved.roster))
    assert second.time_limit < first.time_limit == 1000


def test_jobs_that_saw_several_crashes_run_alone(tmp_path):
    with serving(tmp_path, running_jobs=0) as server:
        job_ids = [server.caller.submit() for _ in range(3)]
    leave_as_a_crash_would(tmp_path, job_ids[:2], CRASHES_TO_RUN_ALONE - 1)
    with serving(tmp_path) as server:
        histories = [server.caller.history(job_id) for job_id in job_ids]
    assert any("will run alone" in event.state_change.reason for event in histories[0])
    starts = [max(e.time.ToNanoseconds() for e in h if enters(pb.JOB_STATE_RUNNING)(e)) for h in histories]
    ends = [history[-1].time.ToNanoseconds() for history in histories]
    cleared = next(event.time.ToNanoseconds() for event in histories[1] if event.HasField("incumbent"))
    assert ends[0] < starts[1] < cleared < starts[2]
    assert {states(history)[-1] for history in histories} == {pb.JOB_STATE_SUCCEEDED}


def test_a_job_that_keeps_killing_the_server_is_failed_and_the_next_one_runs(tmp_path):
    with serving(tmp_path, running_jobs=0) as server:
        killer, bystander = server.caller.submit(), server.caller.submit()
    leave_as_a_crash_would(tmp_path, [killer], MAX_CRASHES - 1)
    with serving(tmp_path) as server:
        assert server.caller.job(killer).state == pb.JOB_STATE_FAILED
        assert f"the server died {MAX_CRASHES} times" in server.caller.job(killer).reason
        assert server.caller.finish(bystander).state == pb.JOB_STATE_SUCCEEDED


def test_draining_refuses_new_jobs_finishes_running_ones_and_keeps_queued_ones(tmp_path):
    with serving(tmp_path, threads := Threads(present=False), running_jobs=1) as server:
        caller, health = server.caller, health_pb2_grpc.HealthStub(server.caller.channel)
        running, queued = caller.submit(), caller.submit()
        drained = server.start_draining()
        wait_until(
            lambda: (
                health.Check(health_pb2.HealthCheckRequest()).status
                == health_pb2.HealthCheckResponse.NOT_SERVING
            )
        )
        assert refusal(caller.submit).code() == StatusCode.UNAVAILABLE
        threads.present.set()
        drained.result()
        assert (caller.job(running).state, caller.job(queued).attempts) == (pb.JOB_STATE_SUCCEEDED, 0)
    with serving(tmp_path) as server:
        assert server.caller.finish(queued).state == pb.JOB_STATE_SUCCEEDED


def test_a_job_may_cap_its_workers(tmp_path):
    widths = set()
    with serving(tmp_path, Threads(before_batch=lambda _, tasks: widths.add(len(tasks)))) as server:
        job_id = server.caller.submit(month(60), max_workers=1)
        assert server.caller.finish(job_id).progress.workers == 1
    assert widths == {1}


def test_ended_jobs_expire_and_others_stay(tmp_path):
    with serving(tmp_path, running_jobs=0, keep_seconds=0) as server:
        caller = server.caller
        queued, ended = caller.submit(WEEK), caller.submit(WEEK)
        assert caller.cancel(ended).state == pb.JOB_STATE_CANCELLED
        wait_until(lambda: [job.id for job in caller.page().jobs] == [queued])
