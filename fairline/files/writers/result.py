"""Writing a result as a folder."""

import json
from pathlib import Path

from fairline.files import layout
from fairline.files.csv_text import csv_text
from fairline.files.errors import InputError, InputFault
from fairline.files.writers.atomic import prepare_folder, replace_files
from fairline.files.writers.lines_table import lines_text
from fairline.files.writers.roster_workbook import roster_workbook
from fairline.files.writers.summary import summarise
from fairline.report import render_report
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.result import PARTIAL_RULES, Result, Status


def prepare_results(folder: Path, instance_folder: Path) -> None:
    """Raise InputError now for anything that would waste a search by stopping its result being written."""
    prepare_folder(folder)
    inputs = {(instance_folder / name).resolve() for name in layout.INSTANCE_FILES}
    inputs.add(instance_folder.resolve())  # It may be a workbook.
    for path in (folder.resolve() / name for name in layout.RESULT_FILES):
        if path in inputs or path.is_dir():
            cause = f"this is {'a folder' if path.is_dir() else 'an input'}, so a result cannot replace it"
            raise InputError([InputFault(str(path), None, cause)])


def write_result(instance: Instance, result: Result, folder: Path) -> list[str]:
    """Returns the names of the files written. Any other file of an earlier result is removed."""
    _require_audit(instance, result)
    published = result.options.start_from
    contents: dict[str, str | bytes | None] = {
        layout.ASSIGNMENTS: csv_text(("pairing", "crew"), result.roster),
        layout.LINES: lines_text(instance, result),
        layout.CHANGES: None if result.changes is None else _changes_text(instance, result),
        # The published roster may be the very assignments.csv that this result replaces.
        layout.STARTED_FROM: None if published is None else csv_text(("pairing", "crew"), published),
        layout.WORKBOOK: roster_workbook(instance, result),
        layout.REPORT: render_report(instance, result),
        layout.SUMMARY: json.dumps(summarise(instance, result), indent=2) + "\n",
    }
    replace_files(folder, contents, seal=layout.SUMMARY)
    return [name for name, content in contents.items() if content is not None]


def _changes_text(instance: Instance, result: Result) -> str:
    starts = {pairing.id: pairing.start for pairing in instance.pairings}

    def date(pairing: str) -> object:
        return instance.calendar.local(starts[pairing]).date() if pairing in starts else None

    return csv_text(
        ("pairing", "change", "was", "now", "date"),
        ((*change, date(change.pairing)) for change in result.changes or ()),
    )


def _require_audit(instance: Instance, result: Result) -> None:
    """A caller may pass the wrong instance or an edited result, so the audit is run again."""
    if result.status == Status.NONE:
        sound = result.audit is None and not any(crew for _, crew in result.roster)
    else:
        found = audit(instance, result.roster)
        broken = {violation.rule for violation in found.violations}
        allowed = PARTIAL_RULES if result.status == Status.PARTIAL else frozenset()
        sound = found == result.audit and broken <= allowed
    if not sound:
        raise ValueError("the result does not pass the audit for this instance, so it was not written")
