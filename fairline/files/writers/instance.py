"""Writing an instance as a folder."""

import json
from collections.abc import Sequence
from dataclasses import asdict, fields
from datetime import datetime
from pathlib import Path

from fairline.files.csv_text import csv_text
from fairline.files.layout import INSTANCE_FORMAT, RULES, TABLES
from fairline.files.writers.atomic import replace_files
from fairline_model.instance import Instance
from fairline_model.records import Activity, Member, Pairing, Pin, Rules


def write_instance(instance: Instance, folder: Path) -> None:
    """Replace any instance in the folder, including optional files that this one does not need."""
    texts = {
        RULES: _rules_text(instance.rules),
        TABLES["pairings"]: _table_text(Pairing, instance.pairings),
        TABLES["crew"]: _table_text(Member, instance.crew),
        TABLES["activities"]: _table_text(Activity, instance.activities) if instance.activities else None,
        TABLES["pins"]: _table_text(Pin, instance.pins) if instance.pins else None,
    }
    replace_files(folder, texts, seal=RULES)


def _rules_text(rules: Rules) -> str:
    values = {"format_version": INSTANCE_FORMAT, **asdict(rules)}
    return "".join(
        f"{name} = {json.dumps(value) if isinstance(value, str) else value}\n"
        for name, value in values.items()
        if value is not None
    )


def _table_text(kind: type[Pairing | Member | Activity | Pin], records: Sequence[object]) -> str:
    """Optional columns are left out where every record has the default."""
    names = [
        field.name
        for field in fields(kind)
        if field.name == "credit"
        or not hasattr(kind, field.name)
        or any(getattr(record, field.name) != field.default for record in records)
    ]
    return csv_text(names, ([_cell(record, name) for name in names] for record in records))


def _cell(record: object, name: str) -> object:
    value = getattr(record, name)
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, frozenset | set):
        return " ".join(sorted(value))
    if name == "credit" and isinstance(record, Activity) and not record.is_work:
        return value or None
    return value
