"""Writing an instance as a folder."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict, fields
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from fairline.files.csv_text import csv_text
from fairline.files.layout import INSTANCE_FORMAT, RULES, TABLES
from fairline.files.parsing.cells import may_be_thousands
from fairline.files.tables import FORMATS, TableFormat
from fairline.files.writers.atomic import replace_files
from fairline_model.instance import Instance
from fairline_model.records import Activity, BaseRules, Bid, Rules

# The rules that most months change. Others are left out at their default.
_ALWAYS_STATED = (
    *("min_credit", "max_credit", "min_days_off", "max_consecutive_days"),
    *("min_rest", "vacation_credit", "day_off_weight"),
)


def write_instance(instance: Instance, folder: Path) -> None:
    """Replace any instance in the folder, including optional files that this one does not need."""
    texts: dict[str, str | None] = {RULES: _rules_text(instance.rules)}
    for name, form in FORMATS.items():
        records = getattr(instance, name)
        texts[TABLES[name]] = _table_text(form, records) if records or form.required else None
    replace_files(folder, texts, seal=RULES)


def _rules_text(rules: Rules) -> str:
    defaults = {field.name: field.default for field in fields(Rules)}
    values = {"format_version": INSTANCE_FORMAT, **asdict(rules)}
    return "".join(
        f"{name} = {_toml(value)}\n"
        for name, value in values.items()
        if name in _ALWAYS_STATED or value != defaults.get(name)
    )


def _toml(value: object) -> str:
    if isinstance(value, tuple | list | set | frozenset):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)


def _table_text(form: TableFormat, records: Sequence[Any]) -> str:
    """Optional columns are left out where every record has the default."""
    defaults = {field.name: field.default for field in fields(form.record)}
    own = dict.fromkeys(name for record in records for name in getattr(record, "amounts", ()))
    targets = {
        name: target
        for name, column in form.columns.items()
        for target in [form.field(name)]
        if column.required
        or form.record is Bid
        or name in ("credit", *own)
        or any(getattr(record, target) != defaults[target] for record in records)
    }
    added = [name for name in own if name not in targets]
    rows = (
        [_cell(record, target) for target in targets.values()]
        + [_number(record.amounts.get(name, 0)) for name in added]
        for record in records
    )
    return csv_text([*targets, *added], rows)


def record_cells(form: TableFormat, record: object) -> dict[str, object]:
    return {name: _cell(record, form.field(name)) for name in form.columns}


def _cell(record: object, name: str) -> object:
    value = getattr(record, name)
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, frozenset | set):
        return " ".join(sorted(value))
    if isinstance(value, tuple | list):
        return " ".join(value) if name == "ranks" else ", ".join(map(str, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no" if isinstance(record, BaseRules) else None
    if name == "credit" and isinstance(record, Activity) and not record.is_work:
        return value or None
    if value == math.inf:
        return "inf"
    return _number(value) if isinstance(value, float) and name != "fte" else value


def _number(value: float) -> Decimal:
    """In full, and with a fourth decimal where three could be read as thousands."""
    text = f"{Decimal(str(value)):f}"
    return Decimal(text + "0" * may_be_thousands(text.lstrip("-")))
