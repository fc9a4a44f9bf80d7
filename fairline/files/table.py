"""The one place where text is split into rows and named cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fairline.files.cells import keyword
from fairline.files.csv_text import unguard
from fairline.files.errors import InputError, InputFault
from fairline.files.findings import Findings, closest
from fairline.files.text import read_text

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_HEADER_SEARCH_LINES = 20
_INVISIBLE = "\u200b\u200e\u200f\u2060"


@dataclass(frozen=True)
class Row:
    """`cells` has the known columns that the file has. In a `ragged` row they may have shifted."""

    number: int
    cells: dict[str, str]
    ragged: bool


@dataclass(frozen=True)
class Table:
    """`rows` is all of the file's rows only if it is `whole`."""

    path: Path
    columns: frozenset[str]
    rows: list[Row]
    whole: bool


def read_table(
    path: Path, required: Sequence[str], optional: Sequence[str], findings: Findings, *, foreign: bool = False
) -> Table:
    """As much of the file as can be read. What cannot is added to the findings.

    A `foreign` format is expected to have columns that are not read, so they get no warning.
    """
    positions: dict[str, int] = {}
    rows: list[Row] = []
    try:
        text = read_text(path)
        delimiter, header_line, text = _find_header(text, required)
        records = _records(path, text, delimiter, header_line)
        _, header, _ = next(records, (0, [], 0))
        if not header:
            cause = f"the file is empty; it needs the header {','.join(required)}"
            raise InputError([InputFault(str(path), None, cause)])
        if any(line.strip(f'{delimiter}" ') for line in text.split("\n", header_line - 1)[:-1]):
            findings.warn(path, header_line, "this is the header, so the text above it is ignored")
        positions = _positions(path, header_line, header, required, optional, findings, foreign)
        short = []
        for number, cells, width in records:
            if cells == header and len(header) > 1:
                findings.warn(path, number, "this repeats the header and is ignored")
                continue
            if ragged := len(cells) > len(header):
                cause = f"the row has {len(cells)} cells and the header {len(header)}"
                findings.fault(path, number, f"{cause}; put quotes around a value that holds {delimiter!r}")
            if width < len(header):
                short.append(number)
            cells += [""] * (len(header) - len(cells))
            rows.append(Row(number, {name: unguard(cells[at]) for name, at in positions.items()}, ragged))
        if short:
            cause = "the row has fewer cells than the header, so its last columns are read as empty"
            findings.warn(path, short[0], f"{cause} (rows: {len(short)})")
    except InputError as error:
        findings.faults += error.faults
        return Table(path, frozenset(positions), rows, whole=False)
    return Table(path, frozenset(positions), rows, whole=True)


def _find_header(text: str, required: Sequence[str]) -> tuple[str, int, str]:
    """The delimiter and the line that show the most required columns, and the text less any `sep=`."""
    delimiters = _DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        delimiters, text = declared[1], text[declared.end() :]
    blank = text[: len(text) - len(text.lstrip(f'{delimiters}" \n'))].count("\n")
    lines = text.split("\n", blank + _HEADER_SEARCH_LINES)[blank : blank + _HEADER_SEARCH_LINES]

    def merit(candidate: tuple[str, int]) -> tuple[int, int, int]:
        delimiter, index = candidate
        names = [keyword(name.strip('" ')) for name in lines[index].split(delimiter)]
        return len(set(required) & set(names)), -index, len(names)

    delimiter, index = max(((mark, index) for mark in delimiters for index in range(len(lines))), key=merit)
    return delimiter, blank + index + 1, text


def _records(path: Path, text: str, delimiter: str, first_line: int) -> Iterator[tuple[int, list[str], int]]:
    """Each row that is not empty, trimmed, between the line on which it starts and its width as written."""
    body = io.StringIO(text.split("\n", first_line - 1)[-1])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first_line
    try:
        for record in reader:
            cells = [cell.strip().strip(_INVISIBLE) for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells, len(record)
            number = first_line + reader.line_num
    except csv.Error as error:
        cause = f"a quote is misplaced or never closed ({error}), so the rest of the file cannot be read"
        raise InputError([InputFault(str(path), number, cause)]) from None


def _positions(
    path: Path,
    row: int,
    header: list[str],
    required: Sequence[str],
    optional: Sequence[str],
    findings: Findings,
    foreign: bool,
) -> dict[str, int]:
    names = [keyword(name) for name in header]
    known = (*required, *optional)
    absent = [name for name in known if name not in names]
    lookalikes = {
        meant: written
        for written, name in zip(header, names, strict=True)
        if name not in known and (meant := _meant_by(name, absent))
    }
    for name in known:
        if names.count(name) > 1:
            findings.fault(path, row, f"the column {name!r} is repeated")
        elif name in absent and name in required:
            hint = f"is {lookalikes[name]!r} meant?" if name in lookalikes else f"the header has {header}"
            findings.fault(path, row, f"the column {name!r} is missing; {hint}")
        elif name in lookalikes:
            findings.warn(path, row, f"the column {lookalikes[name]!r} is ignored; did you mean {name!r}?")
    for written, name in zip(header, names, strict=True):
        if name and not foreign and name not in known and written not in lookalikes.values():
            findings.warn(path, row, f"the column {written!r} is ignored; those read are {', '.join(known)}")
    return {name: names.index(name) for name in known if names.count(name) == 1}


def _meant_by(name: str, absent: Sequence[str]) -> str | None:
    containing = (known for known in absent if known in re.split(r"[\W_]+", name))
    return closest(name, absent, cutoff=0.65) or next(containing, None)
