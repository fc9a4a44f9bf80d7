import math
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from fairline.generator import generate
from fairline_coordinator.solver.auto import method
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.parameters.turns import TurnParameters
from fairline_coordinator.solver.turns import Base, Turns, fair_shares
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.result import Status, StopReason
from fairline_workers.pools.interface import PoolError
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.search.tabu import RandomStart
from tests.coordinator.solving import solved


@pytest.fixture(scope="module")
def month():
    parts = {base: generate(250, seed=seed) for seed, base in enumerate("ABC")}

    def rows(table, *fields, **others):
        return [
            replace(
                row, **{field: base + getattr(row, field) for field in fields}, **dict.fromkeys(others, base)
            )
            for base, part in parts.items()
            for row in getattr(part, table)
        ]

    pairings, crew = rows("pairings", "id", base=True), rows("crew", "id", base=True)
    return Instance(parts["A"].rules, pairings, crew, rows("activities", "crew"))


def test_as_many_bases_are_searched_at_once_as_there_are_workers(month, monkeypatch):
    meeting, run = threading.Barrier(3, timeout=20), RandomStart.run

    def run_when_all_have_come(task, problem):
        meeting.wait()
        return run(task, problem)

    monkeypatch.setattr(RandomStart, "run", run_when_all_have_come)
    assert solved(month, workers=3).status == Status.COMPLETE


def test_a_seed_gives_one_roster_however_many_bases_run_at_once(month):
    threads = set()
    one = solved(month, workers=1, seed=4)
    two = solved(month, workers=2, seed=4, on_progress=lambda _: threads.add(threading.current_thread()))
    assert (one.roster, one.base_bounds) == (two.roster, two.base_bounds)
    assert threads == {threading.current_thread()}
    assert two.history[-1].inequity == pytest.approx(two.inequity)


def test_an_error_in_the_caller_ends_every_base_and_leaves_its_stop_signal_alone(month):
    def fail(event):
        raise KeyboardInterrupt

    stop = threading.Event()
    with pytest.raises(KeyboardInterrupt):
        solved(month, workers=2, stop=stop, on_progress=fail)
    assert not stop.is_set()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("fairline-base")]


def test_losing_the_workers_in_one_base_keeps_the_rosters_of_all(month, monkeypatch):
    meeting = threading.Barrier(3, timeout=20)

    def lost(*_):
        meeting.wait()
        raise PoolError("the last node has gone")

    monkeypatch.setattr(method, "survey", lost)
    result = solved(month, workers=3)
    assert (result.status, result.stop_reason) == (Status.COMPLETE, StopReason.INTERRUPTED)


def idle_search(compiled):
    team = SimpleNamespace(workers=1)
    return BaseSearch(compiled.problem, None, team, Options(), threading.Event(), lambda _: None)


def test_a_base_with_no_complete_roster_goes_before_those_that_have_one(month):
    order = []

    def turns(name):
        for _ in range(3):
            order.append(name)
            yield

    bases = [Base(each, idle_search(each), turns(each.group.base)) for each in compile_instance(month)]
    bases[2].seconds = 1.0
    for base in bases[:2]:
        base.search.best = SimpleNamespace(legal=True)
    Turns(bases, math.inf, TurnParameters(), lambda _: None).run(lambda: None)
    assert order[:3] == ["C"] * 3


@pytest.mark.parametrize(
    ("workers", "share", "own"), [(32, 1, 32), (32, 0.1, 7), (32, 0.001, 2), (1, 0.5, 1)]
)
def test_a_base_splits_its_rounds_for_about_twice_its_share_of_the_workers(month, workers, share, own):
    search = idle_search(compile_instance(month)[0])
    search.team.workers, search.month_share = workers, share
    assert search.own_workers == own


def test_the_grace_for_a_first_roster_takes_nothing_from_the_time_for_fairness(month):
    search = idle_search(compile_instance(month)[0])
    search.deadline, search.grace = time.monotonic() + 1000, time.monotonic() + 5000
    with search.before_bids(0.4, -math.inf):
        assert search.time_left() == pytest.approx(5000, abs=100)
        search.best = SimpleNamespace(legal=True)
        assert search.time_left() == pytest.approx(400, abs=100)


@pytest.mark.parametrize(
    ("weights", "spent", "left", "at_once", "shares"),
    [
        ([1, 3], [0, 0], 8, 1, [2, 6]),
        ([1, 1], [3, 0], 5, 1, [1, 4]),
        ([1, 1, 2], [0, 0, 0], 10, 2, [5, 5, 10]),
        ([1, 3, 100], [0, 0, 0], 8, 2, [2, 6, 8]),
        ([1, 100], [50, 0], 8, 2, [8, 8]),
        ([1, 2, 3], [1, 1, 1], math.inf, 1, [math.inf] * 3),
    ],
)
def test_time_follows_weight_and_what_one_base_cannot_use_goes_to_the_others(
    weights, spent, left, at_once, shares
):
    assert fair_shares(weights, spent, left, at_once) == pytest.approx(shares)
