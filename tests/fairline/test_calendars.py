import re
from dataclasses import replace
from datetime import UTC, date, datetime

from icalendar import Calendar

from fairline.files.writers.calendars import member_calendars
from fairline.files.writers.file_names import file_stems
from fairline_model.instance import Instance
from fairline_model.records import Activity, ActivityKind, BaseRules, Leg, Member, Pairing, Rules
from fairline_model.roster import Assignment


def at(day, hour=0):
    return datetime(2027, 3, day, hour)


TRIP = "T;1,é END:VEVENT" + "x" * 45
MONTH = Instance(
    Rules(date(2027, 3, 1), 31),
    [Pairing(TRIP, at(13, 9), at(14, 9), 300, "JFK", crew_needed=2)],
    [Member("ann", "JFK"), Member("bob", "JFK")],
    [Activity("ann", ActivityKind.VACATION, at(20), at(23))],
    legs=[Leg(TRIP, "F1", "JFK", "BOS", at(13, 10), at(13, 11), deadhead=True)],
)


def events(month, crew="ann", roster=None):
    roster = (Assignment(TRIP, "ann"), Assignment(TRIP, "bob")) if roster is None else roster
    return Calendar.from_ical(member_calendars(month, roster)[f"{crew}.ics"]).walk("VEVENT")


def test_a_month_without_a_zone_floats_and_text_stays_text():
    trip, leave = events(MONTH)
    assert (trip.start, trip.end, trip["SUMMARY"]) == (at(13, 9), at(14, 9), f"Pairing {TRIP}")
    assert "\nF1 JFK-BOS 13 Mar 10:00 to 13 Mar 11:00 (deadhead)" in trip["DESCRIPTION"]
    assert (leave.start, leave.end) == (date(2027, 3, 20), date(2027, 3, 23))


def test_times_follow_the_bases_zone_across_a_clock_change():
    trip, _ = events(replace(MONTH, base_rules=[BaseRules("JFK", timezone="America/New_York")]))
    assert (trip.start, trip.end) == (at(13, 14).replace(tzinfo=UTC), at(14, 13).replace(tzinfo=UTC))


def test_uids_outlast_a_replan_and_differ_between_members_and_months():
    trip, leave = (event["UID"] for event in events(MONTH))
    assert [event["UID"] for event in events(MONTH, roster=())] == [leave]
    assert events(replace(MONTH, pairings=[replace(MONTH.pairings[0], end=at(14, 12))]))[0]["UID"] == trip
    later = replace(MONTH, rules=Rules(date(2027, 3, 2), 31))
    assert len({trip, leave, events(MONTH, "bob")[0]["UID"], events(later)[0]["UID"]}) == 4


def test_any_ids_get_safe_and_distinct_names():
    ids = ["P1", "ann", "Ann", "../x", "a/b", "a\\b", "CON", "nul.txt", "é", "e\u0301", "x" * 300, "a.", "-a"]
    stems = file_stems(ids)
    assert stems["P1"] == "P1"
    assert stems["CON"] != "CON"
    assert len({stem.lower() for stem in stems.values()}) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z0-9][\w~-]{0,59}", stem, re.ASCII) for stem in stems.values())


def test_a_later_file_is_a_later_revision():
    times = [datetime(2027, 2, 20, 9, 0, second, tzinfo=UTC) for second in (0, 1)]
    files = (member_calendars(MONTH, (), written)["ann.ics"] for written in times)
    first, second = (Calendar.from_ical(file).walk("VEVENT")[0] for file in files)
    assert [first["DTSTAMP"].dt, second["DTSTAMP"].dt] == times
    assert first["SEQUENCE"] < second["SEQUENCE"] < 2**31
