"""The fields and values that a request may have beyond the first release's, named as in Cluster.features.

Protobuf drops a field that it does not know, so an older server would roster a month without its new rules.
The names come from the .proto itself: a new field or value needs no entry here.
"""

from collections.abc import Iterator, Set
from typing import Any

from google.protobuf.message import Message

from fairline_proto.v1 import fairline_pb2 as pb

# The highest number that the first release gave to a field or value of each type. This never changes.
_FIRST_RELEASE = {
    "SubmitJobRequest": 5,
    "CheckRosterRequest": 2,
    "Instance": 5,
    "Date": 3,
    "Rules": 10,
    "Notation": 2,
    "Pairing": 9,
    "Member": 5,
    "Activity": 7,
    "ActivityKind": 4,
    "Pin": 2,
    "Options": 6,
    "Method": 6,
    "Objective": 3,
    "Roster": 1,
    "Assignment": 2,
}


def is_in_first_release(field: Any) -> bool:
    return bool(field.number <= _FIRST_RELEASE.get(field.containing_type.name, 0))


def _name(field: Any) -> str:
    return f"{field.containing_type.name}.{field.name}"


def _holds_our_messages(field: Any) -> bool:
    kind = field.message_type
    return bool(kind and kind.file is pb.DESCRIPTOR and not kind.GetOptions().map_entry)


def _features_of(message_type: Any) -> Iterator[str]:
    for field in message_type.fields:
        if not is_in_first_release(field):
            yield _name(field)
        if field.enum_type:
            last = _FIRST_RELEASE.get(field.enum_type.name, 0)
            yield from (value.name for value in field.enum_type.values if value.number > last)
        elif _holds_our_messages(field):
            yield from _features_of(field.message_type)


FEATURES = frozenset(
    (*_features_of(pb.SubmitJobRequest.DESCRIPTOR), *_features_of(pb.CheckRosterRequest.DESCRIPTOR))
)


def features_used(message: Message, among: Set[str] = FEATURES) -> Iterator[str]:
    """Each use of one of these features. A field that is among them stands for all that it holds."""
    for field, value in message.ListFields() if among else ():
        values = value if field.is_repeated else (value,)
        if _name(field) in among:
            yield _name(field)
        elif field.enum_type:
            known = field.enum_type.values_by_number
            yield from (known[each].name for each in values if each in known and known[each].name in among)
        elif _holds_our_messages(field):
            for each in values:
                yield from features_used(each, among)


def has_unknown_fields(message: Message) -> bool:
    known = type(message)()
    known.CopyFrom(message)
    known.DiscardUnknownFields()
    return known.ByteSize() != message.ByteSize()
