"""Every stage around the search notices a stop, and the explanations keep what they have."""

import threading
from dataclasses import replace
from itertools import count

import pytest

from fairline_model import stopping
from fairline_model.audit import audit
from fairline_model.awards import Award
from fairline_model.bid_reasons import bid_outcomes
from fairline_model.freezing import freeze
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.reasons import impossibilities, obstacles
from fairline_model.records import Bid, Member, Wish
from fairline_model.roster import Assignment
from fairline_model.stopping import Stopped, after_working, check_stop, stop_when, watched
from tests.model.months import ANN, at, rules, trip


def month():
    """Each of two bases has too much credit, and a member who wants all of its flying."""
    pairings = [trip(at(day), at(day, 9), 3000, f"{base}{day}", base=base) for base in "ab" for day in (3, 9)]
    crew = [replace(ANN, base="a"), Member("bob", "b")]
    return Instance(rules(), pairings, crew, bids=[Bid(each.id, Wish.LENGTH, 5, "1") for each in crew])


ROSTER = [Assignment("a3", "ann"), Assignment("b3", "bob")]


def at_every_stop(work):
    """What the work gives when it is stopped at its first look, its second and so on, and then never."""
    for allowed in count():
        looks = count()
        with stop_when(lambda looks=looks, allowed=allowed: next(looks) >= allowed):
            answer = work()
        yield answer
        if next(looks) <= allowed:
            return


def test_validation_and_the_audit_give_up():
    valid = month()
    with stop_when(lambda: True):
        with pytest.raises(Stopped):
            month()
        with pytest.raises(Stopped):
            audit(valid, ROSTER)
    assert audit(valid, ROSTER) == audit(month(), ROSTER)


def test_freezing_gives_up():
    valid = month()
    with stop_when(lambda: True), pytest.raises(Stopped):
        freeze(valid, Options(start_from=ROSTER, freeze_before=at(5)))


def test_stopped_proofs_give_those_found_so_far():
    instance = month()
    found = list(at_every_stop(lambda: impossibilities(instance)))
    assert {len(each) for each in found} == {0, 1, 2}
    assert all(each == found[-1][: len(each)] for each in found)


def test_stopped_obstacles_still_name_every_open_seat():
    instance = month()
    verdict = audit(instance, ROSTER)
    found = list(at_every_stop(lambda: obstacles(instance, verdict)))
    assert {tuple(reason.pairing for reason in each) for each in found} == {("a9", "b9")}
    kinds = {tuple(reason.kind for reason in each) for each in found}
    assert kinds == {("unexamined", "unexamined"), ("stopped", "unexamined"), ("stopped", "stopped")}


def test_stopped_bid_reasons_still_give_the_points():
    instance = month()
    verdict = audit(instance, ROSTER)
    awards = [Award(crew=line.crew, points=line.points) for line in verdict.lines]
    found = list(at_every_stop(lambda: bid_outcomes(instance, verdict, awards, {})))
    assert {tuple(outcome.earned for outcome in each) for each in found} == {(5, 5)}
    assert {sum(outcome.kind == "unexamined" for outcome in each) for each in found} == {0, 1, 2}


def test_a_long_loop_is_stopped_on_its_way():
    seen = []
    with stop_when(lambda: len(seen) > 1000), stop_when(lambda: False), pytest.raises(Stopped):
        for row in watched(range(10_000)):
            seen.append(row)
    assert 1000 < len(seen) < 2000


def test_a_stop_binds_only_its_own_thread():
    ended = []
    with stop_when(lambda: True):
        other = threading.Thread(target=lambda: ended.append(check_stop()))
        other.start()
        other.join()
    assert ended == [None]


def test_the_time_to_finish_counts_work_since_the_stop(monkeypatch):
    class Clocks:
        wall, worked = 1.0, 0.0
        monotonic, thread_time = (lambda: Clocks.wall), (lambda: Clocks.worked)

    monkeypatch.setattr(stopping, "time", Clocks)
    stop = threading.Event()
    holds = after_working(2, stop.is_set)
    Clocks.wall, Clocks.worked = 50, 40
    assert not holds()
    stop.set()
    assert not holds()
    Clocks.wall, Clocks.worked = 90, 41
    assert not holds()
    Clocks.wall, Clocks.worked = 95, 42
    assert holds()
