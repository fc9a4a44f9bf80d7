"""Worked examples of reasons that rest on legs, history and limits."""

from fairline_model.audit import audit
from fairline_model.reasons import OWN_TASKS, impossibilities, obstacles
from fairline_model.records import Limit, Member, PastDuty, Pin
from fairline_model.roster import Assignment
from tests.model.months import ANN, at, flying, own, regulated_month, standby


def kinds(tasks, **parts):
    return [reason.kind for reason in impossibilities(regulated_month(tasks, **parts))]


def test_history_can_keep_everybody_from_one_pairing_of_many():
    trips = [flying((at(day, 12), at(day, 14)), name=f"P{day}") for day in range(1, 30, 2)]
    parts = {"history": [PastDuty("ann", at(0, 14), at(0, 22), 480)], "min_days_off": 0}
    assert kinds(trips, limits=[Limit("block", 600, "2d")], **parts) == []
    (reason,) = impossibilities(
        regulated_month(trips, limits=[Limit("block", 599, "2d", name="c7")], **parts)
    )
    assert (reason.kind, reason.pairing) == ("unflyable", "P1")
    assert "1 by a limit (c7)" in reason.message
    assert "block in 2d is 600 minutes" in reason.message


def test_totals_are_held_against_the_sum_of_the_limits():
    trips, crew = [standby(day, 0.1) for day in (3, 6, 9, 12)], [ANN, Member("bob")]
    assert kinds(trips, crew=crew, limits=[Limit("standby", 0.2, least=0.2)]) == []
    assert kinds(trips, crew=crew, limits=[Limit("standby", 0.19)]) == ["over_limit"]
    assert kinds(trips, crew=crew, limits=[Limit("standby", 0.1, crew="ann")]) == []
    assert kinds(trips, crew=crew, limits=[Limit("standby", least=0.21)]) == ["under_limit"]


def test_a_window_can_hold_more_than_the_crew_may_fly():
    trips = [flying((at(day, 8), at(day, 10))) for day in (3, 5, 9)]
    assert kinds(trips, limits=[Limit("block", 360, "168h")]) == []
    assert kinds(trips, limits=[Limit("block", 359, "168h")]) == ["window_too_full"]


def test_what_another_pairing_can_mend_is_no_proof():
    over, under = standby(5, 2), standby(6, -1)
    parts = {
        "pins": [Pin(over.pairing.id, "ann")],
        "limits": [Limit("standby", 1)],
        "min_days_off_together": 2,
    }
    duty = own("duty", at(7, 8), at(7, 9))
    assert kinds([over, under, duty], **parts) == []
    assert OWN_TASKS in kinds([over, duty], **parts)


def test_a_long_rest_after_one_pairing_does_not_hide_the_others_from_the_credit_floor():
    tiring = flying((at(3, 8), at(4, 9)), credit=1, rest_after=20_000)
    others = [flying((at(day, 10), at(day, 11)), credit=100) for day in (2, 4, 6, 8)]
    part_time = Member("bob", fte=0.001)
    assert kinds([tiring, *others], crew=[ANN, part_time], min_credit=400) == []


def test_nobody_is_called_free_whom_the_pairing_would_take_below_a_least():
    trips = [standby(3, 1), standby(9, -1)]
    month = regulated_month(trips, limits=[Limit("standby", least=1)])
    (held,) = obstacles(month, audit(month, [Assignment(trips[0].pairing.id, "ann")]))
    assert held.kind == "stopped"
    assert [each.kind for each in obstacles(month, audit(month, []))] == ["unassigned"] * 2
