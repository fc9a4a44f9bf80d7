"""Numbered events, resuming, heartbeats, and watchers who do not keep up."""

import itertools
from contextlib import closing

from grpc import StatusCode

from fairline_coordinator.service.jobs.journal import Journal, state_event
from fairline_coordinator.service.limits import Limits
from fairline_coordinator.service.storage.database import Database
from fairline_coordinator.service.storage.store import Store
from fairline_proto.v1 import fairline_pb2 as pb
from tests.service.calls import refusal, violated_fields
from tests.service.servers import Threads, serving
from tests.workers.pool_tasks import wait_until


def watchers(server) -> float:
    return server.metrics.registry.get_sample_value("fairline_watchers")


def test_a_watch_resumes_from_any_number(server):
    job_id = server.caller.submit()
    events = server.caller.history(job_id)
    assert {event.WhichOneof("kind") for event in events} == {"state_change", "progress", "incumbent"}
    for after in range(len(events) + 1):
        assert server.caller.history(job_id, after) == events[after:]
    for after in (-1, len(events) + 1):
        assert violated_fields(refusal(server.caller.history, job_id, after)) == ["after"]


def test_a_quiet_job_sends_heartbeats(tmp_path):
    with serving(tmp_path, running_jobs=0, heartbeat_seconds=0.01) as server:
        responses = itertools.islice(server.caller.watch(server.caller.submit(), after=1), 3)
        assert [response.WhichOneof("kind") for response in responses] == ["event", "heartbeat", "heartbeat"]


def test_a_hundred_watchers_who_read_nothing_until_the_end_miss_nothing(tmp_path):
    threads = Threads(present=False)
    with serving(tmp_path, threads) as server:
        job_id = server.caller.submit()
        streams = [server.caller.events(job_id) for _ in range(100)]
        wait_until(lambda: watchers(server) == 100)
        threads.present.set()
        events = server.caller.history(job_id)
        assert events[-1].state_change.state == pb.JOB_STATE_SUCCEEDED
        assert all(list(stream) == events for stream in streams)


def test_a_watcher_stalled_behind_more_than_any_buffer_holds_up_nothing(tmp_path):
    with serving(tmp_path, running_jobs=0) as server:
        job_id = server.caller.submit()
    with closing(Database(tmp_path)) as database:
        store = Store(database)
        journal = Journal(store, store.unfinished()[0], lambda _: None)
        journal.write([state_event(pb.JOB_STATE_QUEUED, "x" * 20_000) for _ in range(1000)])
        assert len(journal.view.recent) < 100
    with serving(tmp_path, threads := Threads(present=False)) as server:
        stalled = server.caller.events(job_id)
        next(stalled)
        threads.present.set()
        wait_until(lambda: server.caller.job(job_id).state == pb.JOB_STATE_SUCCEEDED)
        assert [event.number for event in stalled] == list(range(2, server.caller.job(job_id).last_event + 1))


def test_watchers_are_limited_and_one_that_vanishes_frees_its_place(tmp_path):
    with serving(tmp_path, running_jobs=0, limits=Limits(watchers=1)) as server:
        job_id = server.caller.submit()
        stream = server.caller.watch(job_id)
        next(stream)
        error = refusal(server.caller.history, job_id)
        assert (error.code(), "limit is 1 watchers" in error.details()) == (
            StatusCode.RESOURCE_EXHAUSTED,
            True,
        )
        stream.cancel()
        wait_until(lambda: watchers(server) == 0)
        assert next(server.caller.events(job_id)).number == 1
