"""The values that cells hold. Each parser raises ValueError with the end of a sentence about the cell."""

import re
from datetime import datetime, timedelta
from decimal import Decimal

from fairline_model.records import ActivityKind

_MOMENT = re.compile(
    r"""(?: (\d{4})[-/.](\d\d?)[-/.](\d\d?) | (\d{4})(\d\d)(\d\d) )
        (?: (?:T|,?\s+) (?P<hour>\d\d?) :? (?P<minute>\d\d) (?P<seconds>:?\d\d (?:[.,]\d+)?)?
            \s* (?P<half>[AP]M)? \s* (?P<offset>Z|UTC|[+-]\d\d (?::?\d\d)?)? )?""",
    re.VERBOSE | re.IGNORECASE,
)
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")
# Three zeros after the mark could be thousands, as in 1.000.
_WHOLE = re.compile(r"([+-]?\d{1,18})(?:[.,](?:0{1,2}|0{4,}))?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_THOUSANDS_GAP = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_HOURS = re.compile(r"\d*[.,]\d+|\d+\s*[:hH].*")
_SHARE = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))\s*(%?)")


def keyword(text: str) -> str:
    """A name of ours, however it was capitalised or spaced."""
    return re.sub(r"[\s_-]+", "_", text.strip().lower())


def parse_moment(text: str) -> datetime:
    match = _MOMENT.fullmatch(text)
    if not match:
        problem = "leaves the order of day and month open" if _YEAR_LAST.match(text) else "is not a time"
        raise ValueError(f"{problem}; write it year first, as in 2000-01-31 14:05")
    year, month, day = filter(None, match.groups()[:6])
    hour, minute = int(match["hour"] or 0), match["minute"] or "00"
    seconds = (match["seconds"] or "00").lstrip(":")
    if match["half"] and hour <= 12:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    offset = (match["offset"] or "").upper().replace("UTC", "Z")
    ends_day = (hour, minute) == (24, "00")
    written = f"{year}-{month:0>2}-{day:0>2}T{0 if ends_day else hour:02}:{minute}:{seconds}{offset}"
    try:
        moment = datetime.fromisoformat(written)
        return moment + timedelta(days=1) if ends_day else moment
    except (ValueError, OverflowError):
        raise ValueError("is not a date and time that exists") from None


def is_bare_date(text: str) -> bool:
    match = _MOMENT.fullmatch(text)
    return match is not None and not match["hour"]


def parse_whole(text: str) -> int:
    if match := _WHOLE.fullmatch(_THOUSANDS_GAP.sub("", text)):
        return int(match[1])
    if _THOUSANDS.fullmatch(text):
        raise ValueError("could be thousands or a decimal; write a whole number with no separator")
    raise ValueError("is not a whole number")


def parse_minutes(text: str) -> int:
    try:
        return parse_whole(text)
    except ValueError:
        if _HOURS.fullmatch(text) and not _THOUSANDS.fullmatch(text):
            raise ValueError("could be hours; write whole minutes, as in 285 for 4:45") from None
        raise


def parse_share(text: str) -> float:
    match = _SHARE.fullmatch(text)
    if not match:
        raise ValueError("is not a share such as 0.75 or 75%")
    return float(Decimal(match[1].replace(",", ".")) / (100 if match[2] else 1))


def parse_tags(text: str) -> frozenset[str]:
    return frozenset(text.split())


def parse_kind(text: str) -> ActivityKind:
    try:
        return ActivityKind(keyword(text))
    except ValueError:
        raise ValueError(f"is not one of {', '.join(ActivityKind)}") from None
