"""Writing a result as a folder."""

import json
from pathlib import Path
from typing import NamedTuple

from fairline.files import layout
from fairline.files.csv_text import csv_text
from fairline.files.errors import InputError, InputFault
from fairline.files.writers.atomic import Content, prepare_folder
from fairline.files.writers.bid_tables import outcomes_text
from fairline.files.writers.calendars import member_calendars
from fairline.files.writers.file_names import file_stems
from fairline.files.writers.kept import kept_lines
from fairline.files.writers.ledger import ledger_file, ledger_name, with_ledger
from fairline.files.writers.lines_table import lines_text
from fairline.files.writers.result_folder import replace_result
from fairline.files.writers.roster_workbook import roster_workbook
from fairline.files.writers.summary import summarise
from fairline.report import render_report
from fairline.report.member_pages import render_member_pages
from fairline_model.audit import audit
from fairline_model.freezing import freeze
from fairline_model.instance import Instance
from fairline_model.result import Result, Status
from fairline_model.status import status_of


class Written(NamedTuple):
    """`kept` has the copy of each file that was replaced, and may have held a roster."""

    folder: Path
    names: list[str]
    kept: dict[str, Path]

    def lines(self) -> list[str]:
        return [*kept_lines(self.kept), f"Wrote {', '.join(self.names)} in {self.folder}"]


def prepare_results(folder: Path, instance_folder: Path) -> None:
    """Raise InputError now for anything that would waste a search by stopping its result being written."""
    prepare_folder(folder)
    inputs = {(instance_folder / name).resolve() for name in layout.INSTANCE_FILES}
    if instance_folder == folder:  # There, ledger_name tells an instance's ledger from a result's.
        inputs.discard((folder / layout.RESULT_LEDGER).resolve())
    inputs.add(instance_folder.resolve())  # It may be a workbook.
    for path in (folder.resolve() / name for name in (*layout.RESULT_FILES, ledger_name(folder))):
        if path in inputs or path.is_dir():
            cause = f"this is {'a folder' if path.is_dir() else 'an input'}, so a result cannot replace it"
            raise InputError([InputFault(str(path), None, cause)])
    for path in (folder / name for name in (layout.KEPT, *layout.RESULT_FOLDERS)):
        if path.exists() or path.is_symlink():
            prepare_folder(path)


def write_result(instance: Instance, result: Result, folder: Path) -> Written:
    """Any earlier result is replaced as a whole, once its rosters are copied."""
    result = with_ledger(instance, result)
    _require_audit(instance, result)
    return write_fresh_result(instance, result, folder)


def write_fresh_result(instance: Instance, result: Result, folder: Path) -> Written:
    """For a result straight from this process's search of this instance, which ends with the audit."""
    published = result.options.start_from
    contents: dict[str, str | bytes | None] = {
        layout.ASSIGNMENTS: _assignments_text(instance, result),
        layout.LINES: lines_text(instance, result),
        layout.BID_OUTCOMES: outcomes_text(instance, result),
        **ledger_file(result, folder),
        layout.CHANGES: None if result.changes is None else _changes_text(instance, result),
        # The published roster may be the very assignments.csv that this result replaces.
        layout.STARTED_FROM: None if published is None else csv_text(("pairing", "crew"), published),
        layout.WORKBOOK: roster_workbook(instance, result),
        layout.REPORT: render_report(instance, result),
        layout.SUMMARY: json.dumps(summarise(instance, result), indent=2) + "\n",
    }
    subfolders: dict[str, dict[str, Content]] = {name: {} for name in layout.RESULT_FOLDERS}
    if result.status != Status.NONE:
        subfolders[layout.CALENDARS].update(member_calendars(instance, result.roster))
    if pages := render_member_pages(instance, result):
        stems = file_stems(instance.members)
        subfolders[layout.MEMBERS].update({f"{stems[crew]}.html": page for crew, page in pages.items()})
    kept = replace_result(folder, contents, subfolders)
    names = [name for name, content in contents.items() if content is not None]
    return Written(folder, names + [f"{name}/" for name, files in subfolders.items() if files], kept)


def _assignments_text(instance: Instance, result: Result) -> str:
    if not instance.ranked_bases:
        return csv_text(("pairing", "crew"), result.roster)
    ranks = {pairing.id: iter(pairing.seat_ranks) for pairing in instance.pairings}
    rows = ((pairing, crew, next(ranks[pairing], "")) for pairing, crew in result.roster)
    return csv_text(("pairing", "crew", "rank"), rows)


def _changes_text(instance: Instance, result: Result) -> str:
    def date(name: str) -> object:
        pairing = instance.pairings_by_id.get(name)
        return pairing and instance.at_base(pairing.base).calendar.local(pairing.start).date()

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
        sound = found == result.audit and (
            found.legal or status_of(freeze(instance, result.options).instance, found) == result.status
        )
        if sound and result.bids:
            awarded = [(award.crew, award.points) for award in result.bids.awards]
            sound = awarded == [(line.crew, line.points) for line in found.lines]
    if not sound:
        raise ValueError("the result does not pass the audit for this instance, so it was not written")
