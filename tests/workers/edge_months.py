"""One month for each case that a kernel is likely to get wrong, so that none is left to chance."""

from datetime import date, datetime, timedelta

from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, Member, Pairing, Pin, Rules

_START = datetime(2024, 3, 7)  # Montreal's clocks go forward on day 3.


def _at(day: int, hour: int) -> datetime:
    return _START + timedelta(days=day, hours=hour)


def _trip(day: int, hour: int, hours: int, **extras) -> Pairing:
    credit = 100 + 11 * hours + 3 * day
    return Pairing(f"P{day}.{hour}", _at(day, hour), _at(day, hour + hours), credit, **extras)


def _own(crew: str, kind: str, day: int, hour: int, hours: int, credit: int = 0) -> Activity:
    return Activity(crew, ActivityKind(kind), _at(day, hour), _at(day, hour + hours), credit)


def _month(pairings, crew=None, activities=(), pins=(), **rules) -> Instance:
    limits = {
        "days": 7,
        "min_credit": 0,
        "min_days_off": 1,
        "max_consecutive_days": 3,
        "min_rest": 60,
    } | rules
    crew = crew or [Member("a"), Member("b")]
    return Instance(Rules(date(2024, 3, 7), **limits), pairings, crew, activities, pins)


def _both_edges(days: int) -> Instance:
    trips = [_trip(-1, 20, 10), _trip(1, 8, 6), _trip(2, 8, 6), _trip(days - 2, 8, 6), _trip(days - 1, 9, 50)]
    return _month(trips, activities=[_own("b", "carry_in", -2, 6, 50, 90)], days=days)


_WEEK = [_trip(day, 8, 5 + day) for day in range(7)]
_TAG = frozenset("x")

EDGE_MONTHS = {
    "ending at midnight": _month(
        [_trip(0, 16, 8), _trip(1, 0, 24), _trip(2, 1, 23), _trip(3, 0, 5), _trip(4, 0, 25), _trip(6, 20, 4)],
        min_rest=0,
    ),
    "several pairings on one day": _month(
        [_trip(0, 20, 8), _trip(1, 5, 3), _trip(1, 9, 3), _trip(1, 11, 3), _trip(1, 18, 9), _trip(2, 9, 3)]
    ),
    "both edges of 7 days": _both_edges(7),
    "both edges of 45 days": _both_edges(45),
    "more members than pairings": _month(_WEEK[:2], [Member(name) for name in "abc"]),
    "one member": _month(_WEEK, [Member("a")]),
    "no pairings": _month([], activities=[_own("a", "vacation", 2, 0, 48)]),
    "vacation, duty and day off": _month(
        _WEEK,
        [Member(name) for name in "abc"],
        [_own("a", "vacation", 4, 0, 120), _own("b", "duty", 2, 1, 4, 200), _own("c", "day_off", 3, 0, 24)],
    ),
    "two seats and a pin": _month(
        [_trip(day, 8, 6, crew_needed=2) for day in range(4)],
        [Member(name) for name in "abc"],
        pins=[Pin("P1.8", "a")],
    ),
    "qualifications and part time": _month(
        [*_WEEK[:4], _trip(4, 8, 6, requires=_TAG), _trip(6, 8, 9, requires=_TAG)],
        [Member("a", qualifications=_TAG), Member("b", fte=0.5)],
        min_credit=300,
        max_credit=800,
    ),
    "a change of clocks": _month(
        [_trip(2, 12, 8), _trip(3, 8, 16), _trip(3, 9, 4), _trip(4, 12, 12), _trip(5, 12, 3)],
        timezone="America/Montreal",
        min_rest=720,
    ),
}
