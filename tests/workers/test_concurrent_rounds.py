"""Several threads of one job run rounds at once, each on a team of its own."""

import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

import pytest

from fairline_coordinator.service.jobs.workforce import CappedPool
from fairline_workers.pools.batching import Dealer, in_task_order
from fairline_workers.pools.shared.pool import SharedPool
from fairline_workers.pools.slots import Slots
from fairline_workers.pools.threads import ThreadPool
from tests.workers.pool_tasks import CountSeats, small_problem, wait_until
from tests.workers.test_shared_pool import Silent, StandIn, Supply


@dataclass
class Gauge:
    """A task that notes how many run at once. None ends until `expected` have been seen together."""

    expected: int
    running: list = field(default_factory=list)
    peaks: set = field(default_factory=set)

    def run(self, problem):
        self.running.append(None)
        self.peaks.add(len(self.running))
        wait_until(lambda: max(self.peaks.copy()) >= self.expected)
        time.sleep(0.005)
        self.running.pop()


def run_rounds(pool, rounds):
    def run(tasks):
        with pool.share(small_problem(2)) as team:
            return team.run(tasks)

    with ThreadPoolExecutor(len(rounds)) as threads:
        return list(threads.map(run, rounds))


@pytest.mark.parametrize(("workers", "cap"), [(2, None), (8, 2)])
def test_the_limit_holds_over_all_teams_and_is_reached(workers, cap):
    gauge, widths = Gauge(2), [1, 1, 1, 5, 0, 3]
    with closing(ThreadPool(workers)) as threads:
        outcomes = run_rounds(CappedPool(threads, cap) if cap else threads, [[gauge] * n for n in widths])
    assert [len(each) for each in outcomes] == widths
    assert max(gauge.peaks) == 2


def test_the_cap_holds_for_rounds_that_began_with_no_workers():
    supply, reasons, workers = Supply(), [], [Silent() for _ in range(4)]
    shared = SharedPool(supply)
    with shared.for_job(threading.Event(), reasons.append) as pool, ThreadPoolExecutor(1) as thread:
        outcomes = thread.submit(run_rounds, CappedPool(pool, 1), [[CountSeats(0)]] * 3)
        wait_until(lambda: reasons)
        for worker in workers:
            supply.turns.add(worker)
        busy = []
        for _ in range(3):
            wait_until(lambda: any("answer" in vars(worker) for worker in workers))
            busy.append(shared.describe().busy_workers)
            for answer in [vars(worker).pop("answer") for worker in workers if "answer" in vars(worker)]:
                answer(pickle.dumps([["done"]]))
    assert outcomes.result() == [["done"]] * 3
    assert busy == [1, 1, 1]


def test_a_job_says_once_that_it_waits_however_many_rounds_do():
    supply, reasons, looked = Supply(), [], set()
    supply.shortage = lambda: looked.add(threading.get_ident()) or "none today"
    rounds = [[CountSeats(label), CountSeats(-label)] for label in range(4)]
    with (
        SharedPool(supply).for_job(threading.Event(), reasons.append) as pool,
        ThreadPoolExecutor(1) as thread,
    ):
        outcomes = thread.submit(run_rounds, pool, rounds)
        wait_until(lambda: len(looked) == len(rounds))
        supply.turns.add(StandIn())
    assert outcomes.result() == [[(label, 2), (-label, 2)] for label in range(4)]
    assert reasons == ["none today", None]


def test_a_round_is_split_less_the_more_the_job_has_under_way():
    dealer, tasks = Dealer(), list(range(20))
    with dealer.deal(range(140), workers=8) as first:
        with dealer.deal(tasks, workers=8) as beside:
            assert in_task_order(beside) == tasks
        with dealer.deal(tasks, workers=8, idle=5) as beside_with_idle_workers:
            pass
    with dealer.deal(tasks, workers=8) as alone:
        assert [len(each) for each in (first, beside, beside_with_idle_workers, alone)] == [8, 2, 5, 8]


def test_a_thread_that_gives_up_a_slot_does_not_jump_the_queue():
    slots, order = Slots(1), []

    def work(name):
        with slots:
            order.append(name)

    with ThreadPoolExecutor(1) as thread:
        with slots:
            thread.submit(work, "waited")
            wait_until(lambda: slots._queue)
        work("came back")
    assert order == ["waited", "came back"]
