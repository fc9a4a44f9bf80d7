"""The .proto's comments are a client's only manual, so each is held against the code."""

import math
import re
from dataclasses import MISSING, fields, replace
from datetime import UTC, datetime

import grpc
import pytest
from google.protobuf import json_format

from fairline import engine
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import InvalidMessage, seconds_from_proto, seconds_to_proto
from fairline_proto.v1.instances import TABLES, instance_from_proto
from fairline_proto.v1.searches import options_from_proto
from tests.proto.comments import (
    ALWAYS_SET,
    COMMENTS,
    FIELDS,
    IN_ANSWERS,
    IN_REQUESTS,
    REQUIRED,
    fields_under,
    name_of,
    value_field,
)
from tests.service.calls import WEEK, request
from tests.service.servers import serving

DAY = {"year": 2000, "month": 1, "day": 1}
TIMES = {"start": "2000-01-01T08:00:00Z", "end": "2000-01-01T09:00:00Z"}
# A row of everything, so loose that any one field can go to either end of its range.
LOOSE = {
    "instance": {
        "rules": {"start": DAY, "days": 7, "min_credit": 0, "max_credit": 10**6, "timezone": "UTC"},
        "base_rules": [{"timezone": "UTC", "holidays": {"dates": [DAY]}}],
        "zone_offsets": [{"timezone": "UTC", "start": "1950-01-01T00:00:00Z", "end": "1950-01-02T00:00:00Z"}],
        "pairings": [
            {"id": "T1", **TIMES, "amounts": {"own": 1}},
            {"id": "T2", **TIMES, "amounts": {"own": 1}},
        ],
        "crew": [{"id": "ann"}],
        "activities": [{"crew": "ann", "kind": "ACTIVITY_KIND_UNAVAILABLE", **TIMES, "start_notation": {}}],
        "pins": [{"pairing": "T1", "crew": "ann"}],
        "legs": [{"pairing": "T1", **TIMES}],
        "history": [{"crew": "ann", "start": "1997-01-01T00:00:00Z", "end": "1999-12-01T00:00:00Z"}],
        "limits": [{"measure": "own", "most": 10**9}],
        "balance": [{"measure": "own"}],
        "ledger": [{"crew": "ann", "measure": "credit"}],
        "bids": [{"crew": "ann", "wish": "WISH_OFF"}],
    },
    "options": {"start_from": {"assignments": [{"pairing": "T1"}]}, "freeze_before": DAY},
}
# What else must change for a field to be left out.
MAKING_ROOM = {
    "Limit.most": lambda submission: setattr(submission.instance.limits[0], "least", 0),
    "Options.start_from": lambda submission: submission.options.ClearField("freeze_before"),
    "Instance.pairings": lambda submission: keep_only_the_rules(submission.instance),
    "Instance.crew": lambda submission: keep_only_the_rules(submission.instance),
}
OF_A_SEARCH = fields_under([pb.Instance.DESCRIPTOR, pb.Options.DESCRIPTOR])
OF_A_CALL = {name: field for name, field in IN_REQUESTS.items() if name not in OF_A_SEARCH}


def keep_only_the_rules(instance: pb.Instance) -> None:
    for table in TABLES:
        instance.ClearField(table)


def holds(field, kind: str) -> bool:
    return getattr(value_field(field).message_type, "name", "") == kind


def is_number(field) -> bool:
    kinds = (field.CPPTYPE_INT32, field.CPPTYPE_INT64, field.CPPTYPE_DOUBLE)
    return value_field(field).cpp_type in kinds or holds(field, "Duration")


def values_of(message, field) -> list:
    value = getattr(message, field.name)
    return (
        list(value.values())
        if value_field(field) is not field
        else list(value)
        if field.is_repeated
        else [value]
    )


def messages_in(message):
    yield message
    for field, _ in message.ListFields():
        if (kind := value_field(field).message_type) and kind.file is pb.DESCRIPTOR:
            for each in values_of(message, field):
                yield from messages_in(each)


def loose(field):
    """The submission, and the message in it that has this field."""
    submission = json_format.ParseDict(LOOSE, pb.SubmitJobRequest())
    owners = [each for each in messages_in(submission) if each.DESCRIPTOR is field.containing_type]
    return submission, owners[-1 if field.containing_type.name == "Date" else 0]  # That date is a holiday.


def records(submission: pb.SubmitJobRequest) -> dict:
    """The model's reading of it, by the name of the record."""
    instance = instance_from_proto(submission.instance)
    rows = [row for table in TABLES for row in getattr(instance, table)[:1]]
    return {
        type(each).__name__: each
        for each in (instance, instance.rules, options_from_proto(submission.options), *rows)
    }


def faults(submission: pb.SubmitJobRequest) -> str:
    try:
        records(submission)
    except InvalidMessage as error:
        return str(error)
    return ""


def faults_with(field, value) -> str:
    submission, owner = loose(field)
    if holds(field, "Duration"):
        getattr(owner, field.name).CopyFrom(seconds_to_proto(value))
    elif holds(field, "Timestamp"):
        getattr(owner, field.name).FromDatetime(value)
    elif field.is_repeated:
        getattr(owner, field.name)["own"] = value
    else:
        try:
            setattr(owner, field.name, value)
        except ValueError:
            return "beyond the field's type"
    return faults(submission)


def test_every_field_says_its_default_and_every_number_its_unit_and_range():
    assert set(COMMENTS) == set(FIELDS)
    assert [name for name, comment in COMMENTS.items() if not comment.default] == []
    assert [name for name, field in FIELDS.items() if is_number(field) != bool(COMMENTS[name].range)] == []
    assert [name for name in IN_REQUESTS if COMMENTS[name].default == ALWAYS_SET] == []


def unset_value(field) -> str:
    if field.is_repeated or field.has_presence:
        return "none" if field.is_repeated else "absent"
    if field.enum_type:
        return field.enum_type.values[0].name
    return {field.CPPTYPE_STRING: "empty", field.CPPTYPE_BOOL: "false"}.get(field.cpp_type, "0")


def test_a_default_that_the_model_does_not_fill_in_is_protobufs_own():
    stated = {name: COMMENTS[name].default for name in FIELDS if name not in OF_A_SEARCH}
    allowed = {
        name: (unset_value(FIELDS[name]), REQUIRED if name in OF_A_CALL else ALWAYS_SET) for name in stated
    }
    assert {name: default for name, default in stated.items() if default not in allowed[name]} == {}


def is_stated(default: str, value: object) -> bool:
    if default.isdecimal():
        return type(value) in (int, float) and value == int(default)
    if default == "absent" or default.endswith("_UNSPECIFIED"):
        return value is None
    if default.isupper():
        return default.endswith(f"_{value.name}")
    return value in {"false": [False], "empty": ["", None], "none": [(), frozenset(), {}]}[default]


@pytest.mark.parametrize("name", OF_A_SEARCH)
def test_a_field_that_is_left_out_is_refused_or_has_the_stated_default(name):
    field, stated = FIELDS[name], COMMENTS[name].default
    submission, owner = loose(field)
    MAKING_ROOM.get(name, lambda _: None)(submission)
    assert faults(submission) == ""
    owner.ClearField(field.name)
    assert bool(faults(submission)) == (stated == REQUIRED)
    if stated == REQUIRED:
        return
    record = records(submission).get(field.containing_type.name)
    if not hasattr(record, field.name):
        assert stated == unset_value(field) or (stated == "0" and holds(field, "Duration"))
        return
    (declared,) = (each for each in fields(record) if each.name == field.name)
    if declared.default is MISSING:
        assert is_stated(stated, getattr(record, field.name))
    else:
        assert is_stated(stated, declared.default)
        assert record == replace(record, **{field.name: declared.default})


@pytest.mark.parametrize("name", [name for name, field in OF_A_SEARCH.items() if is_number(field)])
def test_a_number_is_taken_at_each_end_of_its_range_and_refused_beyond(name):
    field, (least, most, excludes_least) = FIELDS[name], COMMENTS[name].range
    step = 0.001 if value_field(field).cpp_type == field.CPPTYPE_DOUBLE or name == "Options.time_limit" else 1
    least += step * excludes_least
    assert faults_with(field, least) == ""
    assert faults_with(field, least - step)
    assert faults_with(field, most if most < math.inf else 10**9) == ""
    assert most == math.inf or faults_with(field, most + step)
    if field.cpp_type == field.CPPTYPE_DOUBLE:
        assert (faults_with(field, math.inf) == "") == ("Or infinity" in COMMENTS[name].text)


@pytest.mark.parametrize("name", [name for name, field in OF_A_SEARCH.items() if holds(field, "Timestamp")])
def test_a_time_is_held_to_its_years(name):
    text, field = COMMENTS[name].text, FIELDS[name]

    def refuses(year: int) -> bool:
        return "not in the years" in faults_with(field, datetime(year, 6, 1, tzinfo=UTC))

    if text.startswith("Any instant"):
        assert not refuses(1) and not refuses(9999)
        return
    first, last = map(int, re.search(r"A whole minute in the years (\d+) to (\d+)\.", text).groups())
    assert [refuses(year) for year in (first - 1, first, last, last + 1)] == [True, False, False, True]
    assert "not a whole minute" in faults_with(field, datetime(2000, 1, 1, 8, 0, 1, tzinfo=UTC))


@pytest.fixture(scope="module")
def caller(tmp_path_factory):
    engine.load_kernels(lambda _: None)
    with serving(tmp_path_factory.mktemp("data")) as server:
        yield server.caller


@pytest.fixture(scope="module")
def exchanges(caller):
    """A sound request and its answers for each call, on a month with a little of everything."""
    month = request(WEEK).instance
    month.bids.add(crew="ann", wish=pb.WISH_PAIRING, value="T1", points=5)
    month.limits.add(measure="days", most=3, window="4d")
    month.balance.add(measure="pairings", weight=10)
    following = request(
        replace(WEEK, rules=replace(WEEK.rules, start=WEEK.calendar.date(7)), pairings=())
    ).instance
    made = {}

    def call(method: str, **given):
        sent = getattr(pb, f"{method}Request")(**given)
        answer = caller.call(method, sent)
        made[method] = sent, list(answer) if method == "WatchJob" else [answer]
        return made[method][1][-1]

    for _ in range(2):  # The first job is deleted.
        job_id = call("SubmitJob", instance=month, options={"start_from": {}}).id
        call("WatchJob", job_id=job_id)
        if "DeleteJob" not in made:
            call("DeleteJob", job_id=job_id)
    roster = call("GetResult", job_id=job_id).result.roster
    call("GetJob", job_id=job_id)
    call("CancelJob", job_id=job_id)
    call("CheckRoster", instance=month, roster={})
    call("CarryOver", instance=month, roster=roster, next_instance=following)
    call("ListJobs")
    call("DescribeCluster")
    return made


@pytest.mark.parametrize("name", OF_A_CALL)
def test_a_calls_own_field_is_required_and_limited_as_stated(caller, exchanges, name):
    field, comment = FIELDS[name], COMMENTS[name]
    method = field.containing_type.name.removesuffix("Request")

    def is_refused(**given) -> bool:
        sent = type(exchanges[method][0])()
        sent.CopyFrom(exchanges[method][0])
        sent.ClearField(field.name)
        sent.MergeFrom(type(sent)(**given))
        try:
            answer = caller.call(method, sent)
            list(answer) if method == "WatchJob" else None
        except grpc.RpcError as error:
            assert error.code() in (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.NOT_FOUND)
            return True
        return False

    assert is_refused() == (comment.default == REQUIRED)
    if comment.range:
        assert is_refused(**{field.name: comment.range.least - 1})
        assert not is_refused(**{field.name: comment.range.least})
    if longest := re.search(r"At most (\d+) characters", comment.text):
        assert is_refused(**{field.name: "x" * (int(longest[1]) + 1)})
        assert not is_refused(**{field.name: "x" * int(longest[1])})


def test_answers_keep_to_their_ranges_and_have_what_is_always_set(exchanges):
    answers = [each for _, made in exchanges.values() for answer in made for each in messages_in(answer)]
    seen, wrong = set(), set()
    for message in answers:
        present = [field for field, _ in message.ListFields()]
        for field in message.DESCRIPTOR.fields:
            comment, values = COMMENTS[name_of(field)], values_of(message, field)
            if field not in present and comment.default in (ALWAYS_SET, REQUIRED):
                wrong.add(name_of(field))
            if field in present and comment.range:
                numbers = map(seconds_from_proto, values) if holds(field, "Duration") else values
                wrong.update(name_of(field) for number in numbers if number not in comment.range)
            seen.add(name_of(field))
    assert wrong == set()
    assert {"Award.points", "Approach.amount", "Progress.elapsed", "Limits.max_rows"} <= seen & set(
        IN_ANSWERS
    )
