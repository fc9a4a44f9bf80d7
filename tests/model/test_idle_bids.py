from dataclasses import replace
from datetime import date, datetime

import pytest

from fairline_model.idle_bids import idle_bids
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Bid, Leg, Member, Pairing, Pin, Rules, Wish


def trip(name, day, base="A", **more):
    return Pairing(name, datetime(2000, 1, day, 8), datetime(2000, 1, day, 16), 300, base, **more)


MONTH = Instance(
    Rules(date(2000, 1, 1), 14, min_credit=0, min_days_off=0),
    [
        trip("free", 2, ranks=("CA",)),
        trip("copilot's", 3, ranks=("FO",)),
        trip("oceanic", 4, ranks=("CA",), requires=frozenset({"etops"})),
        trip("in leave", 7, ranks=("CA",)),
        trip("after leave", 8, ranks=("CA",)),
        trip("after duty", 11, ranks=("CA",)),
        trip("elsewhere", 2, "B"),
    ],
    [Member("ann", "A", rank="CA")],
    [
        Activity("ann", ActivityKind.VACATION, datetime(2000, 1, 6), datetime(2000, 1, 8)),
        Activity("ann", ActivityKind.DUTY, datetime(2000, 1, 10, 15), datetime(2000, 1, 10, 23)),
    ],
    legs=[Leg("free", "104", "YUL", "YYZ", datetime(2000, 1, 2, 9), datetime(2000, 1, 2, 10))],
)


def bid(wish, value="", first=None, last=None, points=5):
    return Bid("ann", wish, points, value, *(day and date(2000, 1, day) for day in (first, last)))


@pytest.mark.parametrize(
    ("idle", "why"),
    [
        (bid(Wish.OFF, points=0), "it has 0 points"),
        (bid(Wish.PAIRING, "gone"), "no such pairing"),
        (bid(Wish.FLIGHT, "9"), "no such flight"),
        (bid(Wish.LAYOVER, "SFO"), "no such airport"),
        (bid(Wish.LAYOVER, "YYZ"), "no pairing of their base meets it"),
        (bid(Wish.PAIRING, "elsewhere"), "no pairing of their base meets it"),
        (bid(Wish.LENGTH, "4"), "no pairing of their base meets it"),
        (bid(Wish.FLIGHT, "104", 3), "no pairing that meets it starts on its dates"),
        (bid(Wish.FLIGHT, "104", 20, 22), "outside the month"),
        (bid(Wish.PAIRING, "copilot's"), "no seat for their rank"),
        (bid(Wish.PAIRING, "oceanic"), "a qualification that they lack"),
        (bid(Wish.PAIRING, "in leave"), "clashes with their activities"),
        (bid(Wish.PAIRING, "after duty"), "clashes with their activities"),
        (bid(Wish.LENGTH, "1", 4, 7), "clashes with their activities or needs a qualification"),
        (bid(Wish.OFF, "", 9, 11), "their own duty or carry-in works then"),
        (bid(Wish.OFF, "sat", 3, 5), "none of its dates is such a weekday"),
        (bid(Wish.OFF, "", 20, 22), "is met by every roster: its dates lie outside the month"),
    ],
)
def test_a_bid_in_vain_is_found_with_its_cause(idle, why):
    (found,) = idle_bids(replace(MONTH, bids=[bid(Wish.PAIRING, "free"), idle]))
    assert (found.position, why in found.cause) == (1, True)


def test_a_bid_that_some_line_can_meet_is_left_alone():
    bids = [
        bid(Wish.PAIRING, "after leave"),
        bid(Wish.PAIRING, "oceanic"),  # It is pinned, and a pin stands.
        bid(Wish.LENGTH, "1", 7, 8),
        bid(Wish.OFF, "mon"),
        bid(Wish.OFF, "", 14, 20),
        bid(Wish.FLIGHT, "104", points=-5),
    ]
    assert list(idle_bids(replace(MONTH, bids=bids, pins=[Pin("oceanic", "ann")]))) == []
