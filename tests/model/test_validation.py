"""Each fault is found, at its own table, row and field."""

import math
import pickle
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Activity, Member, Pairing, Pin
from tests.model.months import ANN, at, own, rules, trip

P = trip(at(5), at(6), name="P")
MONTREAL = timezone(timedelta(hours=-5))


def refusal(**tables) -> InvalidInstance:
    with pytest.raises(InvalidInstance) as caught:
        Instance(**{"rules": rules(), "pairings": [P], "crew": [ANN, Member("bob")], **tables})
    return caught.value


def places(**tables) -> list[tuple[str, int | None, str]]:
    return [(fault.table, fault.index, fault.field) for fault in refusal(**tables).faults]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("start", "2000-01-01"),
        ("start", datetime(2000, 1, 1)),
        ("start", date(1, 1, 1)),
        ("days", 0),
        ("days", 64),
        ("days", 31.0),
        ("days", True),
        ("min_credit", -1),
        ("min_credit", 5101),
        ("max_credit", "lots"),
        ("min_days_off", -1),
        ("max_consecutive_days", 0),
        ("min_rest", -1),
        ("vacation_credit", -1),
        ("day_off_weight", -0.5),
        ("day_off_weight", math.nan),
        ("timezone", "Mars/Olympus"),
        ("timezone", "America"),
        ("timezone", ""),
        ("timezone", 5),
    ],
)
def test_a_rule_out_of_range(name, value) -> None:
    (fault,) = refusal(rules=rules(**{name: value})).faults
    assert (fault.table, fault.index, fault.field) == ("rules", None, name)
    assert repr(value) in fault.cause


@pytest.mark.parametrize(
    ("table", "records", "field", "cause"),
    [
        ("pairings", [P, P], "id", "'P' is repeated"),
        ("pairings", [Pairing("", at(5), at(6), 1)], "id", "empty"),
        ("pairings", [trip(at(5), at(4))], "end", "not after the start"),
        ("pairings", [trip(at(5), at(5))], "end", "not after the start"),
        ("pairings", [trip(at(5).replace(second=1), at(6))], "start", "whole minute"),
        ("pairings", [trip(at(5), datetime(9999, 12, 31))], "end", "years"),
        ("pairings", [trip(at(5).replace(tzinfo=MONTREAL), at(6))], "start", "need a timezone"),
        ("pairings", [trip(at(5), at(6), -1)], "credit", "whole minutes"),
        ("pairings", [trip(at(5), at(6), 1.5)], "credit", "whole minutes"),
        ("pairings", [trip(at(5), at(6), crew_needed=0)], "crew_needed", "from 1"),
        ("pairings", [P, trip(at(64), at(65))], "start", "at most 63 days"),
        ("crew", [ANN, ANN], "id", "'ann' is repeated"),
        ("crew", [Member("ann", fte=0)], "fte", "above 0"),
        ("crew", [Member("ann", fte=1.01)], "fte", "at most 1"),
        ("activities", [own("duty", at(1), at(2), crew="zed")], "crew", "unknown crew member 'zed'"),
        ("activities", [Activity("ann", "nap", at(1), at(2))], "kind", "'nap'"),
        ("activities", [own("duty", at(2), at(1))], "end", "not after the start"),
        ("activities", [own("vacation", at(1, 9), at(3))], "start", "whole days"),
        ("activities", [own("day_off", at(1), at(1, 23, 59))], "start", "whole days"),
        ("pins", [Pin("Q", "ann")], "pairing", "unknown pairing 'Q'"),
        ("pins", [Pin("P", "zed")], "crew", "unknown crew member 'zed'"),
        ("pins", [Pin("P", "ann"), Pin("P", "ann")], "pairing", "repeated"),
        ("pins", [Pin("P", "ann"), Pin("P", "bob")], "pairing", "more pins than seats"),
    ],
)
def test_the_last_record_is_at_fault(table, records, field, cause) -> None:
    (fault,) = refusal(**{table: records}).faults
    assert (fault.table, fault.index, fault.field) == (table, len(records) - 1, field)
    assert cause in fault.cause


def test_a_time_that_the_clocks_skip() -> None:
    spring = rules(start=date(2024, 3, 1), timezone="America/Montreal")
    skipped = trip(datetime(2024, 3, 10, 2, 30), datetime(2024, 3, 10, 9))
    assert "the clocks skip it" in str(refusal(rules=spring, pairings=[skipped]))


def test_all_faults_come_at_once() -> None:
    pairings = [trip(at(9), at(8)), trip(at(400), at(401))]
    assert set(
        places(rules=rules(min_rest=-1), pairings=pairings, crew=[ANN, ANN], pins=[Pin("Q", "ann")])
    ) == {
        ("rules", None, "min_rest"),
        ("pairings", 0, "end"),
        ("pairings", 1, "start"),
        ("crew", 1, "id"),
        ("pins", 0, "pairing"),
    }


def test_a_broken_horizon_does_not_put_sound_rows_at_fault() -> None:
    vacation = own("vacation", at(1).replace(tzinfo=MONTREAL), at(3).replace(tzinfo=MONTREAL))
    broken = rules(days=0, timezone="America/Montreal")
    assert places(rules=broken, activities=[vacation]) == [("rules", None, "days")]


def test_records_at_the_limits_are_accepted() -> None:
    pairings = [trip(at(63).replace(tzinfo=UTC), at(64), 0)]
    activities = [own("vacation", at(1), at(3)), own("day_off", at(3), at(4)), own("duty", at(300), at(301))]
    month = Instance(rules(), pairings, [ANN], activities)
    assert len(month.calendar.span(month.pairings, month.activities)) == 63


def test_a_refusal_survives_pickling() -> None:
    error = refusal(crew=[ANN, ANN])
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.faults, str(copy)) == (error.faults, "crew[1]: the id 'ann' is repeated")
