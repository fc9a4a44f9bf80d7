"""Where the parts of an instance are: files in a folder, or sheets in a workbook."""

from collections.abc import Collection
from pathlib import Path

from fairline.files.errors import InputError, InputFault, refusal
from fairline.files.layout import INSTANCE_FILES, RULES, TABLES
from fairline.files.parsing.conventions import Conventions
from fairline.files.parsing.csv_grid import csv_grid
from fairline.files.parsing.findings import Findings, closest
from fairline.files.parsing.grid import Grid
from fairline.files.parsing.size_limits import read_bytes
from fairline.files.parsing.text import WORKBOOK_SIGNATURES
from fairline.files.parsing.workbook import Workbook
from fairline.files.readers.rule_entries import Entries, sheet_entries, toml_entries
from fairline.files.tables import FORMATS, TITLES

HELP_SHEET = "help"
CARRIED = "carried"  # The list of the rows that a carry-over wrote.
_NEEDED = ("rules", *(name for name, form in FORMATS.items() if form.required))
_WHAT_IT_IS = f"an instance is a folder with {', '.join(INSTANCE_FILES[:3])}, or one .xlsx workbook"


class FolderSource:
    def __init__(self, folder: Path, findings: Findings) -> None:
        try:
            names = sorted(path.name for path in folder.iterdir())
        except OSError as error:
            raise refusal(folder, None, f"{error.strerror}; {_WHAT_IT_IS}") from error
        self._folder = folder
        # Windows and macOS ignore the case of a name, so a folder must read the same elsewhere.
        self._found = {name.lower(): name for name in names} | {name: name for name in names}
        used = {self._found.get(name) for name in INSTANCE_FILES}
        absent = {Path(name).stem: name for name in INSTANCE_FILES if name not in self._found}
        for name in names:
            if name not in used and (meant := closest(name.split(".")[0], absent, cutoff=0.75)):
                findings.warn(folder / name, None, f"this file is ignored; did you mean {absent[meant]}?")

    def rules(self, findings: Findings) -> Entries:
        return toml_entries(self.path(RULES))

    def grid(self, table: str, conventions: Conventions, known: Collection[str]) -> Grid | None:
        name = TABLES[table]
        return (
            csv_grid(self.path(name), conventions, known) if name in self._found or table in _NEEDED else None
        )

    def path(self, name: str) -> Path:
        return self._folder / self._found.get(name, name)


class WorkbookSource:
    def __init__(self, book: Workbook, findings: Findings) -> None:
        self.book = book
        found = {name: book.find(name) for name in ("rules", *TITLES.values())}
        self._titles = {name: title for name, title in found.items() if title}
        if missing := [name for name in _NEEDED if name not in self._titles]:
            causes = (f"no sheet is named {name!r}; the workbook has {book.titles}" for name in missing)
            raise InputError([InputFault(str(book.path), None, cause) for cause in causes])
        for title in book.titles:
            if title not in (*self._titles.values(), HELP_SHEET, CARRIED) and not book.is_hidden(title):
                meant = closest(title, found.keys() - self._titles.keys())
                hint = f"did you mean {meant!r}?" if meant else f"those read are {', '.join(found)}"
                findings.warn(book.path, None, f"the sheet {title!r} is ignored; {hint}")

    def rules(self, findings: Findings) -> Entries:
        return sheet_entries(self.book.grid(self._titles["rules"]), findings)

    def grid(self, table: str, conventions: Conventions, known: Collection[str]) -> Grid | None:
        title = self._titles.get(TITLES[table])
        return self.book.grid(title, known) if title else None


Source = FolderSource | WorkbookSource


def open_source(path: Path, findings: Findings) -> Source:
    if not path.is_file():
        return FolderSource(path, findings)
    content = read_bytes(path)
    if not content.startswith(WORKBOOK_SIGNATURES):
        raise refusal(path, None, f"this is neither a folder nor a workbook; {_WHAT_IT_IS}")
    return WorkbookSource(Workbook(path, content), findings)
