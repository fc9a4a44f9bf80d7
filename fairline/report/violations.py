"""The audit's violations, sorted into the report's lists and given their figures."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from fairline.report.phrases import quantity
from fairline.report.timeline import Timeline
from fairline_model.audit import Audit
from fairline_model.line import Line, Violation
from fairline_model.result import PARTIAL_RULES

_UNITS = {"min_rest": "minutes", "min_days_off_together": "days"}


class Breach(NamedTuple):
    """The figures are empty for a rule that has none."""

    violation: Violation
    window: str
    amount: str
    limit: str


def broken_rules(audit: Audit | None) -> list[Violation]:
    """All but open seats and shortfalls. In a result, only pinned or frozen pairings cause them."""
    return [found for found in audit.violations if found.rule not in PARTIAL_RULES] if audit else []


def of_rule(audit: Audit | None, rule: str) -> list[Violation]:
    return [found for found in audit.violations if found.rule == rule] if audit else []


def breaches(
    timelines: Mapping[str, Timeline], audit: Audit | None, violations: Collection[Violation]
) -> list[Breach]:
    lines = {line.crew: line for line in audit.lines} if audit else {}
    return [_breach(timelines, found, lines.get(found.crew or "")) for found in violations]


def _breach(timelines: Mapping[str, Timeline], found: Violation, line: Line | None) -> Breach:
    if found.amount is None or found.limit is None:
        return Breach(found, "", "", "")
    unit = _unit(found, line)
    window = timelines[line.base].window(found.start, found.end) if line and found.start and found.end else ""
    return Breach(found, window, quantity(found.amount, unit), quantity(found.limit, unit))


def _unit(found: Violation, line: Line | None) -> str:
    figures = (found.rule, found.article, found.start, found.amount, found.limit)
    for near in line.approaches if line else ():
        if (near.rule, near.article, near.start, near.amount, near.limit) == figures:
            return near.unit
    return _UNITS.get(found.rule, "")
