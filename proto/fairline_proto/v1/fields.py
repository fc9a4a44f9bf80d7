"""Single fields on the wire, and the error that names those at fault."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from google.protobuf.duration_pb2 import Duration

from fairline_model.changes import ChangeKind
from fairline_model.options import Method, Objective
from fairline_model.progress import Stage
from fairline_model.records import ActivityKind, BidPolicy, Regulation, Wish
from fairline_model.result import Status, StopReason
from fairline_proto.v1 import fairline_pb2 as pb

Choice = TypeVar("Choice", bound=StrEnum)

_NANOS = 10**9
_MAX_SECONDS = 315_576_000_000  # The range of a Duration.


class FieldViolation(NamedTuple):
    """`field` is a path in the request, such as instance.pairings[3].end."""

    field: str
    description: str

    def __str__(self) -> str:
        return f"{self.field}: {self.description}"


class InvalidMessage(ValueError):
    """A message that the model cannot hold. `violations` lists the reasons."""

    def __init__(self, violations: Iterable[FieldViolation]) -> None:
        self.violations = tuple(violations)
        super().__init__(self.violations)

    def __str__(self) -> str:
        return "\n".join(map(str, self.violations))


class EnumCodec(Generic[Choice]):
    """Pairs an enum of the model with the .proto's by name."""

    def __init__(self, choices: type[Choice], prefix: str) -> None:
        names = {choice: f"{prefix}_{choice.name}" for choice in choices}
        self._choices = {getattr(pb, name): choice for choice, name in names.items() if hasattr(pb, name)}
        self._numbers = {choice: number for number, choice in self._choices.items()}

    def encode(self, choice: Choice) -> Any:  # Each enum of the .proto has its own type of number.
        return self._numbers[choice]

    def get(self, number: int) -> Choice | None:
        return self._choices.get(number)

    def decode(self, number: int, path: str) -> Choice:
        if number not in self._choices:
            cause = f"{number} is not a known value" if number else "this is required"
            raise InvalidMessage([FieldViolation(path, cause)])
        return self._choices[number]


ACTIVITY_KINDS = EnumCodec(ActivityKind, "ACTIVITY_KIND")
BID_POLICIES = EnumCodec(BidPolicy, "BID_POLICY")
CHANGE_KINDS = EnumCodec(ChangeKind, "CHANGE_KIND")
METHODS = EnumCodec(Method, "METHOD")
OBJECTIVES = EnumCodec(Objective, "OBJECTIVE")
REGULATIONS = EnumCodec(Regulation, "REGULATION")
STAGES = EnumCodec(Stage, "STAGE")
STATUSES = EnumCodec(Status, "ROSTER_STATUS")
STOP_REASONS = EnumCodec(StopReason, "STOP_REASON")
WISHES = EnumCodec(Wish, "WISH")


def optional(message: Any, field: str) -> Any:
    """None if the field is absent."""
    return getattr(message, field) if message.HasField(field) else None


def seconds_to_proto(seconds: float) -> Duration:
    whole, nanos = divmod(round(min(abs(seconds), _MAX_SECONDS) * _NANOS), _NANOS)
    sign = -1 if seconds < 0 else 1
    return Duration(seconds=sign * whole, nanos=sign * nanos)


def seconds_from_proto(duration: Duration) -> float:
    return (duration.seconds * _NANOS + duration.nanos) / _NANOS


def date_to_proto(day: date) -> pb.Date:
    return pb.Date(year=day.year, month=day.month, day=day.day)


def date_from_proto(day: pb.Date) -> date:
    return date(day.year, day.month, day.day)
