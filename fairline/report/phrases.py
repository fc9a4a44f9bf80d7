"""Figures and dates as the report words them, whatever the locale."""

import datetime
from decimal import ROUND_FLOOR, Decimal

from fairline_model.measure_names import DECIMALS
from fairline_model.records import Regulation

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MINUS = "\N{MINUS SIGN}"
REGULATIONS: dict[str, str] = {Regulation.FAR117: "FAR 117", Regulation.EASA: "EASA ORO.FTL"}


def hours(minutes: float) -> str:
    whole, rest = divmod(round(minutes), 60)
    return f"{whole}:{rest:02}"


def figure(amount: float) -> str:
    return f"{amount:,.{DECIMALS}f}".rstrip("0").rstrip(".")


def quantity(amount: float, unit: str) -> str:
    """Minutes read as hours and minutes, unless that would hide a fraction."""
    size = round(abs(amount), DECIMALS)
    if unit == "minutes":
        text = hours(size) if size == int(size) else f"{figure(size)} min"
    else:
        text = f"{figure(size)} {unit.removesuffix('s') if size == 1 else unit}".rstrip()
    return MINUS + text if amount < 0 else text


def signed(amount: float) -> str:
    whole = round(amount)
    return f"{whole:+,}".replace("-", MINUS) if whole else "0"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def bound(value: float) -> str:
    """Rounded down, because a bound that was rounded up is no longer proven."""
    return str(Decimal(str(max(0.0, value))).quantize(Decimal("0.1"), ROUND_FLOOR))


def day(date: datetime.date) -> str:
    return f"{WEEKDAYS[date.weekday()]} {date.day} {MONTHS[date.month - 1]}"


def period(first: datetime.date, last: datetime.date) -> str:
    start, end = (f"{date.day} {MONTHS[date.month - 1]}" for date in (first, last))
    return f"{start}{'' if first.year == last.year else f' {first.year}'} to {end} {last.year}"


def unlisted_text(count: int, noun: str) -> str:
    return f"{counted(count, f'more {noun}')} {'is' if count == 1 else 'are'} not listed."
