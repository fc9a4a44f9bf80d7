"""What one member already holds, and the audit's word on adding a pairing to it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.line import Line, Violation
from fairline_model.line_audit import Findings, audit_line, examine_line
from fairline_model.measure_names import DECIMALS
from fairline_model.reasons.timetable import Task, Timetable
from fairline_model.records import Activity, Member, Pairing
from fairline_model.result import PARTIAL_RULES

# Another pairing can lift a line to its floor, or fill a break that is too short.
_MENDABLE_RULES = PARTIAL_RULES | {"min_days_off_together"}


class Holding(NamedTuple):
    """`line` is the audit's account of the pairings and activities, which `tasks` gives in minutes."""

    member: Member
    line: Line
    pairings: Sequence[Pairing]
    activities: Sequence[Activity]
    tasks: Sequence[Task]


def holding_of(
    timetable: Timetable,
    member: Member,
    line: Line,
    pairings: Sequence[Pairing],
    activities: Sequence[Activity],
) -> Holding:
    # A pairing of another base is not in the timetable.
    tasks = [timetable.pairings.get(pairing.id) or timetable.task(pairing) for pairing in pairings]
    tasks += map(timetable.task, activities)
    return Holding(member, line, pairings, activities, tasks)


def refusals(instance: Instance, holding: Holding, pairing: Pairing) -> list[Violation]:
    """What the line would break with that pairing, but for floors that it misses without it too."""
    member, flown = holding.member, [*holding.pairings, pairing]
    limits = [
        replace(limit, least=None)
        if limit.least is not None and holding.line.measures[limit.measure] < round(limit.least, DECIMALS)
        else limit
        for limit in instance.limits_of(member)
    ]
    _, violations = audit_line(instance, member, flown, holding.activities, limits, with_bids=False)
    return [violation for violation in violations if violation.rule != "min_credit"]


def lasting_violations(
    instance: Instance, member: Member, pairings: Sequence[Pairing], activities: Sequence[Activity]
) -> list[Violation]:
    """Those that no further pairing can mend. A proof may rest on no others."""
    return lasting_findings(instance, member, pairings, activities).violations


def lasting_findings(
    instance: Instance, member: Member, pairings: Sequence[Pairing], activities: Sequence[Activity]
) -> Findings:
    limits = [limit for limit in instance.limits_of(member) if limit.measure not in instance.signed_measures]
    found = examine_line(instance, member, pairings, activities, limits, with_bids=False)
    return found._replace(violations=[each for each in found.violations if each.rule not in _MENDABLE_RULES])
