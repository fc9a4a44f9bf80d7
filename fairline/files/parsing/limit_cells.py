"""The cells that name a measure, an amount of it and a window. The model judges what they mean."""

import re

from fairline.files.parsing.cells import keyword, may_be_thousands, narrow, parse_line, parse_number
from fairline.files.parsing.credit import parse_duration
from fairline_model.measure_names import MEASURES, MINUTE_MEASURES

_WINDOW = re.compile(r"(\d+)\s*(?:(h)(?:rs?|ours?)?|(d)(?:ays?)?)", re.IGNORECASE)


def parse_measure(text: str) -> str:
    """A planner's own measure keeps its spelling."""
    return keyword(text) if keyword(text) in MEASURES else parse_line(text)


def parse_amount(text: str) -> float:
    if may_be_thousands(text):
        raise ValueError("could be thousands or a decimal; leave out the separator, or add a decimal place")
    number = parse_number(text)
    return int(number) if number == int(number) else float(number)


def parse_bound(text: str, measure: str) -> float:
    if keyword(measure) in MINUTE_MEASURES:
        return parse_duration(text)
    if ":" in text:
        raise ValueError(f"is not a number; only {', '.join(MINUTE_MEASURES)} take H:MM")
    return parse_amount(text)


def tidy_window(text: str) -> str:
    match = _WINDOW.fullmatch(narrow(text))
    return match[1] + (match[2] or match[3]).lower() if match else text
