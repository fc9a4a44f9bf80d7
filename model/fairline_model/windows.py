"""The window of a limit, as planners write it."""

import re
from functools import lru_cache
from typing import NamedTuple

MAX_WINDOW_DAYS = 366


class Window(NamedTuple):
    """So many consecutive hours, or `in_days` so many consecutive calendar days."""

    length: int
    in_days: bool


@lru_cache(maxsize=256)
def parse_window(text: str) -> Window:
    """Raises ValueError with the end of a sentence about the text."""
    if not (match := re.fullmatch(r"([0-9]{1,9})([hd])", text)):
        raise ValueError("is not hours such as 168h, nor calendar days such as 7d")
    window = Window(int(match[1]), match[2] == "d")
    if not 0 < window.length <= MAX_WINDOW_DAYS * (1 if window.in_days else 24):
        raise ValueError(f"is not from one hour to {MAX_WINDOW_DAYS} days long")
    return window
