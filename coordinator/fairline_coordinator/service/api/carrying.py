"""Carrying a month and its roster into the next month."""

from fairline_coordinator.service.api.sizes import check_count, check_size, check_work, within_time
from fairline_coordinator.service.errors import invalid, invalid_field
from fairline_coordinator.service.limits import Limits
from fairline_model.carry_over import IllegalRoster, NotConsecutive, carry_over
from fairline_model.instance import InvalidInstance
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import FieldViolation
from fairline_proto.v1.instances import instance_from_proto, instance_to_proto
from fairline_proto.v1.rosters import roster_from_proto


def carry(request: pb.CarryOverRequest, limits: Limits) -> pb.CarryOverResponse:
    for month in (request.instance, request.next_instance):
        check_size(month, limits)
        check_work(month, limits)
    check_count("the roster", len(request.roster.assignments), limits.seats, "seats")
    if not request.HasField("roster"):
        raise invalid_field("roster", "this is required")
    with within_time(limits):
        return _carried(request)


def _carried(request: pb.CarryOverRequest) -> pb.CarryOverResponse:
    instance = instance_from_proto(request.instance)
    following = instance_from_proto(request.next_instance, "next_instance")
    try:
        carried, change = carry_over(instance, roster_from_proto(request.roster), following)
    except NotConsecutive as error:
        raise invalid_field("next_instance.rules.start", str(error)) from None
    except IllegalRoster as error:
        raise invalid_field("roster", str(error)) from None
    except InvalidInstance as error:
        causes = [f"with what is carried over, {fault}" for fault in error.faults]
        raise invalid([FieldViolation("next_instance", cause) for cause in causes]) from None
    return pb.CarryOverResponse(next_instance=instance_to_proto(carried), warnings=change.warnings)
