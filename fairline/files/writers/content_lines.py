"""The lines of an iCalendar file, as RFC 5545 spells them.

The icalendar library takes seconds over a large month. The tests hold these lines against its own.
"""

import re
from datetime import date, datetime

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # The format has no way to write them.
_LONGEST = 74  # Bytes, which leaves one for the space that continues a line.
_ESCAPES = b"\\^"  # Some apps misread a line that is folded after one.


def text_line(name: str, text: str) -> bytes:
    text = _CONTROLS.sub(" ", text).replace("\\", "\\\\")
    text = text.replace(";", r"\;").replace(",", r"\,").replace("\n", r"\n")
    return _folded(f"{name}:{text}".encode())


def time_line(name: str, moment: datetime) -> bytes:
    """A time with an offset must be in UTC. One without floats."""
    digits = moment.isoformat()[:19].replace("-", "").replace(":", "")
    return f"{name}:{digits}{'Z' if moment.tzinfo else ''}\r\n".encode()


def day_line(name: str, day: date) -> bytes:
    return f"{name};VALUE=DATE:{day.isoformat().replace('-', '')}\r\n".encode()


def _folded(line: bytes) -> bytes:
    parts, start = [], 0
    while len(line) - start > _LONGEST:
        end = start + _LONGEST
        while line[end] & 0xC0 == 0x80:  # Inside a character.
            end -= 1
        end -= line[end - 1] in _ESCAPES
        parts.append(line[start:end])
        start = end
    return b"\r\n ".join([*parts, line[start:]]) + b"\r\n"
