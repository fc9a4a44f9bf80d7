"""Calls that failed."""

from collections.abc import Iterator, Sequence
from typing import cast

import grpc

from fairline_proto.v1.fields import FieldViolation


class ServiceError(RuntimeError):
    """The server refused a call or could not be reached. `violations` names the fields at fault, if any."""

    def __init__(
        self, code: grpc.StatusCode, message: str, violations: Sequence[FieldViolation] = ()
    ) -> None:
        self.code, self.message, self.violations = code, message, tuple(violations)
        super().__init__(code, message, self.violations)

    def __str__(self) -> str:
        return "\n".join([self.message, *map(str, self.violations)])


def is_passing(error: grpc.RpcError) -> bool:
    """Whether the server went away, and did not refuse. A cut connection can end a call with any of these."""
    code, details = error.code(), error.details() or ""
    if code in (grpc.StatusCode.UNKNOWN, grpc.StatusCode.INTERNAL):
        return "Stream removed" in details or "RST_STREAM" in details
    return code in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)


def service_error(error: grpc.RpcError, server: str) -> ServiceError:
    code, message = error.code(), error.details() or error.code().name
    if is_passing(error):
        cause = message.rpartition("last error: ")[2].removeprefix("UNKNOWN: ").removeprefix("UNAVAILABLE: ")
        return ServiceError(grpc.StatusCode.UNAVAILABLE, f"{server} is unavailable: {cause}")
    if code == grpc.StatusCode.DEADLINE_EXCEEDED:
        return ServiceError(code, f"{server} did not answer in time")
    return ServiceError(code, message, list(_violations(error)))


def _violations(error: grpc.RpcError) -> Iterator[FieldViolation]:
    # Imported late, as only a refusal needs them.
    from google.rpc.error_details_pb2 import BadRequest
    from grpc_status import rpc_status

    try:
        status = rpc_status.from_call(cast(grpc.Call, error))
    except ValueError:  # A proxy changed the status, so the details are no longer about it.
        return
    for detail in status.details if status else ():
        if detail.Unpack(request := BadRequest()):
            yield from (FieldViolation(fault.field, fault.description) for fault in request.field_violations)
