"""The time zone of each row of a month, which is that of its base."""

from collections.abc import Callable, Iterable
from datetime import UTC, tzinfo
from typing import Any

from fairline_model.records import BaseRules, Rules
from fairline_model.time_zones import time_zone
from fairline_model.validation import rule_faults


class Zones:
    """Takes records and their messages alike, as their fields have the same names."""

    def __init__(
        self, rules: Rules, bases: Iterable[BaseRules], pairings: Iterable[Any], crew: Iterable[Any]
    ) -> None:
        self._month = _zone(rules)
        by_base = {row.base: _zone(row.over(rules)) for row in bases if row.timezone is not None}
        by_pairing = {row.id: by_base[row.base] for row in pairings if row.base in by_base} if by_base else {}
        by_member = {row.id: by_base[row.base] for row in crew if row.base in by_base}
        self._owners = {
            "pairings": ("base", by_base),
            "legs": ("pairing", by_pairing),
            "activities": ("crew", by_member),
            "history": ("crew", by_member),
        }

    def of_rows(self, table: str) -> Callable[[Any], tzinfo]:
        owner, zones = self._owners.get(table, ("", {}))
        if not zones:
            return lambda _: self._month
        return lambda row: zones.get(getattr(row, owner), self._month)


def _zone(rules: Rules) -> tzinfo:
    """UTC stands in for a name that validation is about to refuse."""
    if not rules.timezone or any(fault.field == "timezone" for fault in rule_faults(rules)):
        return UTC
    return time_zone(rules.timezone)
