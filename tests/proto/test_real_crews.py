from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from fairline.client.decoding import job_from_proto
from fairline_coordinator.service.api.admission import _without_roster
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_model.reason import Reason
from fairline_model.records import (
    Activity,
    ActivityKind,
    BaseRules,
    CrewGroup,
    Leg,
    Member,
    Pairing,
    PastDuty,
    Rules,
)
from fairline_model.result import Result, Status, StopReason
from fairline_model.roster import Assignment
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import features_used
from fairline_proto.v1.fields import InvalidMessage
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from fairline_proto.v1.results import result_from_proto, result_to_proto
from fairline_proto.v1.searches import options_from_proto, options_to_proto


def at(day, hour=0):
    return datetime(2027, 1, day, hour)


MONTH = Instance(
    Rules(date(2027, 1, 2), 28, min_credit=0, timezone="Europe/London", vacation_credit_by_fte=True),
    [Pairing("T", at(5, 9), at(5, 18), 300, "NRT", ranks=("FO", "CA"))],
    [Member("ann", "NRT", rank="CA"), Member("bob", "NRT", rank="FO"), Member("cy", "LHR")],
    [
        Activity("ann", ActivityKind.UNAVAILABLE, at(9, 9), at(9, 12)),
        Activity("bob", ActivityKind.DUTY, at(9, 9), at(9, 12)),
        Activity("bob", ActivityKind.DUTY, at(9, 13), at(9, 15)),
        Activity("cy", ActivityKind.ABSENT, at(2), at(30)),
    ],
    legs=[Leg("T", "1", "NRT", "NRT", at(5, 10), at(5, 17))],
    history=[PastDuty("ann", at(1, 9), at(1, 12))],
    base_rules=[
        BaseRules("NRT", timezone="Asia/Tokyo", holidays=(), vacation_credit_by_fte=False, min_credit=0)
    ],
)
ROSTER = (Assignment("T", "bob"), Assignment("T", "ann"))


def test_each_row_travels_as_its_own_bases_instant():
    sent = instance_to_proto(MONTH)
    rows = (sent.pairings[0], sent.legs[0], sent.activities[0], sent.history[0], sent.activities[3])
    assert [row.start.ToDatetime() for row in rows] == [at(5), at(5, 1), at(9), at(1), at(2)]
    assert instance_from_proto(sent) == MONTH


def test_an_older_server_is_known_to_lack_each_addition():
    options = options_to_proto(Options(start_from=ROSTER, freeze_before=at(6)))
    assert set(features_used(pb.SubmitJobRequest(instance=instance_to_proto(MONTH), options=options))) >= {
        *("Pairing.ranks", "Member.rank", "Instance.base_rules", "Rules.vacation_credit_by_fte"),
        *("ACTIVITY_KIND_ABSENT", "ACTIVITY_KIND_UNAVAILABLE", "Options.freeze_before"),
    }


@pytest.mark.parametrize("freeze", [at(6, 7), at(6, 7).replace(tzinfo=UTC)])
def test_a_result_comes_back_whole(freeze):
    audited = audit(MONTH, ROSTER)
    assert audited.warnings
    assert audited.ranks
    assert audited.lines[2].away
    result = Result(
        status=Status.PARTIAL,
        stop_reason=StopReason.CONVERGED,
        roster=ROSTER,
        audit=audited,
        options=Options(start_from=ROSTER, freeze_before=freeze),
        seconds=1,
        reasons=(Reason(kind="k", message="m", rank="CA"),),
        rank_bounds={CrewGroup("NRT", "CA"): 1.5},
    )
    assert result_from_proto(result_to_proto(result)) == result


def test_a_frozen_job_can_be_read_without_its_roster():
    options = Options(seed=3, start_from=ROSTER, freeze_before=at(6))
    job = job_from_proto(pb.Job(options=_without_roster(options)))
    assert job.options == replace(options, start_from=None, freeze_before=None)


@pytest.mark.parametrize("month", [1, 13])
def test_a_freeze_needs_a_real_date_and_a_roster(month):
    with pytest.raises(InvalidMessage, match=r"options\.freeze_before"):
        options_from_proto(pb.Options(freeze_before=pb.LocalTime(year=2027, month=month, day=1)))
