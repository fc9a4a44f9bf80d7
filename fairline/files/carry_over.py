"""Writing a carry-over into the next month's folder or workbook.

The rows that it adds are listed there as `carried`, so that a later run can tell them from the planner's.
"""

import shutil
import tempfile
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path

from fairline.files.carried_rows import LIST_COLUMNS, entry, list_edit, table_edit, without
from fairline.files.errors import InputError, InputFault, refusal
from fairline.files.layout import INSTANCE_FILES, KEPT, TABLES
from fairline.files.parsing.csv_grid import csv_grid
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.table import Table, read_table
from fairline.files.readers.instance import Draft, read_draft, read_instance
from fairline.files.readers.sources import CARRIED, FolderSource, Source
from fairline.files.writers.atomic import locked, overwrite, sync_folder
from fairline.files.writers.row_edits import RowEdit, edited_csv
from fairline.files.writers.workbook_edits import edited_workbook
from fairline_model.carry_over import CARRIED_TABLES, CarryOver, NotConsecutive, carry_over
from fairline_model.instance import Instance, InvalidInstance
from fairline_model.roster import Roster

_LIST_FILE = f"{CARRIED}.csv"


def carry_into(instance: Instance, roster: Roster, path: Path) -> tuple[CarryOver, list[Path]]:
    """What was carried, and the files that changed. Nothing is written unless all of it reads back right."""
    if not path.exists():
        raise refusal(path, None, "the next month does not exist; enter its rules, pairings and crew first")
    path = path.resolve() if path.is_symlink() else path
    with locked(path if path.is_dir() else path.parent):
        draft = read_draft(path)
        listed = _read_list(draft.source, draft.findings)
        earlier = list(zip(*map(listed.column, LIST_COLUMNS), strict=False))
        own = set(earlier)
        entered = {**draft.read, **{name: without(draft.read[name], name, own) for name in CARRIED_TABLES}}
        following, _ = replace(draft, read=entered).checked()
        try:
            carried, change = carry_over(instance, roster, following)
        except NotConsecutive as error:
            raise refusal(draft.stated.place, draft.stated.rows.get("start"), str(error)) from None
        except InvalidInstance as error:
            causes = (f"with what is carried over, {fault.cause}" for fault in error.faults)
            raise InputError([InputFault(str(path), None, cause) for cause in causes]) from None

        edits, at_risk = {}, set()
        for name in CARRIED_TABLES:
            read, replaced = draft.read[name], set(change.replaced[name])
            rows = zip(read.table.rows, read.records, strict=True)
            gone = {row.number for row, each in rows if each in replaced or entry(name, each) in own}
            if edit := table_edit(name, read, gone, change.added[name]):
                edits[name] = edit
                if replaced.difference(change.added[name]) or (edit.removed and read.table.has_other_columns):
                    at_risk.add(_file(draft.source, name))
        entries = [entry(name, record) for name, records in change.added.items() for record in records]
        if entries != earlier:
            edits[CARRIED] = list_edit(listed, entries)
        contents = _contents(draft, edits)
        if contents:
            _verify(draft.source, path, contents, carried)
            change.warnings += [f"{file} as it was is kept as {_keep(file)}" for file in sorted(at_risk)]
            _replace(contents)
        return change, list(contents)


def _file(source: Source, table: str) -> Path:
    if isinstance(source, FolderSource):
        return source.path(TABLES.get(table, _LIST_FILE))
    return source.book.path


def _read_list(source: Source, findings: Findings) -> Table:
    if isinstance(source, FolderSource):
        grid = csv_grid(file) if (file := _file(source, CARRIED)).exists() else None
    else:
        grid = source.book.grid(title) if (title := source.book.find(CARRIED)) else None
    return read_table(grid, LIST_COLUMNS, (), findings) if grid else Table("")


def _contents(draft: Draft, edits: Mapping[str, RowEdit]) -> dict[Path, bytes]:
    if isinstance(source := draft.source, FolderSource):
        known = [each.id for table in ("crew", "pairings") for each in draft.read[table].records]
        files = {_file(source, name): edit for name, edit in edits.items()}
        encoding = draft.stated.conventions.encoding
        return {file: edited_csv(file, edit, encoding, known) for file, edit in files.items()}
    book = source.book
    return {book.path: edited_workbook(book, book.content, edits, [CARRIED])} if edits else {}


def _verify(source: Source, path: Path, contents: Mapping[Path, bytes], expected: Instance) -> None:
    """New rows must not change how the planner's are read."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in map(source.path, INSTANCE_FILES) if isinstance(source, FolderSource) else ():
            if file.exists():
                shutil.copyfile(file, folder / file.name)
        for file, content in contents.items():
            (folder / file.name).write_bytes(content)
        try:
            found, _ = read_instance(folder if path.is_dir() else folder / path.name)
        except InputError as error:
            home, opening = str(path if path.is_dir() else path.parent), "nothing is written, as then"
            faults = (
                InputFault(each.file.replace(name, home), each.row, f"{opening} {each.cause}")
                for each in error.faults
            )
            raise InputError(list(faults)) from None
    for table in ("pairings", *CARRIED_TABLES):
        if Counter(getattr(found, table)) != Counter(getattr(expected, table)):
            cause = f"nothing is written, as the {table} would be misread; give that table the plain columns"
            raise refusal(path, None, cause)


def _keep(file: Path) -> Path:
    folder = file.parent / KEPT
    folder.mkdir(exist_ok=True)
    copy = next(each for n in count(1) if not (each := folder / f"{file.stem}-{n}{file.suffix}").exists())
    overwrite(copy, file.read_bytes())
    return copy


def _replace(contents: Mapping[Path, bytes]) -> None:
    """No file is ever missing or half written, and a failure puts back those that were replaced."""
    before: dict[Path, bytes | None] = {}
    try:
        for file, content in contents.items():
            old, mode = (file.read_bytes(), file.stat().st_mode) if file.exists() else (None, 0)
            overwrite(file, content)
            before[file] = old
            if mode:
                file.chmod(mode)
            sync_folder(file.parent)
    except BaseException:
        for file, old in before.items():
            if old is None:
                file.unlink()
            else:
                overwrite(file, old)
        raise
