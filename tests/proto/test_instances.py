from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given

import fairline
from fairline import Activity, ActivityKind, Instance, Member, Pairing, Pin, Rules
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import InvalidMessage
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from tests.model.months import at, own, rules, trip
from tests.proto.regulated import REGULATED
from tests.strategies import instances

PARIS = Rules(date(2024, 10, 1), 31, timezone="Europe/Paris")


def round_trip(instance: Instance) -> Instance:
    return instance_from_proto(pb.Instance.FromString(instance_to_proto(instance).SerializeToString()))


def month() -> pb.Instance:
    pairings = [trip(at(2, 8), at(2, 9), name="T1"), trip(at(3, 8), at(3, 9), name="T2")]
    vacation = own("vacation", at(5), at(6))
    return instance_to_proto(Instance(rules(), pairings, [Member("ann")], [vacation], [Pin("T1", "ann")]))


def fields_at_fault(message: pb.Instance) -> list[str]:
    with pytest.raises(InvalidMessage) as caught:
        instance_from_proto(message)
    return sorted(violation.field.removeprefix("instance.") for violation in caught.value.violations)


@given(instances() | instances(regulated=True))
def test_random_months_come_back_the_same(instance):
    assert round_trip(instance) == instance


@pytest.mark.filterwarnings("ignore::fairline.InputWarning")
@pytest.mark.parametrize("name", ["fleet-1", "bos-737"])
def test_real_months_come_back_the_same(shared_data, name):
    instance = fairline.load(shared_data / "instances" / name)
    assert round_trip(instance) == instance


def test_zeros_are_not_taken_for_defaults_and_every_field_survives():
    instance = Instance(
        Rules(date(2000, 1, 1), 31, 0, 0, 0, 3, 0, 0, 0, "Asia/Tokyo"),
        [Pairing("T1", at(2, 8), at(2, 9), 0, "YUL", 2, frozenset({"a", "é"}))],
        [Member("ann", "YUL", "Ann Ü", 0.7, frozenset({"a"}))],
    )
    assert round_trip(instance) == instance


@pytest.mark.parametrize(
    ("start", "utc"),
    [
        (datetime(2024, 10, 27, 2, 30), "00:30"),
        (datetime(2024, 10, 27, 2, 30, tzinfo=timezone(timedelta(hours=2))), "00:30"),
        (datetime(2024, 10, 27, 2, 30, tzinfo=timezone(timedelta(hours=1))), "01:30"),
        (datetime(2024, 10, 27, 2, 30, tzinfo=timezone(-timedelta(hours=3, minutes=30))), "06:00"),
        (datetime(2024, 10, 27, 2, 30, tzinfo=UTC), "02:30"),
        (datetime(2024, 10, 27, 4, 30, tzinfo=ZoneInfo("Europe/Paris")), "03:30"),
    ],
)
def test_a_time_travels_as_its_instant_and_comes_back_as_it_was_written(start, utc):
    instance = Instance(PARIS, [Pairing("T1", start, datetime(2024, 10, 28), 60)], [])
    assert instance_to_proto(instance).pairings[0].start.ToJsonString() == f"2024-10-27T{utc}:00Z"
    assert round_trip(instance).pairings[0].start.isoformat() == start.isoformat()


def test_bare_instants_in_a_repeated_hour_stay_an_hour_apart():
    message = instance_to_proto(Instance(PARIS, [], []))
    first = datetime(2024, 10, 27, 0, 30, tzinfo=UTC)
    message.pairings.add(id="T1", start=first, end=first + timedelta(hours=1))
    [pairing] = instance_from_proto(message).pairings
    assert pairing.start.isoformat() == "2024-10-27T02:30:00"
    assert pairing.end.isoformat() == "2024-10-27T02:30:00+01:00"


@pytest.mark.parametrize("hour", [0, 1])
def test_a_day_whose_midnight_is_skipped_begins_as_it_was_written(hour):
    vacation = Activity("ann", ActivityKind.VACATION, datetime(2024, 9, 8, hour), datetime(2024, 9, 9))
    santiago = replace(PARIS, start=date(2024, 9, 1), timezone="America/Santiago")
    instance = Instance(santiago, [], [Member("ann")], [vacation])
    assert round_trip(instance) == instance


def test_fields_left_out_take_the_defaults_of_the_files():
    message = pb.Instance(rules=pb.Rules(start=pb.Date(year=2000, month=1, day=1), days=31))
    message.pairings.add(id="T1", start=at(2, 8), end=at(2, 9), credit=60)
    message.crew.add(id="ann")
    expected = Instance(Rules(date(2000, 1, 1), 31), [Pairing("T1", at(2, 8), at(2, 9), 60)], [Member("ann")])
    assert instance_from_proto(message) == expected


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda m: m.ClearField("rules"), "rules"),
        (lambda m: m.rules.ClearField("start"), "rules.start"),
        (lambda m: setattr(m.rules.start, "day", 32), "rules.start"),
        (lambda m: setattr(m.rules, "days", 0), "rules.days"),
        (lambda m: setattr(m.rules, "timezone", "Mars/Olympus"), "rules.timezone"),
        (lambda m: setattr(m.rules, "day_off_weight", float("nan")), "rules.day_off_weight"),
        (lambda m: m.pairings[1].ClearField("end"), "pairings[1].end"),
        (lambda m: setattr(m.pairings[1].end, "seconds", 2**62), "pairings[1].end"),
        (lambda m: setattr(m.pairings[1].end, "nanos", 1), "pairings[1].end"),
        (lambda m: m.pairings[1].end.FromDatetime(at(1)), "pairings[1].end"),
        (
            lambda m: setattr(m.pairings[1].end_notation.utc_offset, "seconds", 2**62),
            "pairings[1].end_notation",
        ),
        (lambda m: setattr(m.pairings[1], "id", "T1"), "pairings[1].id"),
        (lambda m: setattr(m.pairings[1], "crew_needed", 0), "pairings[1].crew_needed"),
        (lambda m: setattr(m.crew[0], "fte", 0), "crew[0].fte"),
        (lambda m: m.activities[0].ClearField("kind"), "activities[0].kind"),
        (lambda m: setattr(m.activities[0], "kind", 99), "activities[0].kind"),
        (lambda m: setattr(m.pins[0], "crew", "bob"), "pins[0].crew"),
    ],
)
def test_a_fault_names_its_field_and_no_other(spoil, field):
    spoil(message := month())
    assert fields_at_fault(message) == [field]


def test_faults_of_the_wire_and_of_the_model_come_together():
    message = month()
    message.pairings[0].ClearField("start")
    message.pairings[0].credit = -1
    message.crew[0].fte = 2
    assert fields_at_fault(message) == ["crew[0].fte", "pairings[0].credit", "pairings[0].start"]


def test_legs_history_limits_and_their_rules_come_back_the_same():
    assert round_trip(REGULATED) == REGULATED


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda m: setattr(m.rules, "regulation", 99), "rules.regulation"),
        (lambda m: m.ClearField("legs") or m.ClearField("limits"), "rules.regulation"),
        (lambda m: setattr(m.rules, "min_days_off_together", 0), "rules.min_days_off_together"),
        (lambda m: setattr(m.rules.holidays[1], "month", 13), "rules.holidays[1]"),
        (lambda m: setattr(m.pairings[1], "rest_after", -1), "pairings[1].rest_after"),
        (lambda m: m.pairings[1].amounts.update(standby=float("nan")), "pairings[1].amounts"),
        (lambda m: setattr(m.legs[2], "pairing", "T9"), "legs[2].pairing"),
        (lambda m: m.legs[0].ClearField("start"), "legs[0].start"),
        (lambda m: setattr(m.legs[2].end, "seconds", m.pairings[1].end.seconds + 60), "legs[2].end"),
        (lambda m: setattr(m.legs[0].report, "nanos", 1), "legs[0].report"),
        (lambda m: m.legs[1].ClearField("release"), "legs[1].release"),
        (lambda m: setattr(m.history[0], "block", 241), "history[0].block"),
        (lambda m: m.history[0].ClearField("end"), "history[0].end"),
        (lambda m: setattr(m.limits[0], "window", "a week"), "limits[0].window"),
        (lambda m: m.limits[0].ClearField("most"), "limits[0].most"),
        (lambda m: setattr(m.limits[1], "measure", "luck"), "limits[1].measure"),
    ],
)
def test_a_fault_in_a_regulated_month_names_its_field_and_no_other(spoil, field):
    spoil(message := instance_to_proto(REGULATED))
    assert fields_at_fault(message) == [field]


@pytest.mark.parametrize("part", [lambda m: m, lambda m: m.rules, lambda m: m.pairings[1]])
def test_a_field_of_a_later_version_is_refused_and_not_ignored(part):
    part(message := month()).MergeFromString(b"\xc0\x3e\x01")  # Field 1000 is 1.
    assert fields_at_fault(message) == ["instance"]
