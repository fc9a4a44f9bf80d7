"""Instances to and from the wire."""

from datetime import UTC, tzinfo
from typing import get_args, get_type_hints
from zoneinfo import ZoneInfo

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import Rules
from fairline_model.validation import Fault, rule_faults
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import has_unknown_fields
from fairline_proto.v1.fields import FieldViolation, InvalidMessage
from fairline_proto.v1.rows import RowReader, write_rows

# Each table of the model, with the record that is its row. The .proto has a field of the same name.
TABLES = {name: get_args(rows)[0] for name, rows in get_type_hints(Instance).items() if name != "rules"}


def instance_to_proto(instance: Instance) -> pb.Instance:
    zone = _zone(instance.rules)
    (rules,) = write_rows([instance.rules], Rules, pb.Rules.DESCRIPTOR, zone)
    message = pb.Instance(rules=pb.Rules(**rules))
    for table, record in TABLES.items():
        add, row_type = getattr(message, table).add, message.DESCRIPTOR.fields_by_name[table].message_type
        for row in write_rows(getattr(instance, table), record, row_type, zone):
            add(**row)
    return message


def instance_from_proto(message: pb.Instance, path: str = "instance") -> Instance:
    """Raises InvalidMessage with every fault, under `path`."""
    if not message.HasField("rules"):
        raise InvalidMessage([FieldViolation(f"{path}.rules", "this is required")])
    if has_unknown_fields(message):
        cause = "this has a field that only a later version of Fairline knows, and it may be a rule"
        raise InvalidMessage([FieldViolation(path, cause)])
    reader = RowReader()
    rules = reader.read(message.rules, Rules, "rules")
    if all(fault.field != "timezone" for fault in rule_faults(rules)):
        reader.zone = _zone(rules)
    tables = {
        table: [reader.read(row, record, table, index) for index, row in enumerate(getattr(message, table))]
        for table, record in TABLES.items()
    }
    try:
        instance = Instance(rules, **tables)
        if not reader.faults:
            return instance
        faults = reader.faults
    except InvalidInstance as error:
        faults = reader.faults + [fault for fault in error.faults if not reader.caused(fault)]
    raise InvalidMessage(FieldViolation(_path(path, fault), fault.cause) for fault in faults)


def _path(root: str, fault: Fault) -> str:
    row = "" if fault.index is None else f"[{fault.index}]"
    return f"{root}.{fault.table}{row}.{fault.field}"


def _zone(rules: Rules) -> tzinfo:
    return ZoneInfo(rules.timezone) if rules.timezone else UTC
