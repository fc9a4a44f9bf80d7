"""The weights of balanced measures, and how far ahead the ledger puts a member."""

import re
from collections.abc import Iterable

from fairline.files.parsing.cells import may_be_thousands, narrow, parse_number
from fairline.files.parsing.credit import parse_duration
from fairline.files.parsing.limit_cells import parse_amount
from fairline_model.measure_names import MINUTE_MEASURES

_DECIMAL_COMMA = re.compile(r"\d*,\d+")


def parse_weight(text: str) -> float:
    return parse_duration(text) if ":" in text else parse_amount(text)


def decimal_mark(texts: Iterable[str]) -> str:
    """A ledger has three decimals, so its mark is a point unless some cell proves a comma."""
    sizes = (narrow(text).lstrip("+-\u2212") for text in texts)
    return (
        "," if any(_DECIMAL_COMMA.fullmatch(size) and not may_be_thousands(size) for size in sizes) else "."
    )


def parse_ahead(text: str, measure: str, mark: str = ".") -> float:
    text = narrow(text).replace("\u2212", "-")
    sign, size = (-1, text[1:]) if text.startswith("-") else (1, text.removeprefix("+"))
    if size.startswith(("+", "-")):
        raise ValueError("is not a number")
    if ":" in size and measure in MINUTE_MEASURES:
        return sign * parse_duration(size)
    return sign * (
        float(parse_number(size)) if may_be_thousands(size) and mark in size else parse_amount(size)
    )
