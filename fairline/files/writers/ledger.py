"""The ledger that a result hands on to the next month."""

from dataclasses import replace
from pathlib import Path

from fairline.files import layout
from fairline.files.csv_text import csv_text
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.result import Result


def with_ledger(instance: Instance, result: Result) -> Result:
    """A result that an older version stored has none, so it is worked out from the roster."""
    if not result.audit or result.audit.ledger:
        return result
    return replace(result, audit=replace(result.audit, ledger=audit(instance, result.roster).ledger))


def ledger_name(folder: Path) -> str:
    """In an instance's folder, ledger.csv is that month's input: a result must neither make nor change it."""
    is_instance = any((folder / name).exists() for name in (layout.RULES, layout.TABLES["pairings"]))
    return layout.NEXT_LEDGER if is_instance else layout.RESULT_LEDGER


def ledger_file(result: Result, folder: Path) -> dict[str, str | None]:
    name = ledger_name(folder)
    if not result.audit:
        return {name: None}
    rows = ((entry.crew, entry.measure, entry.ahead) for entry in result.audit.ledger)
    return {name: csv_text(("crew", "measure", "ahead"), rows)}
