"""Credit in minutes, from minutes, H:MM, decimal hours, H.MM or HHMM."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP

from fairline.files.errors import Ambiguous
from fairline.files.parsing.cells import may_be_thousands, narrow, parse_number
from fairline.files.parsing.conventions import H_MM, HHMM, HOURS, MINUTES, advice

MIXED = "mixed"  # Hours or H:MM are in use, so a small bare number may be hours too.

_CLOCK = re.compile(r"(\d{1,6})\s*[:h]\s*([0-5]\d)(?::00|\s*m(?:in)?)?", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*\d)\s*(?:(h|hrs?|hours?)|m|mins?|minutes?)", re.IGNORECASE)
_MOST_HOURS = 59  # No one task earns more.


def evident_unit(texts: Iterable[str]) -> str | None:
    """What a column's own values show about its bare numbers."""
    distinct = set(map(narrow, texts))
    if any(map(_CLOCK.fullmatch, distinct)):
        return MIXED
    too_large_for_hours = (
        len(text) < 9 and text.isdecimal() and int(text) > _MOST_HOURS for text in distinct
    )
    has_fractions = any(re.search(r"[.,]\d*[1-9]", text) and not may_be_thousands(text) for text in distinct)
    return MINUTES if any(too_large_for_hours) and not has_fractions else None


def parse_minutes(text: str, unit: str | None = None) -> int:
    """`unit` is that of a bare number. Without one, only a whole number is minutes."""
    text = narrow(text)
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 60 + int(clock[2])
    if ":" in text:
        raise ValueError("is not hours and whole minutes, as in 4:45")
    if stated := _WITH_UNIT.fullmatch(text):
        text, unit = stated[1], (H_MM if unit == H_MM else HOURS) if stated[2] else MINUTES
    if unit in (H_MM, HHMM):
        digits = parse_number(text) * (100 if unit == H_MM else 1)
        if digits != int(digits) or abs(digits) % 100 >= 60:
            raise Ambiguous(f'is not hours and minutes as "{unit}" writes them', advice("credit_unit"))
        return int(digits // 100 * 60 + digits % 100)
    if unit == HOURS:
        return int((parse_number(text) * 60).to_integral_value(ROUND_HALF_UP))
    if may_be_thousands(text):
        if unit != MINUTES:
            raise Ambiguous("could be thousands of minutes or decimal hours", advice("credit_unit"))
        text = re.sub("[.,]", "", text)
    number = parse_number(text)
    if number != int(number):
        if unit == MINUTES:
            raise ValueError("is not a whole number of minutes")
        remedy = 'write 4:45 or 285, or, for decimal hours (4.75), set credit_unit = "hours" in the rules'
        remedy += ', or, for hours and minutes (4.45), credit_unit = "h.mm"'
        raise Ambiguous("is not whole minutes, and could be hours", remedy)
    if unit == MIXED and 0 < number <= _MOST_HOURS:
        raise Ambiguous("could be hours or minutes, since other credit is in hours", advice("credit_unit"))
    return int(number)


def parse_duration(text: str) -> int:
    """Minutes that are not credit, so that `credit_unit` has no say."""
    try:
        return parse_minutes(text, MINUTES)
    except ValueError:
        raise ValueError("is not whole minutes such as 285, nor H:MM such as 4:45") from None
