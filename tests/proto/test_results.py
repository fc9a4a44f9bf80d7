import json
from dataclasses import replace
from datetime import date, datetime, timedelta, timezone

import pytest
from hypothesis import given

from fairline import Assignment, Instance, Member, Progress, Result, Stage, Status, StopReason, audit
from fairline.files.writers.summary import summarise
from fairline_model.changes import Change, ChangeKind
from fairline_model.options import MAX_SEED, Method, Objective, Options
from fairline_model.reason import Reason
from fairline_model.result import Milestone
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import InvalidMessage
from fairline_proto.v1.results import audit_from_proto, audit_to_proto, result_from_proto, result_to_proto
from fairline_proto.v1.searches import (
    options_from_proto,
    options_to_proto,
    progress_from_proto,
    progress_to_proto,
)
from tests.model.months import at, rules, trip
from tests.proto.regulated import REGULATED
from tests.strategies import instances

MONTH = Instance(
    rules(),
    [trip(at(2, 8), at(2, 9), name="T1", base="B"), trip(at(3, 8), at(3, 9), name="T2", base="A")],
    [Member("ann", "B"), Member("bob", "A"), Member("cy", "A")],
)
ROSTER = (Assignment("T1", "ann"), Assignment("T2", None))
PARTIAL = Result(
    status=Status.PARTIAL,
    stop_reason=StopReason.TIME_LIMIT,
    roster=ROSTER,
    audit=audit(MONTH, ROSTER),
    options=Options(time_limit=0.1, seed=3),
    seconds=1.234567,
    lower_bound=0.0,
    base_bounds={"A": 0.0, "B": 1 / 3},
    statistics={"columns": 7, "levels": [3, 0], "master_seconds": 2.0, "nothing": []},
    history=(Milestone(0.25, 9.0, None), Milestone(1.0, 3.0, 0.0)),
    reasons=(
        Reason(kind="k", message="m", remedy="r", base="A", crew="cy", pairing="T2", date=date(2000, 1, 3)),
    ),
    obstacles=(Reason(kind="k", message="m"),),
    changes=(
        *(Change("T1", kind, None, "ann") for kind in ChangeKind),
        Change("T2", ChangeKind.OPENED, "cy", None),
    ),
)


def sent(message):
    return type(message).FromString(message.SerializeToString())


@pytest.mark.parametrize(
    "result",
    [
        *(replace(PARTIAL, stop_reason=reason) for reason in StopReason),
        replace(PARTIAL, status=Status.COMPLETE, changes=()),
        replace(PARTIAL, status=Status.NONE, audit=None, lower_bound=None, base_bounds={}, changes=None),
    ],
)
def test_a_result_comes_back_the_same_and_gives_the_same_summary(result):
    back = result_from_proto(sent(result_to_proto(result)))
    assert back == result
    assert json.dumps(summarise(MONTH, back)) == json.dumps(summarise(MONTH, result))


@given(instances() | instances(regulated=True))
def test_an_audit_comes_back_with_every_violation(instance):
    overworked = [Assignment(pairing.id, instance.crew[0].id) for pairing in instance.pairings[1:]]
    verdict = audit(instance, [*overworked, Assignment("stranger", None)])
    assert audit_from_proto(sent(audit_to_proto(verdict))) == verdict


@pytest.mark.parametrize(
    "options",
    [
        *(Options(method=method) for method in Method),
        *(Options(objective=objective, time_limit=59.9, seed=MAX_SEED) for objective in Objective),
        Options(start_from=ROSTER, change_price=0),
        Options(start_from=()),
    ],
)
def test_options_come_back_the_same(options):
    assert options_from_proto(sent(options_to_proto(options))) == options


def test_options_left_out_are_the_methods_own():
    assert options_from_proto(pb.Options()) == Options()
    assert options_from_proto(pb.Options(method=pb.METHOD_DCA)).objective == Objective.STEP


@pytest.mark.parametrize(("limit", "nearest"), [(1e-12, 1e-9), (1e300, 315_576_000_000)])
def test_a_limit_that_no_duration_holds_becomes_the_nearest(limit, nearest):
    assert options_from_proto(options_to_proto(Options(time_limit=limit))).time_limit == nearest


@pytest.mark.parametrize(
    ("given_fields", "at_fault"),
    [
        ({"change_price": -1}, ["options.change_price"]),
        ({"method": 99}, ["options.method"]),
        ({"method": pb.METHOD_TABU, "objective": pb.OBJECTIVE_STEP}, ["options.objective"]),
        ({"seed": -1, "time_limit": {"seconds": 0}}, ["options.seed", "options.time_limit"]),
    ],
)
def test_bad_options_name_their_fields(given_fields, at_fault):
    with pytest.raises(InvalidMessage) as caught:
        options_from_proto(pb.Options(**given_fields))
    assert [violation.field for violation in caught.value.violations] == at_fault


@pytest.mark.parametrize("stage", Stage)
@pytest.mark.parametrize("figure", [None, 0])
def test_progress_tells_no_figure_from_zero(stage, figure):
    progress = Progress(
        stage=stage,
        seconds=1.5,
        iteration=4,
        base="A",
        inequity=figure,
        lower_bound=figure,
        improved=True,
        uncovered=figure,
        workers=2,
    )
    assert progress_from_proto(sent(progress_to_proto(progress))) == progress


def test_a_window_keeps_its_figures_whole_and_its_pass_through_a_repeated_hour():
    audited = audit(REGULATED, [Assignment("T1", "ann"), Assignment("T2", "ann")])
    (broken,) = audited.violations
    assert (broken.article, broken.amount, broken.limit) == ("gently", 600, 400)
    second_pass = datetime(2024, 10, 27, 2, 30, tzinfo=timezone(timedelta(hours=1)))
    audited = replace(audited, violations=(replace(broken, end=second_pass),))
    back = audit_from_proto(sent(audit_to_proto(audited)))
    assert back == audited
    assert (str(back.violations[0].amount), back.violations[0].end.hour) == ("600", 2)
    assert list(back.lines[0].measures) == list(audited.lines[0].measures)
