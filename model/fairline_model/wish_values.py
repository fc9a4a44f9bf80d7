"""The values of wishes, as crew write them. A parser's ValueError is the end of a sentence about the text."""

import re
from functools import lru_cache

from fairline_model.calendar import HOUR

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@lru_cache(maxsize=256)
def parse_weekdays(text: str) -> frozenset[int]:
    """Monday is 0. A day may be cut short, down to its first three letters."""
    days = set()
    for word in text.lower().replace(",", " ").split():
        named = [day for day, name in enumerate(WEEKDAYS) if len(word) >= 3 and name.startswith(word)]
        if not named:
            raise ValueError(f"holds {word!r}, which is not a weekday such as sat")
        days.update(named)
    return frozenset(days)


@lru_cache(maxsize=2048)
def parse_clock(text: str) -> int:
    """Minutes after midnight."""
    if not (match := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])|(24):(00)", text)):
        raise ValueError("is not a time of day such as 08:00")
    return int(match[1] or match[3]) * HOUR + int(match[2] or match[4])
