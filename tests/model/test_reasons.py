"""Worked examples of each reason and obstacle, with their numbers."""

from datetime import date

import pytest

from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.reason import Reason
from fairline_model.reasons import OWN_TASKS, impossibilities, obstacles
from fairline_model.records import Member, Pin
from fairline_model.roster import Assignment
from tests.model.months import ANN, at, own, rules, trip

BOB, CAT = Member("bob"), Member("cat")
ETOPS = frozenset({"etops"})


def day_trip(day: int, credit: int = 100, name: str = "", **extras):
    return trip(at(day, 8), at(day, 16), credit, name or f"T{day}", **extras)


def only(kind: str, month: Instance) -> Reason:
    (reason,) = (reason for reason in impossibilities(month) if reason.kind == kind)
    return reason


def test_too_much_credit_counts_seats_part_time_and_own_credit():
    pairings = [day_trip(day, 400, crew_needed=2) for day in (2, 4, 6, 8)]
    duty = own("duty", at(20, 8), at(20, 9), credit=100)
    month = Instance(rules(max_credit=1000), pairings, [ANN, Member("bob", fte=0.5)], [duty])
    reason = only("too_much_credit", month)
    assert "3,200 minutes of credit to give out" in reason.message
    assert "at most 1,400 more" in reason.message
    assert reason.remedy.startswith("Add at least 2 more crew")


def test_the_qualified_members_may_be_too_few_in_a_base_with_room():
    pairings = [day_trip(day, 400, requires=ETOPS, base="YUL") for day in (2, 4, 6)]
    crew = [Member("ann", "YUL", qualifications=ETOPS), Member("bob", "YUL")]
    (reason,) = impossibilities(Instance(rules(max_credit=1000), pairings, crew))
    assert (reason.kind, reason.base) == ("too_much_credit", "YUL")
    assert reason.remedy.startswith("Add at least 1 more crew qualified for etops at base YUL")


def test_too_little_credit():
    month = Instance(rules(min_credit=300), [day_trip(2, 300), day_trip(4, 100)], [ANN, BOB, CAT])
    reason = only("too_little_credit", month)
    assert reason.message.endswith("500 too few.")
    assert reason.remedy.startswith("Roster at least 2 fewer crew")


def test_too_few_working_days_lets_pairings_share_a_day():
    pairings = [day_trip(2), trip(at(2, 20), at(2, 22)), day_trip(4), day_trip(6)]
    assert impossibilities(Instance(rules(min_days_off=28, min_rest=240), pairings, [ANN])) == ()
    reason = only("too_few_days", Instance(rules(min_days_off=29, min_rest=240), pairings, [ANN]))
    assert "at least 3 working days, and the 1 member can work at most 2" in reason.message


def test_rest_and_vacation_count_against_the_members_at_one_moment():
    pairings = [day_trip(5), trip(at(5, 20), at(5, 22)), day_trip(9), day_trip(9, name="U9")]
    vacation = own("vacation", at(3), at(12), crew="bob")
    assert impossibilities(Instance(rules(), pairings, [ANN, BOB])) == ()
    reason = only("too_many_at_once", Instance(rules(), pairings[:2], [ANN, BOB], [vacation]))
    assert reason.date == date(2000, 1, 5)
    assert reason.message == (
        "On 2000-01-05 at 20:00, the pairings need 2 members at once, counting the rest after each. "
        "Available then: 1 of 2 members."
    )
    reason = only("too_many_at_once", Instance(rules(), pairings, [ANN, BOB], [vacation]))
    assert reason.message.endswith("Crew also falls short on 2000-01-05.")


def test_rest_may_run_into_a_granted_day_off_but_not_into_a_vacation():
    late = [trip(at(4, 20), at(5), name="late")]
    assert impossibilities(Instance(rules(), late, [ANN], [own("day_off", at(5), at(6))])) == ()
    reason = only("unflyable", Instance(rules(), late, [ANN], [own("vacation", at(5), at(6))]))
    assert "ann, who would be 720 minutes short of rest" in reason.message


@pytest.mark.parametrize(
    ("pairing", "cause", "remedy"),
    [
        (day_trip(2, requires=ETOPS), "2 by a missing qualification", "1 member qualified for etops"),
        (day_trip(2, crew_needed=3), "needs 3 crew, and only 2 may fly it", "at least 1 member"),
        (day_trip(2, 5200), "100 minutes over the credit ceiling", "max_credit to at least 5,200"),
        (trip(at(2, 8), at(8, 8)), "7 days in a row", "max_consecutive_days to 7"),
    ],
)
def test_a_pairing_that_too_few_may_fly(pairing, cause, remedy):
    reason = only("unflyable", Instance(rules(), [pairing, day_trip(20)], [ANN, BOB]))
    assert (reason.pairing, reason.date) == (pairing.id, date(2000, 1, 2))
    assert cause in reason.message
    assert remedy in reason.remedy


def test_the_one_member_in_a_thousand_who_may_fly_is_found_and_a_flood_of_reasons_is_cut_short():
    crew = [Member(f"M{number}") for number in range(1000)]
    days_off = [own("day_off", at(5), at(6), crew=member.id) for member in crew]
    pairings = [day_trip(5, name=f"T{number}") for number in range(30)]
    busy = [own("day_off", at(day), at(day + 1), crew="M0") for day in (10, 12)]
    kinds = [r.kind for r in impossibilities(Instance(rules(), pairings, crew, days_off[1:] + busy))]
    assert "unflyable" not in kinds
    *_, last = impossibilities(Instance(rules(), pairings, crew, days_off))
    assert last.message.startswith("Too few members may fly 10 more pairings: T20, ")


def test_a_base_without_crew():
    (reason,) = impossibilities(Instance(rules(), [day_trip(2, base="YLU")], [Member("ann", "YUL")]))
    assert (reason.kind, reason.base) == ("no_crew", "YLU")
    assert "The crew's bases are 'YUL'" in reason.message


def test_a_pin_that_breaks_a_rule_by_itself():
    month = Instance(rules(), [day_trip(5)], [ANN, BOB], [own("vacation", at(3), at(9))], [Pin("T5", "ann")])
    (reason,) = impossibilities(month)
    assert (reason.kind, reason.crew, reason.pairing) == (OWN_TASKS, "ann", "T5")
    assert "T5 on 2000-01-05 overlaps vacation" in reason.message


def test_a_floor_out_of_one_members_reach_is_not_their_own_tasks():
    pairings = [day_trip(2, 300), day_trip(2, 350, name="U2"), day_trip(20, 600), day_trip(22, 600)]
    month = Instance(rules(min_credit=500), pairings, [ANN, BOB], [own("day_off", at(10), at(30))])
    (reason,) = impossibilities(month)
    assert (reason.kind, reason.crew) == ("credit_floor", "ann")
    assert reason.message.startswith("ann can earn at most 350 minutes of credit, and their floor is 500.")


def test_an_obstacle_counts_each_member_once_and_names_the_nearest():
    pairings = [day_trip(5), day_trip(5, name="same"), trip(at(4, 10), at(4, 20, 25), name="before")]
    month = Instance(rules(), pairings, [ANN, BOB, CAT], [own("vacation", at(3), at(9))])
    (obstacle,) = obstacles(month, audit(month, [Assignment("same", "bob"), Assignment("before", "cat")]))
    assert (obstacle.pairing, obstacle.crew, obstacle.date) == ("T5", "cat", date(2000, 1, 5))
    assert obstacle.message == (
        "T5 on 2000-01-05 is uncovered. 3 members are stopped: "
        "1 by a vacation, day off, duty or other activity; "
        ""
        "1 by another pairing at the same time; 1 by the rest (min_rest). "
        "Nearest is cat, who would be 25 minutes short of rest."
    )


def test_an_obstacle_names_a_rule_that_stops_everybody():
    pairings = [day_trip(5), day_trip(5, name="same"), day_trip(9)]
    month = Instance(rules(max_credit=150), pairings, [ANN, BOB])
    (obstacle,) = obstacles(month, audit(month, [Assignment("same", "ann"), Assignment("T9", "bob")]))
    assert obstacle.message.endswith(
        "All of them are held back by the credit ceiling (max_credit). "
        "Nearest is bob, who would be 50 minutes over the credit ceiling."
    )


def test_an_obstacle_where_there_is_nobody_else_or_somebody_is_free():
    month = Instance(rules(), [day_trip(2, crew_needed=2), day_trip(4, base="YUL"), day_trip(6)], [ANN])
    pair, stranded, missed = obstacles(month, audit(month, [Assignment("T2", "ann")]))
    assert pair.message == "T2 on 2000-01-02 lacks 1 of its 2 crew. There is nobody left to ask."
    assert stranded.remedy == "Add 1 member at base YUL."
    assert (missed.kind, missed.crew) == ("unassigned", "ann")
