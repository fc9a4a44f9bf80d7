"""With bids a better roster is often less fair, and the service must still keep it."""

import threading
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest
from grpc import StatusCode

import fairline
from fairline import Award, Bidding, BidOutcome, BidPolicy, Method, Progress, Stage, StopReason
from fairline.client import Client, Incumbent
from fairline_coordinator.service.jobs import attempt, job_search
from fairline_coordinator.service.jobs.resuming import is_setback
from fairline_coordinator.service.limits import Limits
from fairline_coordinator.service.storage.database import Database
from fairline_coordinator.service.storage.store import Record, Store
from fairline_model.awards import bid_figures
from fairline_model.options import Options
from fairline_proto.v1 import fairline_pb2 as pb
from tests.fairline.folders import run
from tests.proto.bidding import EAGER, under
from tests.release_1.stored import old_call
from tests.service.calls import WEEK, refusal, until
from tests.service.servers import serving


def giving_ann(count, limit=None, knows_lines=True, method=Method.AUTO):
    """A result in which Bob has the other pairings. Two each is the fairest."""
    roster = tuple(
        fairline.Assignment(pairing.id, "ann" if index < count else "bob")
        for index, pairing in enumerate(EAGER.pairings)
    )
    audit, scales = fairline.audit(EAGER, roster), [(40, 0), (0, -12)] if knows_lines else [(None, None)] * 2
    awards = tuple(
        Award(crew=line.crew, points=line.points, best_points=best, worst_points=worst)
        for line, (best, worst) in zip(audit.lines, scales, strict=True)
    )
    bids = Bidding(
        policy=BidPolicy.FAIR,
        figures=bid_figures(awards),
        bases={"": bid_figures(awards)},
        awards=awards,
        outcomes=tuple(BidOutcome(earned=line.points) for line in audit.lines),
        inequity_limits={} if limit is None else {"": limit},
    )
    return fairline.Result(
        status=fairline.Status.COMPLETE,
        stop_reason=StopReason.INTERRUPTED,
        roster=roster,
        audit=audit,
        options=Options(method=method),
        seconds=0,
        bids=bids,
    )


class Scripted:
    """Stands in for the solver: it finds one result, and then ends or waits to be stopped."""

    def __init__(self, result, ends, stop, on_progress):
        self._result, self._ends, self._stop, self._on_progress = result, ends, stop, on_progress

    def run(self, _pool):
        figures = {"inequity": self._result.inequity, "points": self._result.bids.figures.points}
        self._on_progress(Progress(stage=Stage.BIDDING, seconds=0, **figures))
        if not self._ends:
            self._stop.wait()
        return replace(self._result, stop_reason=StopReason.TIME_LIMIT) if self._ends else self._result

    def best_result(self):
        return self._result


@pytest.fixture
def finds(monkeypatch):
    def script(result, ends=False):
        monkeypatch.setattr(
            job_search, "MonthSearch", lambda _month, _options, *rest, resume: Scripted(result, ends, *rest)
        )

    return script


def test_a_job_streams_stores_and_lists_the_roster_that_is_best_for_the_bids(server):
    with Client(server.address) as client:
        job = client.submit(under(bid_policy=BidPolicy.TOTAL), time_limit=60)
        news = [event.news for event in client.watch(job.id)]
        result = client.result(job.id).result
    assert [crew for _, crew in result.roster] == ["ann"] * 4
    assert [(each.points, each.best_points, each.worst_points) for each in result.bids.awards] == [
        *((40, 40, 0), (0, 0, -12))
    ]
    for kind in (Progress, Incumbent):
        last = [each for each in news if isinstance(each, kind)][-1]
        assert (last.bid_policy, last.points, last.bid_bound) == (BidPolicy.TOTAL, 40, 40)
    assert "points 40, bound 40" in run("jobs", "--server", server.address).stdout
    assert "points " in run("watch", job.id, "--server", server.address).stderr
    (listed,) = old_call(server.caller.channel, "ListJobs").jobs
    assert (listed.id, listed.incumbent.inequity) == (job.id, result.inequity)


@pytest.mark.parametrize(("later", "kept"), [(2, 3), (4, 4)])
@pytest.mark.parametrize("ends", [True, False])
def test_a_resumed_job_ends_with_the_better_of_its_saved_and_new_rosters(tmp_path, finds, ends, later, kept):
    finds(giving_ann(3))
    with serving(tmp_path) as server:
        job_id = server.caller.submit(EAGER)
        seen = until(server.caller.events(job_id), lambda event: event.HasField("incumbent"))
    finds(giving_ann(later), ends)
    with serving(tmp_path) as server:
        until(server.caller.events(job_id, seen[-1].number), lambda event: event.HasField("progress"))
        if ends:
            server.caller.finish(job_id)
    with closing(Database(tmp_path)) as database:
        job, stored = Store(database).result(job_id)
    expected = giving_ann(kept).bids.figures
    assert (job.attempts, job.incumbent.shortfall) == (2, expected.shortfall)
    assert [seat.crew for seat in stored.roster.assignments].count("ann") == kept
    assert stored.bids.figures.points == expected.points
    assert stored.stop_reason == (pb.STOP_REASON_TIME_LIMIT if ends else pb.STOP_REASON_INTERRUPTED)


@pytest.mark.parametrize("policy", BidPolicy)
def test_a_fairer_roster_that_grants_less_is_a_setback_even_before_its_best_lines_are_known(policy):
    month = under(bid_policy=policy)
    assert is_setback(month, giving_ann(3), giving_ann(2, knows_lines=False))
    assert not is_setback(month, giving_ann(3), giving_ann(4, knows_lines=False))


def test_the_same_roster_is_a_setback_only_without_its_best_lines():
    assert is_setback(EAGER, giving_ann(3), giving_ann(3, knows_lines=False))
    assert not is_setback(EAGER, giving_ann(3), giving_ann(3))


def test_a_stated_limit_on_inequity_comes_before_the_bids():
    saved = giving_ann(3, limit=giving_ann(3).inequity)
    assert not is_setback(under(max_inequity=10), saved, giving_ann(2, limit=10))


def test_a_limit_that_follows_the_fairest_roster_protects_only_a_roster_that_was_held_to_one():
    month, later = under(max_inequity=None), giving_ann(2, limit=30)
    assert is_setback(month, giving_ann(3, limit=giving_ann(3).inequity), later)
    assert not is_setback(month, giving_ann(3), later)


def test_tabu_seeks_only_fairness():
    assert not is_setback(EAGER, giving_ann(3), giving_ann(2, method=Method.TABU))


@pytest.mark.parametrize(("cost", "pause"), [(0.01, 1), (4, 80)])
def test_a_costly_roster_is_saved_less_often(monkeypatch, cost, pause):
    clock = SimpleNamespace(seconds=0.0)
    monkeypatch.setattr(attempt, "time", SimpleNamespace(monotonic=lambda: clock.seconds))
    saves = []

    def snapshot():
        saves.append(clock.seconds)
        clock.seconds += cost
        return giving_ann(3)

    def tick(_seconds):
        clock.seconds += 0.25
        search.improvements += 1
        return len(saves) == 3

    search = SimpleNamespace(
        stop=threading.Event(), finished=SimpleNamespace(wait=tick), news=[], snapshot=snapshot
    )
    search.improvements, search.is_complete = 0, True
    journal = SimpleNamespace(record=Record("north", pb.Job()), write=lambda *_, **__: None)
    attempt.Attempt(journal, search)._follow()
    assert saves[2] - saves[1] == pytest.approx(cost + pause, abs=0.26)


def test_too_many_bids_are_refused(tmp_path):
    with serving(tmp_path, limits=Limits(bids=1)) as server:
        error = refusal(server.caller.submit, EAGER)
    assert error.code() == StatusCode.RESOURCE_EXHAUSTED
    assert "the limit is 1 bids (--max-bids)" in error.details()


def test_jobs_without_bids_are_listed_without_their_column(server):
    server.caller.finish(server.caller.submit(WEEK))
    header = run("jobs", "--server", server.address).stdout.splitlines()[0]
    assert header.split()[-3:] == ["inequity", "name", "reason"]
