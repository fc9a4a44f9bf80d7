"""The values that cells hold. Each parser raises ValueError with the end of a sentence about the cell."""

import re
import unicodedata
from contextlib import suppress
from decimal import Decimal

from fairline_model.records import ActivityKind

_INVISIBLE = "\u200b\u200e\u200f\u2060"
_NO_BREAK_SPACE = re.compile("[\xa0\u202f]")
_NUMBER = re.compile(r"[+-]?(?:\d{1,18}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:E[+-]?\d\d?)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_THOUSANDS_GAP = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
# A decimal mark of the other kind shows which mark groups the thousands.
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(,)\d{3}\.|(\.)\d{3},)\d+")
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")


def tidy(text: str) -> str:
    """Text less the differences that nobody can see."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", _NO_BREAK_SPACE.sub(" ", text)).strip().strip(_INVISIBLE).strip()


def narrow(text: str) -> str:
    """Full-width digits and letters as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def keyword(text: str) -> str:
    """A name of ours, however it was capitalised or spaced."""
    return re.sub(r"[\s_-]+", "_", narrow(text).strip().rstrip(".:").lower())


def may_be_thousands(text: str) -> bool:
    return _THOUSANDS.fullmatch(narrow(text)) is not None


def parse_number(text: str) -> Decimal:
    """A lone point or comma is the decimal mark, so callers first ask `may_be_thousands`."""
    text = _THOUSANDS_GAP.sub("", narrow(text)).replace("\u2212", "-")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1] or grouped[2], "")
    if not _NUMBER.fullmatch(text):
        raise ValueError("is not a number")
    number = Decimal(text.replace(",", "."))
    if int(number.as_tuple().exponent) > 0:
        raise ValueError("may have lost digits to its exponent; write it in full")
    return number


def parse_whole(text: str) -> int:
    if may_be_thousands(text):
        raise ValueError("could be thousands or a decimal; write a whole number with no separator")
    with suppress(ValueError):
        if (number := parse_number(text)) == int(number):
            return int(number)
    raise ValueError("is not a whole number")


def parse_share(text: str) -> float:
    text = narrow(text)
    try:
        return float(parse_number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1))
    except ValueError:
        raise ValueError("is not a share such as 0.75 or 75%") from None


def parse_line(text: str) -> str:
    """A stray pair of quotes would otherwise swallow the rows between them."""
    if "\n" in text:
        raise ValueError("runs over several lines; check its quotes, or remove the line break")
    return text


def parse_tags(text: str) -> frozenset[str]:
    return frozenset(parse_line(text).split())


def parse_words(text: str) -> tuple[str, ...]:
    return tuple(word for word in re.split(r"[\s,;]+", parse_line(text)) if word)


def parse_yes(text: str) -> bool:
    if (word := keyword(text).removesuffix(".0")) not in (*_YES, *_NO):
        raise ValueError("is not yes or no")
    return word in _YES


def parse_kind(text: str) -> ActivityKind:
    try:
        return ActivityKind(keyword(text))
    except ValueError:
        raise ValueError(f"is not one of {', '.join(ActivityKind)}") from None
