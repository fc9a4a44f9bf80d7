"""The sheets of an .xlsx file, as grids."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import Any

from fairline.files.errors import InputError, refusal
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import Grid, GridRow, trimmed
from fairline.files.parsing.sheet_cells import cell_text, uncalculated
from fairline.files.parsing.size_limits import MEBIBYTE, MOST_CELLS, MOST_UNPACKED_BYTES

_ZIP = b"PK\x03\x04"
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/spreadsheetml/main")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


class Workbook:
    """Raises InputError for a file that is not a workbook, or is too large."""

    def __init__(self, path: Path, content: bytes) -> None:
        if not content.startswith(_ZIP):
            cause = "this is not an .xlsx workbook; save it as one, without a password"
            raise refusal(path, None, cause)
        self.path, self.content = path, content
        with self._reading(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never gives more of a part than its stated size, so the sum can be trusted.
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                limit = f"{MOST_UNPACKED_BYTES // MEBIBYTE} MiB"
                raise refusal(path, None, f"the workbook unpacks to more than the limit of {limit}")
            books = [archive.read(name) for name in archive.namelist() if name.endswith("/workbook.xml")]
            if any(map(_STRICT.search, books)):
                cause = 'this is a Strict Open XML workbook; save it as "Excel Workbook (.xlsx)" instead'
                raise refusal(path, None, cause)
            self._values = self._load(data_only=True)
            self._never_calculated = any(map(_NEVER_CALCULATED.search, books))
        self.titles: list[str] = [sheet.title for sheet in self._values.worksheets]

    def find(self, name: str) -> str | None:
        """The title of the sheet for that table. A visible sheet goes before a hidden one."""
        titles = [title for title in self.titles if re.sub(r"\.(csv|toml)$", "", keyword(title)) == name]
        titles = [title for title in titles if not self.is_hidden(title)] or titles
        if len(titles) > 1:
            raise refusal(self.path, None, f"the sheets {titles} all stand for {name}; rename all but one")
        return titles[0] if titles else None

    def custom_property(self, name: str) -> str | None:
        return next((str(each.value) for each in self._values.custom_doc_props if each.name == name), None)

    def is_hidden(self, title: str) -> bool:
        return bool(self._values[title].sheet_state != "visible")

    def part(self, title: str) -> str:
        """The name of the sheet's XML in the archive."""
        return str(self._values[title]._worksheet_path)

    def grid(self, title: str, known: Collection[str] = ()) -> Grid:
        place = f"{self.path}, sheet {title}"

        def rows(_: Sequence[str], findings: Findings) -> Iterator[GridRow]:
            if self.is_hidden(title):
                findings.warn(place, None, "this sheet is hidden, and is still read")
            with self._reading():
                found = list(self._rows(title, place))
            return iter(found)

        return Grid(place, rows, known)

    def _rows(self, title: str, place: str) -> Iterator[GridRow]:
        sheet = self._values[title]
        with sheet._get_source() as source:  # A sheet that is streamed has no other way to its merges.
            markup = source.read()
        merges = _merges(markup)
        formulas = _all_rows(self._formulas[title]) if _FORMULA.search(markup) else repeat(())
        merged: dict[int, tuple[int, str]] = {}  # By column, the last row and the text of a merge.
        seen = 0
        for number, (row, written) in enumerate(zip(_all_rows(sheet), formulas, strict=False), start=1):
            seen += 1 + len(row) + len(merged)
            if seen > MOST_CELLS:
                raise refusal(place, None, f"the sheet is larger than the limit of {MOST_CELLS:,} cells")
            cells = [cell_text(cell, self._values.epoch) for cell in row]
            for at, cell in enumerate(written):
                if cell.data_type == "f" and self._lacks_value(row[at]):
                    cells[at] = uncalculated(cell.value)
            if not trimmed(cells):
                continue
            for at, last_row in merges.get(number, ()):
                merged[at] = last_row, cells[at] if at < len(cells) else ""
            merged = {at: merge for at, merge in merged.items() if merge[0] >= number}
            for at, (_, text) in merged.items():
                cells += [""] * (at + 1 - len(cells))
                cells[at] = cells[at] or text
            yield GridRow(number, trimmed(cells))

    def _lacks_value(self, cell: Any) -> bool:
        """Programs that write formulas without calculating them save nothing, or 0."""
        if cell.value is None:
            return bool(cell.data_type != "str")
        return self._never_calculated and cell_text(cell, self._values.epoch) in ("0", "0:00")

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def _load(self, *, data_only: bool) -> Any:
        import openpyxl  # Late, because it is slow to import.

        content = io.BytesIO(self.content)
        return openpyxl.load_workbook(content, read_only=True, data_only=data_only, keep_links=False)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")  # About features that are not read.
                yield
        except (InputError, MemoryError, ImportError):
            raise
        except Exception as error:  # openpyxl lets through whatever a damaged part happens to raise.
            cause = (
                f"this is not a sound .xlsx workbook ({error}); open it in a spreadsheet and save it as one"
            )
            raise refusal(self.path, None, cause) from error


def _all_rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # Some programs state a size that leaves rows out.
    rows: Iterator[Sequence[Any]] = sheet.iter_rows()
    return rows


def _merges(markup: bytes) -> dict[int, list[tuple[int, int]]]:
    """By first row, the column index and last row of each merge that runs down the sheet."""
    from openpyxl.worksheet.cell_range import CellRange

    merges: dict[int, list[tuple[int, int]]] = {}
    for reference in _MERGE.findall(markup):
        area = CellRange(reference.decode())
        if area.max_row > area.min_row:
            merges.setdefault(area.min_row, []).append((area.min_col - 1, area.max_row))
    return merges
