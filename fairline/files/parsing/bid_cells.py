"""The cells of a bid. Each parser raises ValueError with the end of a sentence about the cell."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

from fairline.files.parsing.cells import keyword, narrow, parse_line, parse_whole
from fairline.files.parsing.moments import parse_moment
from fairline_model.calendar import DAY
from fairline_model.records import Wish
from fairline_model.validation import MAX_SENIORITY

_CLOCK = re.compile(
    r"(\d\d?)(?:[:h]?([0-5]\d)(?::00)?|(?=\s*[AP]))\s*(?:([AP])\.?\s?M\.?)?", re.IGNORECASE | re.ASCII
)
_SHARE_OF_A_DAY = re.compile(r"0[.,]\d{5,20}")  # A time whose cell has lost its format.
_DAY_EDGES = (time(), time(23, 59), time(23, 59, 59))
_keyword = lru_cache(maxsize=64)(keyword)


def parse_wish(text: str) -> Wish:
    try:
        return Wish(keyword(text))
    except ValueError:
        raise ValueError(f"is not one of {', '.join(Wish)}") from None


def tidy_value(text: str, wish: str) -> str:
    """Undo the spellings of people and spreadsheets. The model judges the rest."""
    text = parse_line(text)
    match _keyword(wish):
        case Wish.OFF:
            return re.sub(r"\s*[;/&+]\s*", " ", narrow(text))
        case Wish.LENGTH:
            with suppress(ValueError):
                return str(parse_whole(re.sub(r"(?i)\s*d(?:ays?)?$", "", text)))
        case Wish.STARTS_BEFORE | Wish.ENDS_AFTER:
            if (minute := _minute_of_day(narrow(text))) is not None:
                return f"{minute // 60:02}:{minute % 60:02}"
    return text


def _minute_of_day(text: str) -> int | None:
    if _SHARE_OF_A_DAY.fullmatch(text):
        exact = float(text.replace(",", ".")) * DAY
        return round(exact) if abs(exact - round(exact)) < 0.02 else None
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    hour, half = int(clock[1]), (clock[3] or "").upper()
    if half and hour > 12:
        return None
    minute = (hour % 12 + 12 * (half == "P") if half else hour) * 60 + int(clock[2] or 0)
    return minute if minute <= DAY else None


def parse_day(text: str, moment: Callable[[str], datetime] = parse_moment) -> date:
    if (read := moment(text)).time() not in _DAY_EDGES:
        raise ValueError("has a time of day, and a bid takes whole dates such as 2000-01-31")
    return read.date()


def parse_seniority(text: str) -> int:
    if not 1 <= (seniority := parse_whole(text)) <= MAX_SENIORITY:
        raise ValueError(f"is not from 1 to {MAX_SENIORITY}")
    return seniority


def seniority_if_any(text: str) -> int | None:
    """Where no policy needs it, the column may hold anything, such as dates of hire."""
    try:
        return parse_seniority(text)
    except ValueError:
        return None
