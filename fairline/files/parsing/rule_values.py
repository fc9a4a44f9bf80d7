"""The value of a rule, as the rules or a row of the bases give it."""

import math
import re
from contextlib import suppress
from dataclasses import fields
from datetime import date, datetime, time

from fairline.files.errors import Ambiguous
from fairline.files.parsing.cells import keyword, may_be_thousands, parse_number, parse_whole, parse_yes
from fairline.files.parsing.conventions import MINUTES, Conventions
from fairline.files.parsing.credit import parse_minutes
from fairline.files.parsing.moments import parse_moment
from fairline_model.records import BidPolicy, Regulation, Rules

# Values up to these are usual as hours and absurd as minutes.
LIKELY_HOURS = {
    "min_credit": 150,
    "max_credit": 150,
    "min_rest": 48,
    "vacation_credit": 12,
    "min_layover": 24,
    "briefing": 2,
    "debriefing": 2,
}
_BETWEEN_DATES = re.compile(r"\s*[,;\n]\s*|(?<=[-/.]\d\d)\s+(?=\d+[-/.])|(?<=[-/.]\d{4})\s+(?=\d+[-/.])")
_SWITCHES = [each.name for each in fields(Rules) if isinstance(each.default, bool)]


def rule_value(name: str, value: object, conventions: Conventions) -> object:
    """Undo harmless spellings such as "2000-01-01", "12:00" and 31.0. The model judges the rest."""
    if name == "holidays":
        return _holidays(value, conventions)
    if isinstance(value, time):
        value = value.isoformat()
    if isinstance(value, str):
        value = _from_text(name, value.strip(), conventions)
    if isinstance(value, datetime) and value.time() == time() and not value.tzinfo:
        return value.date()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _holidays(value: object, conventions: Conventions) -> tuple[object, ...]:
    """A list, or one cell with commas, semicolons or spaces between its dates."""
    if isinstance(value, str) and keyword(value) == "none":
        return ()
    if isinstance(value, str) and not isinstance(rule_value("start", value, conventions), date):
        value = _BETWEEN_DATES.split(value.strip("[] "))
    days = value if isinstance(value, list) else [value]
    return tuple(rule_value("start", day, conventions) for day in days if day != "")


def _from_text(name: str, text: str, conventions: Conventions) -> object:
    if name == "start":
        try:
            return parse_moment(text, conventions.date_order)
        except Ambiguous:
            raise
        except ValueError:
            return text
    if name == "timezone":
        return text
    if name == "regulation":
        known = {"none": None, "": None} | {each.value: each for each in Regulation}
        return known.get(keyword(text).replace("_", ""), text)
    if name == "bid_policy":
        return next((policy for policy in BidPolicy if policy == keyword(text)), text)
    if name == "max_inequity" and keyword(text) in ("inf", "infinity", "∞"):
        return math.inf
    with suppress(ValueError):
        if name in _SWITCHES:
            return parse_yes(text)
        if name in LIKELY_HOURS:
            return parse_minutes(text, MINUTES)
        if name in ("day_off_weight", "max_inequity") and not may_be_thousands(text):
            return parse_minutes(text) if ":" in text else float(parse_number(text))
        return parse_whole(text)
    return text
