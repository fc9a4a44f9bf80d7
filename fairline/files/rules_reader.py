"""Reading rules.toml."""

import re
import tomllib
from contextlib import suppress
from dataclasses import fields
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from fairline.files.cells import keyword, parse_moment, parse_whole
from fairline.files.errors import InputError, InputFault
from fairline.files.findings import Findings, closest
from fairline.files.layout import INSTANCE_FORMAT
from fairline.files.text import read_text
from fairline_model.records import Rules
from fairline_model.validation import rule_faults

_NAMES = [field.name for field in fields(Rules)]
_EXAMPLES = {"start": "2000-01-01", "days": "31"}
# Values up to these are usual as hours and absurd as minutes.
_LIKELY_HOURS = {"min_credit": 150, "max_credit": 150, "min_rest": 48, "vacation_credit": 12}
# With no horizon, the model still checks all that does not depend on one. The zone lets offsets pass.
_UNREADABLE = Rules(date.min, 0, timezone="UTC")


def read_rules(path: Path, findings: Findings) -> Rules:
    """Rules that are sound unless a fault was added to the findings."""
    try:
        text = read_text(path)
        document = _parse(path, text)
    except InputError as error:
        findings.faults += error.faults
        return _UNREADABLE
    _require_known_version(path, text, document.pop("format_version", 1))

    values: dict[str, Any] = {}
    misspelt = set()
    for written, value in document.items():
        name = keyword(written)
        if name in values:
            findings.fault(path, _line_of(written, text), f"{name} is given twice")
        elif name in _NAMES:
            values[name] = _tidy(name, value)
        else:
            meant = closest(name, [*_NAMES, "format_version"], cutoff=0.6)
            misspelt.add(meant)
            hint = f"did you mean {meant!r}?" if meant else f"the rules are {', '.join(_NAMES)}"
            findings.fault(path, _line_of(written, text), f"unknown rule {written!r}; {hint}")
    for name, example in _EXAMPLES.items():
        if name not in values and name not in misspelt:
            findings.fault(path, None, f"{name} is missing; add a line such as {name} = {example}")

    stand_ins = {name: getattr(_UNREADABLE, name) for name in _NAMES if name in _EXAMPLES or name in misspelt}
    rules = Rules(**(stand_ins | values))
    for fault in rule_faults(rules):
        is_knock_on = fault.field in stand_ins and fault.field not in values
        if not is_knock_on:
            findings.fault(path, _line_of(fault.field, text), fault.cause)
    for name, most in _LIKELY_HOURS.items():
        if isinstance(value := values.get(name), int) and 0 < value <= most:
            cause = f"{name} is read as {value} minutes; for {value} hours write {value * 60}"
            findings.warn(path, _line_of(name, text), cause)
    return rules


def _parse(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        row = int(place[1]) if place else text.rstrip("\n").count("\n") + 1
        line = text.split("\n")[row - 1].strip()
        raise InputError([InputFault(str(path), row, f"{line!r} is not valid TOML: {error}")]) from None


def _require_known_version(path: Path, text: str, version: object) -> None:
    """Raises at once, because the faults of files in an unknown format would only mislead."""
    if type(version) is not int or version < 1:
        cause = f"format_version must be a whole number from 1, not {version!r}"
    elif version > INSTANCE_FORMAT:
        cause = f"format_version is {version}, and this Fairline reads up to {INSTANCE_FORMAT}; upgrade it"
    else:
        return
    raise InputError([InputFault(str(path), _line_of("format_version", text), cause)])


def _tidy(name: str, value: object) -> object:
    """Undo harmless spellings such as "2000-01-01" and 31.0. The model judges the rest."""
    if isinstance(value, str) and name != "timezone":
        with suppress(ValueError):
            value = (parse_moment if name == "start" else parse_whole)(value.strip())
    if isinstance(value, datetime) and value.time() == time() and not value.tzinfo:
        return value.date()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _line_of(name: str, text: str) -> int | None:
    key = re.escape(name).replace("_", "[-_ ]")
    match = re.search(rf"""^[ \t\["']*{key}["']?[ \t]*[=.\]]""", text, re.MULTILINE | re.IGNORECASE)
    return text.count("\n", 0, match.start()) + 1 if match else None
