"""The request that submits a month."""

from fairline_model.instance import Instance
from fairline_model.options import Options
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.instances import instance_to_proto
from fairline_proto.v1.searches import options_to_proto


def submission_to_proto(
    instance: Instance, options: Options, workers: int | None, name: str, idempotency_key: str
) -> pb.SubmitJobRequest:
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    return pb.SubmitJobRequest(
        instance=instance_to_proto(instance),
        options=options_to_proto(options),
        idempotency_key=idempotency_key,
        name=name,
        max_workers=workers or 0,
    )
