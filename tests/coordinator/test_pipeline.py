import threading
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from fairline.generator import generate
from fairline_coordinator.solver.annealing import candidates, participants, placement
from fairline_coordinator.solver.base_search import BaseSearch
from fairline_coordinator.solver.bounds.inequity import InequityBound
from fairline_coordinator.solver.columns.linear_program import LinearProgram, MasterFailed
from fairline_coordinator.solver.parameters import Parameters
from fairline_coordinator.solver.parameters.annealing import AnnealingParameters
from fairline_coordinator.solver.pipeline import MonthSearch
from fairline_coordinator.solver.tabu_method import legal_start
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Method, Options
from fairline_model.progress import Stage
from fairline_model.records import Member, Pin
from fairline_model.result import Status, StopReason
from fairline_workers.pools.interface import PoolError
from fairline_workers.pools.threads import ThreadPool
from fairline_workers.problem.compiler import compile_instance
from fairline_workers.problem.part import part_of
from fairline_workers.search.annealing.task import AnnealTask
from tests.coordinator.solving import solved
from tests.model.months import ANN, at, rules, trip

BOB = Member("bob")
EARLY, LATE = trip(at(3, 8), at(3, 16), name="early"), trip(at(9, 8), at(9, 16), name="late")


@pytest.fixture(scope="module")
def month():
    """Large enough to be annealed in several groups."""
    return generate(800, seed=3)


def test_a_generated_month_comes_out_legal_and_nearly_equal(month):
    events = []
    result = solved(month, workers=2, on_progress=events.append)
    assert audit(month, result.roster).legal
    figures = [event.inequity for event in events if event.inequity is not None]
    assert figures == sorted(figures, reverse=True)
    assert result.inequity == pytest.approx(figures[-1])
    assert result.inequity < figures[0] / 10
    assert {Stage.TABU, Stage.ANNEALING} <= {event.stage for event in events}


def test_the_seed_alone_decides_the_roster(month):
    one, three = solved(month, workers=1, seed=5), solved(month, workers=3, seed=5)
    assert one.roster == three.roster
    assert one.lower_bound == three.lower_bound
    assert one.roster != solved(month, workers=2, seed=6).roster


def test_a_stop_signal_ends_with_the_best_roster_so_far(month):
    stop, seen = threading.Event(), []

    def stop_once_annealing(event):
        if event.stage == Stage.ANNEALING:
            seen.append(event.inequity)
            stop.set()

    result = solved(month, stop=stop, on_progress=stop_once_annealing)
    assert (result.status, result.stop_reason) == (Status.COMPLETE, StopReason.INTERRUPTED)
    assert result.inequity == pytest.approx(seen[0])


@pytest.mark.parametrize("method", Method)
def test_a_time_limit_that_is_already_over_is_given_as_the_reason(month, method):
    result = solved(month, method=method, time_limit=1e-6)
    assert result.stop_reason == StopReason.TIME_LIMIT
    assert result.status != Status.COMPLETE


def test_bases_are_solved_apart_and_weighed_by_crew():
    pairings = [replace(EARLY, base="A", credit=300), replace(LATE, base="B")]
    crew = [replace(ANN, base="A"), replace(BOB, base="A"), Member("cy", "B")]
    result = solved(Instance(rules(day_off_weight=0), pairings, crew))
    assert dict(result.roster)["late"] == "cy"
    assert result.inequity == pytest.approx((2 * 150**2 / 3) ** 0.5)


def test_a_base_without_crew_leaves_its_seats_open():
    result = solved(Instance(rules(), [EARLY, replace(LATE, base="far", crew_needed=2)], [ANN]))
    assert result.status == Status.PARTIAL
    assert list(result.roster) == [("early", "ann"), ("late", None), ("late", None)]
    assert result.lower_bound is None


def test_pins_stand_even_where_they_are_unfair():
    pins = [Pin("early", "bob"), Pin("late", "bob")]
    result = solved(Instance(rules(), [EARLY, LATE], [ANN, BOB], pins=pins))
    assert result.status == Status.COMPLETE
    assert {crew for _, crew in result.roster} == {"bob"}


@pytest.mark.parametrize("method", Method)
def test_a_resumed_search_starts_from_the_roster_given(method):
    small, stop = generate(60, seed=2), threading.Event()
    earlier = solved(small, method="dca")
    stop.set()
    with closing(ThreadPool(1)) as pool:
        search = MonthSearch(small, Options(method=method), stop, lambda event: None, earlier.roster)
        assert search.run(pool).roster == earlier.roster


def test_a_base_dealt_into_parts_still_comes_out_nearly_equal(month, monkeypatch):
    parts = []
    monkeypatch.setattr(placement, "part_of", lambda *what: parts.append(what) or part_of(*what))
    monkeypatch.setattr(candidates, "stuck_members", lambda roster, _: np.arange(len(roster.credit)) < 6)
    result = solved(month, workers=2, parameters=Parameters(annealing=AnnealingParameters(largest_part=450)))
    assert parts
    assert audit(month, result.roster).legal
    assert result.inequity < result.history[0].inequity / 10


def test_a_later_round_of_a_large_base_changes_only_the_members_around_its_costliest(month, monkeypatch):
    tuning = AnnealingParameters(fewest_participants=20, participants_per_costly=4)
    problem = compile_instance(month)[0].problem
    with closing(ThreadPool(2)) as pool, pool.share(problem) as team:
        search = BaseSearch(
            problem, pool, team, Options(), threading.Event(), lambda _: None, Parameters(annealing=tuning)
        )
        (followed,) = candidates.survey(search, legal_start(search), [round(search.best.mean_days_off)])
        candidates.refine(search, followed, InequityBound(problem), effort=1)
        before = followed.roster
        costliest = before.line_cost.argmax()
        monkeypatch.setattr(
            candidates, "stuck_members", lambda *_: np.arange(len(before.credit)) == costliest
        )
        candidates.refine(search, followed, InequityBound(problem), effort=1)
    moved = before.owner != followed.roster.owner
    assert 0 < len({*before.owner[moved], *followed.roster.owner[moved]}) <= 20
    assert (
        before.line_cost[participants.participants_around_costliest(before, search.random, tuning)].max()
        == before.line_cost.max()
    )
    assert followed.roster.legal


def test_progress_never_calls_a_month_with_a_crewless_base_complete():
    events = []
    solved(Instance(rules(), [EARLY, replace(LATE, base="far")], [ANN]), on_progress=events.append)
    assert (events[-1].inequity, events[-1].uncovered) == (None, 1)


@pytest.mark.parametrize("method", ["auto", "mpdca"])
def test_a_failure_of_the_master_leaves_the_roster_in_hand(method, monkeypatch):
    def fail(*_):
        raise MasterFailed

    monkeypatch.setattr(LinearProgram, "solve", fail)
    result = solved(generate(30, seed=2), method=method)
    assert result.status == Status.COMPLETE
    assert result.statistics["master_failures"] > 0


def test_losing_the_workers_leaves_the_roster_in_hand(month, monkeypatch, caplog):
    def lost(*_):
        raise PoolError("the last node has gone")

    monkeypatch.setattr(AnnealTask, "run", lost)
    result = solved(month)
    assert (result.status, result.stop_reason) == (Status.COMPLETE, StopReason.INTERRUPTED)
    assert "the last node has gone" in caplog.text
