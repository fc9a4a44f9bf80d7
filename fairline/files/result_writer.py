"""Writing a result as a folder."""

import json
from pathlib import Path

from fairline.files.atomic import prepare_folder, replace_files
from fairline.files.csv_text import csv_text
from fairline.files.errors import InputError, InputFault
from fairline.files.layout import ASSIGNMENTS, INSTANCE_FILES, LINES, RESULT_FILES, SUMMARY
from fairline.files.summary import summarise
from fairline_model.audit import audit
from fairline_model.instance import Instance
from fairline_model.result import Result, Status


def prepare_results(folder: Path, instance_folder: Path) -> None:
    """Raise InputError now for anything that would waste a search by stopping its result being written."""
    prepare_folder(folder)
    inputs = {(instance_folder / name).resolve() for name in INSTANCE_FILES}
    for path in (folder.resolve() / name for name in RESULT_FILES):
        if path in inputs or path.is_dir():
            cause = f"this is {'an input' if path in inputs else 'a folder'}, so a result cannot replace it"
            raise InputError([InputFault(str(path), None, cause)])


def write_result(instance: Instance, result: Result, folder: Path) -> None:
    _require_audit(instance, result)
    lines = zip(instance.crew, result.audit.lines, strict=True) if result.audit else ()
    texts = {
        ASSIGNMENTS: csv_text(("pairing", "crew"), result.roster),
        LINES: csv_text(
            ("crew", "name", "base", "credit", "days_off", "pairings"),
            (
                (line.crew, member.name, line.base, line.credit, line.days_off, " ".join(line.pairings))
                for member, line in lines
            ),
        ),
        SUMMARY: json.dumps(summarise(instance, result), indent=2) + "\n",
    }
    replace_files(folder, texts, seal=SUMMARY)


def _require_audit(instance: Instance, result: Result) -> None:
    """A caller may pass the wrong instance or an edited result, so the audit is run again."""
    if result.status == Status.NONE:
        sound = result.audit is None and not any(crew for _, crew in result.roster)
    else:
        found = audit(instance, result.roster)
        broken = {violation.rule for violation in found.violations}
        sound = found == result.audit and broken <= (
            {"uncovered"} if result.status == Status.PARTIAL else set()
        )
    if not sound:
        raise ValueError("the result does not pass the audit for this instance, so it was not written")
