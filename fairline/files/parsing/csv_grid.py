"""The one place where text is split into rows and cells."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

from fairline.files.csv_text import unguard
from fairline.files.errors import refusal
from fairline.files.parsing.cells import keyword, tidy
from fairline.files.parsing.code_pages import choices
from fairline.files.parsing.conventions import Conventions
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.grid import HEADER_SEARCH_ROWS, Grid, GridRow, Unreadable, trimmed
from fairline.files.parsing.size_limits import read_bytes
from fairline.files.parsing.text import UNDECODED, decode

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_LONGEST_HEADER = 20_000  # Characters.


def csv_grid(
    path: Path,
    conventions: Conventions | None = None,
    known: Collection[str] = (),
    content: bytes | None = None,
) -> Grid:
    """A file with no `conventions` is outside any instance, so no setting can name its code page."""
    encoding = conventions.encoding if conventions else None
    remedy = "save the file as UTF-8" + (", or, in the rules, set encoding" if conventions else "")

    def cause(raw: bytes, cell: str) -> str:
        settings = f" = {choices(cell.encode('utf-8', 'surrogateescape'), raw)}" if conventions else ""
        return f"is in a code page that the file does not name; {remedy}{settings}"

    def rows(names: Sequence[str], findings: Findings) -> Iterator[GridRow]:
        raw = read_bytes(path) if content is None else content
        text, page = decode(path, raw, encoding, known)
        if page:
            _say_which_page(path, text, page, known, remedy, findings)
        delimiter, header_line, text = find_header(text, names)
        *titles, body = text.split("\n", header_line - 1)
        # A title is free text, whose quotes need not pair up.
        if first := next((at for at, line in enumerate(titles, 1) if line.strip(f'{delimiter}" ')), None):
            yield GridRow(first, ["(title)"])
        records = _records(path, body, delimiter, header_line)
        is_decoded = body.isascii() or not UNDECODED.search(body)
        yield from records if is_decoded else _flag_undecoded(records, partial(cause, raw))

    return Grid(path, rows, known)


def _say_which_page(
    path: Path, text: str, page: str, known: Collection[str], remedy: str, findings: Findings
) -> None:
    proven = set(re.findall(r"\w+", " ".join(known)))
    for word in re.finditer(r"\w+", text):
        if not word[0].isascii() and word[0] not in proven:
            cause = f"the file is not UTF-8 and is read as {page}; if {word[0]!r} is wrong"
            findings.warn(path, text.count("\n", 0, word.start()) + 1, f"{cause}, {remedy}")
            return


def find_header(text: str, names: Sequence[str]) -> tuple[str, int, str]:
    """The delimiter and the line that show the most of the names, and the text less any `sep=`."""
    delimiters = _DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        delimiters, text = declared[1], text[declared.end() :]
    blank = text[: len(text) - len(text.lstrip(f'{delimiters}" \n'))].count("\n")
    lines = text.split("\n", blank + HEADER_SEARCH_ROWS)[blank : blank + HEADER_SEARCH_ROWS]

    def merit(candidate: tuple[str, int]) -> tuple[int, int, int]:
        delimiter, index = candidate
        cells = [keyword(tidy(cell).strip('"')) for cell in lines[index][:_LONGEST_HEADER].split(delimiter)]
        return len(set(names) & set(cells)), -index, len(cells)

    delimiter, index = max(((mark, index) for mark in delimiters for index in range(len(lines))), key=merit)
    return delimiter, blank + index + 1, text


def _records(path: Path, body: str, delimiter: str, first_line: int) -> Iterator[GridRow]:
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first_line
    clean = cache(lambda cell: unguard(tidy(cell)))  # Cells repeat, so this saves both time and memory.
    try:
        for record in reader:
            if any(record) and (cells := trimmed(list(map(clean, record)))):
                yield GridRow(number, cells, len(record))
            number = first_line + reader.line_num
    except csv.Error as error:
        cause = f"a quote is misplaced or never closed ({error}), so the rest of the file cannot be read"
        raise refusal(path, number, cause) from None


def _flag_undecoded(rows: Iterator[GridRow], cause: Callable[[str], str]) -> Iterator[GridRow]:
    for row in rows:
        for at, cell in enumerate(row.cells):
            if UNDECODED.search(cell):
                row.cells[at] = Unreadable.because(UNDECODED.sub("?", cell), partial(cause, cell))
        yield row
