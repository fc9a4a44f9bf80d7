"""Faults of the rules of single bases, and the rules under which each base's rows are checked."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date

from fairline_model.calendar import Calendar
from fairline_model.records import BaseRules, Rules
from fairline_model.stopping import check_stop
from fairline_model.validation.faults import Fault
from fairline_model.validation.rules import rule_faults
from fairline_model.validation.times import Clock

_CALENDAR_RULES = {"start", "days", "timezone", "max_consecutive_days", "min_days_off_together"}


class LocalRules:
    """Rows are still checked under `broken` rules, so that one run reports everything."""

    def __init__(self, rules: Rules) -> None:
        self.rules, self.broken = rules, {fault.field for fault in rule_faults(rules)}
        self.dated = not self.broken & _CALENDAR_RULES
        zone = None if "timezone" in self.broken else rules.timezone
        calendar = Calendar(rules if self.dated else Rules(date(2000, 1, 1), 1, timezone=zone))
        self.clock = Clock(calendar, zoned=bool(rules.timezone))


def legless_faults(rules: Rules, table: str, index: int | None) -> Iterator[Fault]:
    if rules.regulation and all(fault.field != "regulation" for fault in rule_faults(rules)):
        cause = f"the regulation {rules.regulation} needs legs, and the month has none"
        yield Fault(table, index, "regulation", cause)


def base_rule_faults(
    rules: Rules, rows: Sequence[BaseRules], bases: Collection[str], lacks_legs: bool
) -> Iterator[Fault]:
    seen, of_the_month = set(), set(rule_faults(rules))
    for index, row in enumerate(rows):
        check_stop()
        if row.base in seen:
            yield Fault("base_rules", index, "base", f"the base {row.base!r} is repeated")
        elif row.base not in bases:
            cause = f"unknown base {row.base!r}: no pairing and no crew member belongs to it"
            yield Fault("base_rules", index, "base", cause)
        seen.add(row.base)
        local = row.over(rules)
        for fault in rule_faults(local):
            if getattr(row, fault.field, None) is not None:
                yield replace(fault, table="base_rules", index=index)
            elif fault not in of_the_month:  # Only the credit window joins two rules.
                cause = f"max_credit must be at least min_credit ({local.min_credit}), not {local.max_credit}"
                yield Fault("base_rules", index, "max_credit", cause)
        if lacks_legs and row.regulation:
            yield from legless_faults(local, "base_rules", index)
