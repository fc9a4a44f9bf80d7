"""Why a server will not start, and why it refuses a call."""

from collections.abc import Sequence

import grpc
from google.protobuf.any_pb2 import Any
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

from fairline_proto.v1.fields import FieldViolation

# Clients drop a status whose text and details, once encoded, pass 8 KiB.
_TEXT_BYTES, _VIOLATIONS_BYTES = 400, 3500


class CannotServe(RuntimeError):
    """The server cannot start. The message is fit to show an operator."""


class Misconfigured(CannotServe):
    """The fault is in the options, or in a file that they name."""


class Refusal(Exception):
    """A call's failure, as its client is to see it."""

    def __init__(
        self, code: grpc.StatusCode, message: str, violations: Sequence[FieldViolation] = ()
    ) -> None:
        super().__init__(message)
        self.code, self.violations = code, violations

    def status(self) -> grpc.Status:
        status = status_pb2.Status(code=self.code.value[0], message=clip(str(self)))
        if self.violations:
            details = Any()
            details.Pack(_bad_request(self.violations))
            status.details.append(details)
        return rpc_status.to_status(status)


def invalid(violations: Sequence[FieldViolation]) -> Refusal:
    count = f"{len(violations):,} faults, the first being " if len(violations) > 1 else ""
    return Refusal(grpc.StatusCode.INVALID_ARGUMENT, f"{count}{violations[0]}", violations)


def invalid_field(field: str, description: str) -> Refusal:
    return invalid([FieldViolation(field, description)])


def over_limit(message: str) -> Refusal:
    return Refusal(grpc.StatusCode.RESOURCE_EXHAUSTED, message)


def no_such_job(job_id: str) -> Refusal:
    return Refusal(grpc.StatusCode.NOT_FOUND, f"there is no job {job_id[:100]!r}")


def draining() -> Refusal:
    return Refusal(grpc.StatusCode.UNAVAILABLE, "the server is shutting down: try again")


def clip(text: str) -> str:
    encoded = text.encode(errors="replace")
    return encoded[:_TEXT_BYTES].decode(errors="ignore") + ("..." if len(encoded) > _TEXT_BYTES else "")


def _bad_request(violations: Sequence[FieldViolation]) -> error_details_pb2.BadRequest:
    request = error_details_pb2.BadRequest()
    for field, description in violations:
        if request.ByteSize() > _VIOLATIONS_BYTES:
            break
        request.field_violations.add(field=field, description=clip(description))
    return request
