"""Sharing workers among jobs, with stand-ins for Ray's actors and a clock that the test turns."""

import heapq
import itertools
import pickle
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fairline_workers.pools.interface import Abandoned, PoolError
from fairline_workers.pools.shared.pool import SharedPool
from fairline_workers.pools.shared.remote import WorkerLost
from fairline_workers.pools.shared.turns import HOLD_SECONDS, Turns
from fairline_workers.pools.worker import pack
from tests.workers.pool_tasks import CountSeats, small_problem, wait_until


def simulated_shares(workers, jobs, until):
    """Each job is (start, batches a round, seconds a batch, pause). Gives its mean number of workers."""
    now, events, order, used = 0.0, [], itertools.count(), Counter()
    turns = Turns(lambda: now)
    counted_from = max(start for start, *_ in jobs)

    def at(time, action):
        heapq.heappush(events, (time, next(order), action))

    def begin_round(job, account):
        _, batches, seconds, pause = jobs[job]
        left = [batches]

        def finish(worker):
            used[job] += seconds * (now > counted_from)
            turns.give_back(account, worker)
            at(now + HOLD_SECONDS * 1.01, turns.review)
            left[0] -= 1
            if not left[0]:
                at(now + pause, lambda: begin_round(job, account))

        turns.request(account, batches, lambda worker: at(now + seconds, lambda: finish(worker)))

    for _ in range(workers):
        turns.add(object())
    for job, (start, *_) in enumerate(jobs):
        at(start, lambda job=job: begin_round(job, turns.open_account(threading.Event())))
    while now < until:
        now, _, action = heapq.heappop(events)
        action()
    return [used[job] / (until - counted_from) for job in range(len(jobs))]


@pytest.mark.parametrize(
    ("workers", "jobs", "shares"),
    [
        pytest.param(1, [(0, 1, 0.1, 0.0001), (0, 1, 0.01, 0.0001)], [0.5, 0.5], id="long and short rounds"),
        pytest.param(2, [(0, 8, 0.1, 0.0001), (0, 2, 0.02, 0.0001)], [1, 1], id="wide and narrow rounds"),
        pytest.param(2, [(0, 2, 0.05, 0.0001), (40, 2, 0.05, 0.0001)], [1, 1], id="a late job"),
        pytest.param(4, [(0, 30, 0.05, 0.0001), (0, 1, 0.1, 0.0001)], [3, 1], id="what one cannot use"),
        pytest.param(1, [(0, 1, 0.05, 0.0001), (0, 1, 0.1, 0.9)], [0.9, 0.1], id="a job that pauses"),
    ],
)
def test_jobs_get_equal_worker_time_as_far_as_they_can_use_it(workers, jobs, shares):
    assert simulated_shares(workers, jobs, until=60) == pytest.approx(shares, rel=0.1)


def test_a_stopping_job_goes_first_and_a_doubted_worker_waits_to_be_confirmed():
    turns, stop, granted = Turns(lambda: 0.0), threading.Event(), []
    turns.add("worker")
    turns.doubt_all()
    turns.request(turns.open_account(threading.Event()), 1, lambda _: granted.append("running"))
    turns.request(turns.open_account(stop), 1, lambda _: granted.append("stopping"))
    stop.set()
    assert granted == []
    turns.confirm("worker")
    assert granted == ["stopping"]


class Supply:
    def __init__(self, *workers):
        self.turns, self.nodes, self.wanted, self.failure = Turns(), 1, 0, None
        for worker in workers:
            self.turns.add(worker)

    def want(self, workers):
        self.wanted = workers

    def shortage(self):
        return "none today"


class StandIn:
    """Answers at once, after `losses` false starts."""

    def __init__(self, losses=0):
        self.losses, self.forgotten = losses, []

    def run(self, parcel, batch, on_answer):
        self.losses -= 1
        outcomes = [task.run(pickle.loads(parcel.problem)) for task in pickle.loads(batch)]
        on_answer(WorkerLost("as asked") if self.losses >= 0 else pack(outcomes))

    def forget(self, key):
        self.forgotten.append(key)


class Silent(StandIn):
    def run(self, parcel, batch, on_answer):
        self.answer = on_answer


def run_job(shared, stop=None, on_waiting=lambda _: None, **options):
    with (
        shared.for_job(stop or threading.Event(), on_waiting, **options) as pool,
        pool.share(small_problem(2)) as team,
    ):
        return team.run([CountSeats(label) for label in range(3)])


def test_a_job_without_workers_says_why_and_goes_on_when_one_comes():
    supply, worker, reasons = Supply(), StandIn(), []
    with ThreadPoolExecutor(1) as thread:
        outcomes = thread.submit(run_job, SharedPool(supply), on_waiting=reasons.append)
        wait_until(lambda: reasons)
        supply.turns.add(worker)
    assert outcomes.result() == [(0, 2), (1, 2), (2, 2)]
    assert reasons == ["none today", None]
    assert worker.forgotten == [0]


def test_a_job_with_little_patience_fails_with_the_reason():
    with pytest.raises(PoolError, match="none today"):
        run_job(SharedPool(Supply()), patience=0)


def test_a_stopped_job_still_gets_answers_but_does_not_wait_for_a_silent_worker(monkeypatch):
    stop, silent = threading.Event(), Silent()
    stop.set()
    assert len(run_job(SharedPool(Supply(StandIn())), stop)) == 3

    monkeypatch.setattr("fairline_workers.pools.shared.round._FINISH_SECONDS", 0)
    shared = SharedPool(Supply(silent))
    with pytest.raises(Abandoned):
        run_job(shared, stop)
    assert shared.describe().busy_workers == 1
    silent.answer(pack([]))
    assert shared.describe().busy_workers == 0


def test_a_batch_that_keeps_losing_workers_fails_only_its_own_job():
    shared = SharedPool(Supply(StandIn(losses=5)))
    with pytest.raises(PoolError, match="lost 3 times"):
        run_job(shared)
    assert run_job(shared) == [(0, 2), (1, 2), (2, 2)]


def test_demand_follows_the_sum_over_each_jobs_problems():
    shared = SharedPool(Supply())
    small = small_problem(1)
    large, huge = (small._replace(member_class=np.zeros(size, dtype=int)) for size in (250, 3100))
    with shared.for_job(threading.Event(), print) as pool, pool.share(large):
        with pool.share(small), shared.for_job(threading.Event(), print):
            assert shared.describe().wanted_workers == 3 + 1 + 1
        with pool.share(huge):
            assert shared.describe().wanted_workers == 32
        assert shared.describe().wanted_workers == 3
    assert shared.describe().wanted_workers == 0
