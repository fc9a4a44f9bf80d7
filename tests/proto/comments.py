"""What the .proto's comment on each field says of its unit, range and default."""

import math
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import grpc_tools
from google.protobuf.descriptor_pb2 import FileDescriptorSet
from grpc_tools import protoc

from fairline_proto.v1 import fairline_pb2 as pb

_SOURCES = Path(__file__).resolve().parents[2] / "proto"
_UNITS = (
    "Minutes|Seconds|Days|Members|Workers|Jobs|Bytes|Points|Per cent|Points or per cent|"
    "A count|A number|A share|A share of full time|The measure's unit"
)
_N = r"-?\d+(?:,\d{3})*"
_RANGE = re.compile(
    rf"(?:^|\. )(?:{_UNITS}), (?:from (?P<least>{_N}) to (?P<most>{_N})|(?P<floor>{_N}) or more"
    rf"|above (?P<above>{_N})(?: and at most (?P<top>{_N}))?|of either sign)\."
)
_ENDING = re.compile(r"(?:^|\. )(?:(Required|Always set)\.|Default (\w+)(?:\.|[,:] .*))$")
REQUIRED, ALWAYS_SET = "Required", "Always set"


class Range(NamedTuple):
    least: float
    most: float
    excludes_least: bool

    def __contains__(self, value: object) -> bool:
        return self.least <= value <= self.most and not (self.excludes_least and value == self.least)


class Comment(NamedTuple):
    """`default` is the word after "Default", or else REQUIRED or ALWAYS_SET."""

    text: str
    range: Range | None
    default: str | None


def _parsed(text: str) -> Comment:
    text, limits = " ".join(text.split()), None
    if found := _RANGE.search(text):
        given = {name: int(number.replace(",", "")) for name, number in found.groupdict().items() if number}
        least = next((given[name] for name in ("least", "floor", "above") if name in given), -math.inf)
        limits = Range(least, given.get("most", given.get("top", math.inf)), "above" in given)
    ending = _ENDING.search(text)
    return Comment(text, limits, ending and (ending[1] or ending[2]))


def _read() -> dict[str, Comment]:
    with tempfile.TemporaryDirectory() as folder:
        described, well_known = Path(folder, "set"), Path(grpc_tools.__file__).with_name("_proto")
        options = [f"-I{_SOURCES}", f"-I{well_known}", "--include_source_info", f"-o{described}"]
        assert protoc.main(["protoc", *options, pb.DESCRIPTOR.name]) == 0
        (file,) = FileDescriptorSet.FromString(described.read_bytes()).file
    texts = {tuple(place.path): place.leading_comments for place in file.source_code_info.location}
    comments = {}
    # A path is the field numbers and indices that lead to a definition in descriptor.proto.
    waiting = [((4, index), message) for index, message in enumerate(file.message_type)]
    for path, message in waiting:
        nested = enumerate(message.nested_type)
        waiting += [((*path, 3, index), each) for index, each in nested if not each.options.map_entry]
        for index, field in enumerate(message.field):
            comments[f"{message.name}.{field.name}"] = _parsed(texts[*path, 2, index])
    return comments


def name_of(field) -> str:
    return f"{field.containing_type.name}.{field.name}"


def value_field(field):
    """For a map, that of its values."""
    kind = field.message_type
    return kind.fields_by_name["value"] if kind and kind.GetOptions().map_entry else field


def fields_under(kinds) -> dict:
    """The fields of these types of message and of all that they hold, by name."""
    fields, waiting = {}, list(kinds)
    for kind in waiting:
        for field in kind.fields:
            fields[name_of(field)], held = field, value_field(field).message_type
            if held and held.file is pb.DESCRIPTOR and held not in waiting:
                waiting.append(held)
    return fields


COMMENTS = _read()
_CALLS = pb.DESCRIPTOR.services_by_name["RosterService"].methods
IN_REQUESTS = fields_under(call.input_type for call in _CALLS)
IN_ANSWERS = fields_under(call.output_type for call in _CALLS)
FIELDS = IN_REQUESTS | IN_ANSWERS
