"""A cancelled job stops computing, and keeps the roster that it saved."""

import threading
from types import SimpleNamespace

import pytest

from fairline_coordinator.service.jobs import job_search
from fairline_coordinator.solver import assembly
from fairline_model.stopping import Stopped, check_stop, stop_when
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_from_proto
from fairline_proto.v1.rows import RowReader
from tests.service.calls import HANG_SECONDS, has_complete_roster, month, request, until
from tests.service.servers import Threads, is_annealing, serving


def test_a_job_cancelled_while_its_month_is_read_goes_no_further():
    store = SimpleNamespace(request=lambda _: request())
    search = job_search.JobSearch(pb.Job(), store, workforce=None, metrics=None)
    search.stop.set()
    search.run()
    assert isinstance(search.error, Stopped)


def test_a_stop_is_noticed_before_all_rows_are_read(monkeypatch):
    message, tables, read = request().instance, [], RowReader.read

    def noting(reader, row, record, table, *rest):
        tables.append(table)
        return read(reader, row, record, table, *rest)

    monkeypatch.setattr(RowReader, "read", noting)
    with stop_when(lambda: "pairings" in tables), pytest.raises(Stopped):
        instance_from_proto(message)
    assert "crew" not in tables


def test_an_audit_that_outlasts_a_cancellation_is_given_up(tmp_path, monkeypatch):
    cancelled, given_up, over = threading.Event(), threading.Event(), threading.Event()

    def endless_audit(*_):
        try:
            while not over.is_set():
                check_stop()
        finally:
            given_up.set()

    monkeypatch.setattr(job_search, "_WINDING_DOWN_SECONDS", 0.3)
    stuck = Threads(before_batch=lambda _, tasks: is_annealing(tasks) and cancelled.wait(HANG_SECONDS))
    with serving(tmp_path, stuck) as server:
        job_id = server.caller.submit(month())
        until(server.caller.events(job_id), has_complete_roster)
        monkeypatch.setattr(assembly, "audit", endless_audit)
        try:
            job = server.caller.cancel(job_id)
            cancelled.set()
            assert given_up.wait(HANG_SECONDS)
        finally:
            over.set()
        result = server.caller.result(job_id)
    assert (job.state, result.status) == (pb.JOB_STATE_CANCELLED, pb.ROSTER_STATUS_COMPLETE)
