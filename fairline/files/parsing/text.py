"""The one place where a user's bytes become text."""

import codecs
import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from fairline.files.errors import refusal
from fairline.files.parsing.code_pages import proven_page
from fairline.files.parsing.size_limits import read_bytes

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
UNDECODED = re.compile("[\udc80-\udcff]")

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_LINE_END = re.compile(r"\r{0,2}\n|\r")
_CODE_FENCE = re.compile(r"\A```\w*(\n.*\n)```\s*\Z", re.DOTALL)
_UTF8_ACCENT = re.compile(rb"[a-z]\xc3[\xa0-\xbf]")
_END_OF_FILE = "\x1a"


class Decoded(NamedTuple):
    """`page` is the code page that was inferred. Bytes of an unknown one stay in the text as UNDECODED."""

    text: str
    page: str | None = None


def read_text(path: Path) -> str:
    return decode(path, read_bytes(path)).text


def decode(path: Path, content: bytes, declared: str | None = None, known: Collection[str] = ()) -> Decoded:
    """Text with plain line ends and no byte-order marks. `declared` applies only to what is not Unicode."""
    if content.startswith(WORKBOOK_SIGNATURES):
        raise refusal(path, None, "this is a workbook or an archive, not text; save it as CSV UTF-8")
    marked, page = _marked_encoding(content), None
    if not marked and b"\0" in content:
        raise refusal(path, None, "this is not a text file: it holds NUL bytes")
    if marked or _is_meant_as_utf8(content):
        text = _strictly(path, content, marked or "utf-8", "retype that row, and save the file as UTF-8")
    elif declared:
        text = _strictly(path, content, declared, "correct the encoding in the rules, or save it as UTF-8")
    else:
        page = proven_page(content, known)
        text = content.decode(page or "ascii", "surrogateescape")
    if "\0" in text:
        raise refusal(path, None, "this is not a text file: it holds NUL bytes")
    # Files that were joined end to end have a mark at each joint.
    text = (_LINE_END.sub("\n", text) if "\r" in text else text).replace("\ufeff", "").rstrip(_END_OF_FILE)
    return Decoded(_CODE_FENCE.sub(r"\1", text), page)


def encoding_of(content: bytes, declared: str | None, known: Collection[str]) -> str:
    """The one in which `decode` reads it."""
    unicode = _marked_encoding(content) or ("utf-8" if _is_meant_as_utf8(content) else None)
    return unicode or declared or proven_page(content, known) or "ascii"


def _strictly(path: Path, content: bytes, encoding: str, remedy: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        row = len(_LINE_END.split(content[: error.start].decode(encoding, "replace")))
        cause = f"byte 0x{content[error.start]:02X} is not valid in the file's encoding, {encoding.upper()}"
        raise refusal(path, row, f"{cause}; {remedy}") from None


def _is_meant_as_utf8(content: bytes) -> bool:
    """A stray byte must not turn the rest of a UTF-8 file into a code page's nonsense."""
    if content.isascii():
        return True
    valid = content.decode("utf-8", "ignore").encode()
    stray = len(content) - len(valid)
    accented = len(valid) - len(valid.decode("ascii", "ignore"))
    return not stray or accented > 4 * stray or _UTF8_ACCENT.search(content) is not None


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Every file begins with ASCII, so unmarked UTF-16 shows as alternating NUL bytes.
    nuls = [byte == 0 for byte in content[:4]]
    if nuls == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if nuls == [True, False, True, False] else None
