from datetime import UTC, date, datetime, time

import pytest

from fairline_model.calendar import Calendar
from tests.model.months import at, own, rules, trip

CLOCK_CHANGES = [
    ("America/Montreal", date(2024, 3, 10), 23 * 60),
    ("America/Montreal", date(2024, 11, 3), 25 * 60),
    ("America/Santiago", date(2024, 9, 8), 23 * 60),  # Has no 00:00.
    ("America/Havana", date(2024, 11, 3), 25 * 60),  # Has 00:00 twice.
    ("Australia/Lord_Howe", date(2024, 4, 7), 24 * 60 + 30),
]


@pytest.mark.parametrize(("zone", "day", "length"), CLOCK_CHANGES)
def test_a_day_with_a_clock_change_has_its_true_length(zone, day, length) -> None:
    calendar = Calendar(rules(start=day, timezone=zone))
    assert calendar.minute(datetime.combine(calendar.date(1), time())) == length
    minutes = range(-120, length + 120, 15)
    moments = list(map(calendar.moment, minutes))
    assert list(map(calendar.minute, moments)) == list(minutes)
    assert list(map(calendar.day, moments)) == [minute // length for minute in minutes]
    assert [calendar.minute(moment) for moment in moments if calendar.is_midnight(moment)] == [0, length]


def test_a_time_with_an_offset_falls_on_its_local_day() -> None:
    calendar = Calendar(rules(timezone="America/Montreal"))
    moment = at(2, 3).replace(tzinfo=UTC)
    assert (calendar.local(moment), calendar.day(moment)) == (at(1, 22), 0)


def test_the_span_holds_all_pairings_and_the_work_that_can_join_their_runs() -> None:
    calendar = Calendar(rules())
    assert calendar.span([], []) == range(31)
    assert calendar.span([trip(at(0), at(1)), trip(at(31), at(34))], []) == range(-1, 33)
    assert calendar.span([], [own("carry_in", at(-20), at(2))]) == range(-6, 31)
    assert calendar.span([], [own("vacation", at(20), at(99)), own("duty", at(99), at(100))]) == range(31)
