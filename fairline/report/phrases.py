"""Figures and dates as the report words them, whatever the locale."""

import datetime
from decimal import ROUND_FLOOR, Decimal

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MINUS = "\N{MINUS SIGN}"


def hours(minutes: float) -> str:
    whole, rest = divmod(round(minutes), 60)
    return f"{whole}:{rest:02}"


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
