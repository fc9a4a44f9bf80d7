"""The one place where a user's bytes become text."""

import codecs
import re
from pathlib import Path

from fairline.files.errors import InputError, InputFault

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINE_END = re.compile(r"\r*\n|\r")
_END_OF_FILE = "\x1a"


def read_text(path: Path) -> str:
    """The file's text, with plain line ends and no byte-order marks."""

    def refusal(row: int | None, cause: str) -> InputError:
        return InputError([InputFault(str(path), row, cause)])

    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise refusal(None, "the file does not exist") from None
    except OSError as error:
        raise refusal(None, f"the file cannot be read: {error.strerror}") from error
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise refusal(None, "this is a workbook or an archive, not text; save it as CSV UTF-8")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = len(_LINE_END.split(content[: error.start].decode(encoding)))
        cause = (
            f"byte 0x{content[error.start]:02X} is not valid {encoding.upper()}, and the file does not "
            "say which code page it is in; save it as UTF-8"
        )
        raise refusal(row, cause) from None
    if "\0" in text:
        raise refusal(None, "this is not a text file: it holds NUL bytes")
    # Files that were joined end to end have a mark at each joint.
    return _LINE_END.sub("\n", text).replace("\ufeff", "").rstrip(_END_OF_FILE)


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Every file begins with ASCII, so unmarked UTF-16 shows as alternating NUL bytes.
    nuls = [byte == 0 for byte in content[:4]]
    if nuls == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if nuls == [True, False, True, False] else "utf-8"
