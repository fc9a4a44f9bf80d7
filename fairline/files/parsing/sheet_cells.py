"""A spreadsheet's typed cell, as the text that a careful export would give."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from fairline.files.parsing.cells import tidy
from fairline.files.parsing.grid import Unreadable

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")
_ZERO_PADDED = re.compile(r"0+")
_LEAP_BUG_END = datetime(1900, 3, 1)


def uncalculated(formula: object) -> str:
    cause = "is a formula with no saved value; open the workbook in a spreadsheet, recalculate and save it"
    return Unreadable.because(formula if isinstance(formula, str) else "=", lambda: cause)


def cell_text(cell: Any, epoch: datetime) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable.because(value, lambda: "is a spreadsheet error; mend its formula")
    if isinstance(value, str):
        return tidy(_ESCAPED_CONTROL.sub(lambda match: chr(int(match[1], 16)), value))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _duration(value)
    return _moment(value, cell.number_format, epoch) if isinstance(value, datetime) else str(value)


def _number(value: float, shown_as: str) -> str:
    text = str(value) if isinstance(value, int) else f"{value:.15g}"  # Any more digits are noise.
    # The format 000 shows 7 as 007, and that is the id that its author sees.
    return text.zfill(len(shown_as)) if text.isdigit() and _ZERO_PADDED.fullmatch(shown_as) else text


def _duration(length: timedelta) -> str:
    minutes, seconds = divmod(round(abs(length).total_seconds()), 60)
    sign = "-" if length < timedelta() else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _moment(moment: datetime, shown_as: str, epoch: datetime) -> str:
    codes = _LITERALS.sub("", shown_as).lower()
    if "h" in codes and not re.search("[dy]", codes) and moment.year < epoch.year + 2:
        # A duration of a day or more, in a format that wraps at 24 hours.
        return _duration(moment - epoch - timedelta(days=moment < _LEAP_BUG_END))
    if moment.microsecond >= 500_000 and moment.year < date.max.year:
        moment += timedelta(seconds=1)
    moment = moment.replace(microsecond=0)
    if moment.time() == time() and "h" not in codes and re.search("[dy]", codes):
        return moment.date().isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")
