"""Instances to and from the wire."""

from typing import Any, get_args, get_type_hints

from fairline_model.instance import Instance, InvalidInstance
from fairline_model.records import BaseRules, Rules
from fairline_model.stopping import watched
from fairline_model.validation import Fault
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.features import has_unknown_fields
from fairline_proto.v1.fields import FieldViolation, InvalidMessage
from fairline_proto.v1.rows import RowReader, write_rows
from fairline_proto.v1.zone_offsets import check_offsets, state_offsets
from fairline_proto.v1.zones import Zones

# Each table of the model, with the record that is its row. The .proto has a field of the same name.
TABLES = {name: get_args(rows)[0] for name, rows in get_type_hints(Instance).items() if name != "rules"}


def instance_to_proto(instance: Instance) -> pb.Instance:
    zones = Zones(instance.rules, instance.base_rules, instance.pairings, instance.crew)
    (rules,) = write_rows([instance.rules], Rules, pb.Rules.DESCRIPTOR, zones.of_rows("rules"))
    message = pb.Instance(rules=pb.Rules(**rules))
    for table, record in TABLES.items():
        add, row_type = getattr(message, table).add, message.DESCRIPTOR.fields_by_name[table].message_type
        for row in write_rows(getattr(instance, table), record, row_type, zones.of_rows(table)):
            add(**row)
    state_offsets(message)
    return message


def instance_from_proto(message: pb.Instance, path: str = "instance") -> Instance:
    """Raises InvalidMessage with every fault, under `path`."""
    if not message.HasField("rules"):
        raise InvalidMessage([FieldViolation(f"{path}.rules", "this is required")])
    if has_unknown_fields(message):
        cause = "this has a field that only a later version of Fairline knows, and it may be a rule"
        raise InvalidMessage([FieldViolation(path, cause)])
    check_offsets(message, path)  # First, as every time would be read wrongly.
    reader = RowReader()
    rules = reader.read(message.rules, Rules, "rules")
    own_rules = enumerate(watched(message.base_rules))
    bases = [reader.read(row, BaseRules, "bases", index) for index, row in own_rules]
    zones = Zones(rules, bases, message.pairings, message.crew)
    tables: dict[str, list[Any]] = {"base_rules": bases}
    for table, record in TABLES.items():
        if table not in tables:
            rows, zone_of = enumerate(watched(getattr(message, table))), zones.of_rows(table)
            tables[table] = [reader.read(row, record, table, index, zone_of(row)) for index, row in rows]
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
    table = "base_rules" if fault.table == "bases" else fault.table
    return f"{root}.{table}{row}.{fault.field}"
