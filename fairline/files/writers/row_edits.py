"""Changes to some rows of a planner's table, and making them in a CSV file whose other bytes stay."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from fairline.files.csv_text import csv_text, guard
from fairline.files.errors import refusal
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.csv_grid import find_header
from fairline.files.parsing.table import Table
from fairline.files.parsing.text import decode, encoding_of

_LINE = re.compile(r"[^\r\n]*(?:\r{0,2}\n|\r)|[^\r\n]+")

Cells = Mapping[int, object]  # By column, from 0.


@dataclass(frozen=True)
class RowEdit:
    """`table` is as it was read, with no header if it is new. `headings` are the columns that it gains."""

    table: Table
    headings: Mapping[int, str]
    removed: frozenset[int]  # Row numbers.
    added: Sequence[Cells]

    def listed(self, cells: Cells) -> list[object]:
        width = max(self.table.width, max(self.headings, default=-1) + 1)
        return [cells.get(at) for at in range(width)]


def edited_csv(path: Path, edit: RowEdit, declared: str | None, known: Sequence[str]) -> bytes:
    """New rows follow the last old one, in the file's encoding, delimiter and line ends."""
    if not (header := edit.table.header):
        return csv_text(list(edit.headings.values()), map(edit.listed, edit.added)).encode()
    content = path.read_bytes()
    encoding = encoding_of(content, declared, known)
    delimiter, _, _ = find_header(
        decode(path, content, declared, known).text, list(map(keyword, header.cells))
    )
    lines: list[str] = _LINE.findall(content.decode(encoding, "surrogateescape").rstrip("\x1a"))
    newline = _ending(lines[0]) or "\n"
    lines[-1] += "" if _ending(lines[-1]) else newline

    def written(cells: Sequence[object]) -> str:
        text = io.StringIO()
        guarded = [guard(cell) if isinstance(cell, str) else cell for cell in cells]
        csv.writer(text, delimiter=delimiter, lineterminator=newline).writerow(guarded)
        return text.getvalue()

    last = 0
    for number in (header.number, *(row.number for row in edit.table.rows)):
        following = map(lines.__getitem__, range(number - 1, len(lines)))
        reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True)
        (cells,) = islice(reader, 1)
        last = number + reader.line_num - 2  # A note in quotes may run over several lines.
        if number in edit.removed:
            lines[number - 1 : last + 1] = [""] * reader.line_num
        elif edit.headings:
            more = edit.listed(edit.headings if number == header.number else {})[len(cells) :]
            tail = "".join(f"{delimiter}{cell or ''}" for cell in more)
            lines[last] = lines[last].rstrip("\r\n") + tail + _ending(lines[last])
    lines[last] += "".join(written(edit.listed(cells)) for cells in edit.added)
    text = "".join(lines)
    try:
        # Without a byte-order mark, Excel reads UTF-8 in a legacy code page.
        mark = "\ufeff" if encoding == "utf-8" and content.isascii() and not text.isascii() else ""
        return (mark + text).encode(encoding, "surrogateescape")
    except UnicodeEncodeError as error:
        cause = f"its code page has no {error.object[error.start]!r}; save the file as UTF-8"
        raise refusal(path, None, cause) from None


def _ending(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]
