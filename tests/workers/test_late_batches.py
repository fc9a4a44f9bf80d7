"""A batch that is late runs again elsewhere. The workers are stand-ins."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.shared.pace import Pace
from fairline_workers.pools.shared.pool import SharedPool
from fairline_workers.pools.shared.remote import WorkerLost
from fairline_workers.pools.worker import pack
from tests.workers.pool_tasks import CountSeats, small_problem, wait_until
from tests.workers.test_shared_pool import StandIn, Supply, run_job


class Hung(StandIn):
    def __init__(self):
        super().__init__()
        self.answers, self.given_up = [], False

    def run(self, parcel, batch, on_answer):
        self.answers.append(on_answer)

    def give_up(self):
        self.given_up = True


@pytest.fixture
def one_task(monkeypatch):
    """Starts a round of one task on a supply, with little patience."""
    monkeypatch.setattr("fairline_workers.pools.shared.pace._LEAST_SECONDS", 0.05)
    stop = threading.Event()

    def run(supply):
        with SharedPool(supply).for_job(stop, print) as pool, pool.share(small_problem(2)) as team:
            return team.run([CountSeats(0)])

    with ThreadPoolExecutor(1) as thread:
        yield lambda supply: thread.submit(run, supply)
        stop.set()


def wait_until_late(supply):
    wait_until(lambda: supply.turns._doubted)


def test_it_goes_to_a_worker_that_has_shown_life_and_the_hung_one_is_given_up(one_task):
    healthy, neighbour, hung = StandIn(), Hung(), Hung()
    supply = Supply(healthy, neighbour, hung)  # The last is served first.
    outcomes = one_task(supply)
    wait_until_late(supply)
    supply.turns.confirm(healthy)
    assert outcomes.result() == [(0, 2)]
    assert (hung.given_up, neighbour.given_up, neighbour.answers) == (True, False, [])


def test_a_batch_that_was_only_long_costs_no_worker_and_is_not_sent_twice_to_it(one_task):
    slow = Hung()
    supply = Supply(slow)
    outcomes = one_task(supply)
    wait_until_late(supply)
    supply.turns.confirm(slow)
    slow.answers[0](pack(["at last"]))
    assert outcomes.result() == ["at last"]
    assert (len(slow.answers), slow.given_up, supply.turns.counts()) == (1, False, (1, 0))


@pytest.mark.parametrize("first_is_lost", [False, True])
def test_a_second_copy_is_left_to_finish(one_task, first_is_lost):
    second, first = Hung(), Hung()
    supply = Supply(second, first)
    outcomes = one_task(supply)
    wait_until_late(supply)
    supply.turns.confirm(second)
    wait_until(lambda: second.answers)
    first.answers[0](WorkerLost("as asked") if first_is_lost else pack(["first"]))
    second.answers[0](pack(["second"]))
    assert outcomes.result() == ["second" if first_is_lost else "first"]
    assert (first.given_up, second.given_up, supply.turns.counts()) == (False, False, (2, 0))


def test_the_only_worker_is_given_up_in_the_end(one_task, monkeypatch):
    monkeypatch.setattr("fairline_workers.pools.shared.round._HUNG_SECONDS", 0.1)
    hung = Hung()
    supply = Supply(hung)
    outcomes = one_task(supply)
    wait_until(lambda: hung.given_up)
    supply.turns.remove(hung)
    hung.answers[0](WorkerLost("as asked"))
    supply.turns.add(replacement := StandIn())
    wait_until(lambda: supply.turns.confirm(replacement) or outcomes.done())
    assert outcomes.result() == [(0, 2)]


def test_long_batches_earn_more_patience():
    pace = Pace()
    pace.note(0.01)
    assert pace.allowance() == 3
    pace.note(10)
    assert pace.allowance() == 40


def test_a_lone_solve_does_not_wait_for_a_ray_that_has_gone():
    supply = Supply()
    supply.failure = "Ray's raylet ended"
    with pytest.raises(PoolError, match=r"^Ray's raylet ended"):
        run_job(SharedPool(supply), patience=60)
