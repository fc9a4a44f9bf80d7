"""Dates and times as people write them. A parser's ValueError is the end of a sentence about the cell."""

import re
from datetime import date, datetime, timedelta

from fairline.files.errors import Ambiguous
from fairline.files.parsing.cells import narrow
from fairline.files.parsing.conventions import DAY_FIRST, MONTH_FIRST, advice

_PLAIN = re.compile(r"\d{4}-\d\d-\d\d[ T](?!24)\d\d:\d\d", re.ASCII)
_MOMENT = re.compile(
    r"""(?: (?:mon|tue|wed|thu|fri|sat|sun)[a-z]* [.,]? \s+ )?
        (?: (?P<year_first> \d{4} [-/.] \d\d? [-/.] \d\d? | \d{8} )
          | (?P<year_last> \d\d? [-/.]\s? \d\d? [-/.]\s? (?:\d{4}|\d\d) )
          | (?P<named> (?: \d\d? [-/.\s]* [a-z]{3,9} [-/.,\s]* | [a-z]{3,9} [-/.\s]+ \d\d? [-/.,\s]+ )
                       (?:\d{4}|\d\d) ) )
        (?: ,? \s+ \(? (?:mon|tue|wed|thu|fri|sat|sun)[a-z]* \.? \)? )?
        (?: (?:T|,?\s+) (?P<hour>\d\d?)
            (?: [:h]? (?P<minute>\d\d) (?P<seconds>:?\d\d (?:[.,]\d+)?)? | (?=\s*[AP]) )
            \s* (?: (?P<half>[AP]) \.?\s?M\.? )?
            \s* (?P<offset> Z | (?:UTC|GMT)? [+-]\d\d (?::?\d\d)? | UTC | GMT )?
            (?: (?<![CT]) \s* \(? \+ (?P<later>\d) \s? (?:d|days?)? \)? )? )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
CLOCK = re.compile(
    r"(?:\d\d?[:h]\d\d(?::\d\d)?|\d{1,4})\s*(?:[AP]\.?M\.?)?(?:Z|[+-]\d\d:?\d\d)?\s*(?:\(?\+\d\s?(?:d|days?)?\)?)?",
    re.IGNORECASE,
)
_MOST_HOURS = 72  # Counted from the midnight that begins the date.
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIAL_NOISE_SECONDS = 5  # What four decimals of a day can miss a minute by.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_LONGEST = 60  # Characters.
# Nearer than this to the month, a short year cannot be the day, nor a serial number one counted from 1904.
_REACH = timedelta(days=183)
_NOT_A_TIME = "is not a time; write it as in 2000-01-31 14:05"


def parse_moment(
    text: str, order: str | None = None, near: date | None = None, reach: timedelta = _REACH
) -> datetime:
    """`order` says if 01/02 begins with the day. A short year or serial number must fall `near`."""
    try:
        if _PLAIN.fullmatch(text):
            return datetime.fromisoformat(text)
    except ValueError:
        pass  # Explained below.
    if is_serial(text):
        return _from_serial(text, near)
    if not (match := _match(text)):
        if not text.isdigit() and CLOCK.fullmatch(narrow(text)):
            raise ValueError(
                "is not a time with a date; write it as in 2000-01-31 14:05, or add a column 'date'"
            )
        raise ValueError(_NOT_A_TIME)
    year, month, day = _date_parts(match, order)
    if len(year) == 4:
        return _assemble(int(year), month, day, match, order)
    if near:
        moment = _assemble(near.year + (int(year) - near.year + 50) % 100 - 50, month, day, match, order)
        if abs(moment.date() - near) <= reach:
            return moment
    raise ValueError("has a short year that could be the day; write the year in four digits")


def is_serial(text: str) -> bool:
    """Whether this is a spreadsheet's count of days."""
    return _SERIAL.fullmatch(text) is not None


def is_bare_date(text: str) -> bool:
    match = None if _PLAIN.fullmatch(text) else _match(text)
    return match is not None and not match["hour"]


def is_whole_day(text: str) -> bool:
    """Whether this is a date alone, however a spreadsheet wrote it."""
    return is_bare_date(re.sub(r"[ T]0?0:00(?::00)?$", "", text)) or (is_serial(text) and text.isdigit())


def date_part(text: str) -> str:
    """The date as it is written, or nothing if there is none."""
    if is_serial(text):
        return (_SERIAL_ZERO + timedelta(days=int(text[:5]))).date().isoformat()
    match = _match(text)
    return (match["year_first"] or match["year_last"] or match["named"]) if match else ""


def has_offset(text: str) -> bool:
    match = _match(text)
    return match is not None and bool(match["offset"])


def leading_pair(text: str) -> tuple[int, int] | None:
    """The day and month, in the order written, of a date that has only digits and ends with its year."""
    match = None if _PLAIN.fullmatch(text) else _match(text)
    if not match or not match["year_last"]:
        return None
    first, second, _ = re.findall(r"\d+", match["year_last"])
    return int(first), int(second)


def _match(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(narrow(text)) if len(text) <= _LONGEST else None


def _date_parts(match: re.Match[str], order: str | None) -> tuple[str, int, int]:
    if written := match["year_first"]:
        year, month, day = (
            (written[:4], written[4:6], written[6:]) if written.isdigit() else re.split(r"\D", written)
        )
        return year, int(month), int(day)
    if written := match["named"]:
        day, year = re.findall(r"\d+", written)
        name = re.sub("[^A-Za-z]", "", written).title()
        for number, full_name in enumerate(_MONTHS, start=1):
            if full_name.startswith(name):
                return year, number, int(day)
        raise ValueError(_NOT_A_TIME)
    *pair, year = re.findall(r"\d+", match["year_last"])
    first, second = map(int, pair)
    if order is None and first != second and 1 <= first <= 12 and 1 <= second <= 12:
        readings = f"could be {first} {_MONTHS[second - 1]} or {second} {_MONTHS[first - 1]}"
        raise Ambiguous(f"leaves the order of day and month open: it {readings}", advice("date_order"))
    is_day_first = (order or (DAY_FIRST if first > 12 else MONTH_FIRST)) == DAY_FIRST
    return (year, second, first) if is_day_first else (year, first, second)


def _assemble(year: int, month: int, day: int, match: re.Match[str], order: str | None) -> datetime:
    hour, minute = int(match["hour"] or 0), match["minute"] or "00"
    seconds = (match["seconds"] or "00").lstrip(":")
    half = (match["half"] or "").upper()
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "P")
    elif half == "A":
        raise ValueError("is marked AM but is after noon")
    offset = match["offset"] and (re.sub("[A-Za-z]", "", match["offset"]) or "Z")
    days, hour = divmod(hour, 24) if hour < _MOST_HOURS and not (half or match["later"]) else (0, hour)
    written = f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute}:{seconds}{offset or ''}"
    try:
        moment = datetime.fromisoformat(written)
        return moment + timedelta(days=days + int(match["later"] or 0))
    except (ValueError, OverflowError):
        how = f" when date_order is {order}" if order and match["year_last"] and month > 12 else ""
        raise ValueError(f"is not a date and time that exists{how}") from None


def _from_serial(text: str, near: date | None) -> datetime:
    exact = float(text.replace(",", ".")) * 1440
    moment = _SERIAL_ZERO + timedelta(minutes=round(exact))
    if near is None or abs(moment.date() - near) > _REACH:
        raise ValueError(_NOT_A_TIME)
    if abs(exact - round(exact)) * 60 > _SERIAL_NOISE_SECONDS:
        raise ValueError("is a spreadsheet's day number, too rounded to give the minute; format it as a time")
    return moment
