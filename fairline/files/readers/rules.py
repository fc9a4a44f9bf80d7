"""Turning the entries of rules.toml or a rules sheet into rules and conventions."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from fairline.files.errors import Ambiguous, InputError, Place, refusal
from fairline.files.layout import INSTANCE_FORMAT
from fairline.files.parsing.cells import keyword
from fairline.files.parsing.conventions import SETTINGS, Conventions, parse_setting
from fairline.files.parsing.findings import Findings, closest
from fairline.files.parsing.rule_values import LIKELY_HOURS, rule_value
from fairline.files.readers.mappings import read_mappings
from fairline.files.readers.rule_entries import ALL_NAMES, RULE_NAMES, Entries, Entry
from fairline_model.records import Rules
from fairline_model.validation import rule_faults

_EXAMPLES = {"start": "2000-01-01", "days": "31"}
_CALENDAR_RULES = ("start", "days", "timezone", "max_consecutive_days", "min_days_off_together")
# With no horizon, the model still checks all that does not depend on one. The zone lets offsets pass.
_UNREADABLE = Rules(date.min, 0, timezone="UTC")


class StatedRules(NamedTuple):
    """`rows` says where in `place` each rule stands."""

    rules: Rules
    conventions: Conventions
    place: Place
    rows: Mapping[str, int | None]

    @property
    def dated(self) -> bool:
        """Whether the rules give a horizon."""
        return not any(fault.field in _CALENDAR_RULES for fault in rule_faults(self.rules))


def read_rules(load: Callable[[Findings], Entries], findings: Findings) -> StatedRules:
    """Rules that are sound unless a fault was added to the findings."""
    try:
        place, entries = load(findings)
    except InputError as error:
        findings.faults += error.faults
        return StatedRules(_UNREADABLE, Conventions(), "", {})
    _require_known_version(place, entries)
    entries, columns, codes = read_mappings(place, entries, findings)
    given, misspelt = _by_name(place, entries, findings)
    for name, example in _EXAMPLES.items():
        if name not in given and name not in misspelt:
            findings.fault(place, None, f"{name} is missing; add a line such as {name} = {example}")

    conventions = replace(_conventions(place, given, findings), columns=columns, codes=codes)
    values: dict[str, Any] = {}
    for name in filter(given.__contains__, RULE_NAMES):
        try:
            values[name] = rule_value(name, given[name].value, conventions)
        except Ambiguous as error:
            findings.fault(place, given[name].row, f"the {name} {given[name].value!r} {error}")
    stand_ins = {name: getattr(_UNREADABLE, name) for name in RULE_NAMES if name in (*_EXAMPLES, *misspelt)}
    rules = Rules(**(stand_ins | values))
    for fault in rule_faults(rules):
        is_knock_on = fault.field in stand_ins and fault.field not in values
        if not is_knock_on:
            findings.fault(place, given[fault.field].row if fault.field in given else None, fault.cause)
    for name, most in LIKELY_HOURS.items():
        if (
            isinstance(value := values.get(name), int)
            and 0 < value <= most
            and ":" not in str(given[name].value)
        ):
            cause = f"{name} is read as {value} minutes; for {value} hours write {value * 60}"
            findings.warn(place, given[name].row, cause)
    return StatedRules(rules, conventions, place, {name: entry.row for name, entry in given.items()})


def _by_name(place: Place, entries: list[Entry], findings: Findings) -> tuple[dict[str, Entry], set[str]]:
    """The known entries, and the names that seem to be misspelt."""
    given: dict[str, Entry] = {}
    misspelt = set()
    for entry in entries:
        name = keyword(entry.name)
        if name in given:
            findings.fault(place, entry.row, f"{name} is given twice")
        elif name in ALL_NAMES:
            given[name] = entry
        else:
            if meant := closest(name, ALL_NAMES, cutoff=0.6):
                misspelt.add(meant)
            hint = f"did you mean {meant!r}?" if meant else f"the rules are {', '.join(RULE_NAMES)}"
            findings.fault(place, entry.row, f"unknown rule {entry.name!r}; {hint}")
    return given, misspelt


def _conventions(place: Place, given: dict[str, Entry], findings: Findings) -> Conventions:
    settings: dict[str, Any] = {}
    for name in filter(given.__contains__, SETTINGS):
        try:
            settings[name] = parse_setting(name, given[name].value)
        except ValueError as error:
            findings.fault(place, given[name].row, str(error))
    return Conventions(**settings)


def _require_known_version(place: Place, entries: list[Entry]) -> None:
    """Raises at once, because the faults of files in an unknown format would only mislead."""
    for name, value, row in entries:
        if keyword(name) != "format_version":
            continue
        version = rule_value("format_version", value, Conventions())
        if type(version) is not int or version < 1:
            raise refusal(place, row, f"format_version must be a whole number from 1, not {value!r}")
        if version > INSTANCE_FORMAT:
            cause = f"format_version is {version}, and this Fairline reads up to {INSTANCE_FORMAT}"
            raise refusal(place, row, f"{cause}; upgrade it")
