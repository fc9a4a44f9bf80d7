from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import FEATURES, features_used
from fairline_proto.v1.instances import instance_to_proto
from tests.proto.regulated import REGULATED


def test_only_a_feature_that_is_both_asked_about_and_used_is_found():
    request = pb.SubmitJobRequest(instance=instance_to_proto(REGULATED))
    asked = {"Leg.deadhead", "Leg.report_notation", "REGULATION_FAR117", "REGULATION_EASA"}
    assert asked <= FEATURES
    assert set(features_used(request, asked)) == {"Leg.deadhead", "REGULATION_FAR117"}


def test_a_table_stands_for_its_fields():
    request = pb.Instance(legs=[pb.Leg(deadhead=True)])
    assert list(features_used(request)) == ["Instance.legs"]
