"""Whether a line breaks a rule that it kept before, or breaks one further."""

from collections.abc import Hashable, Mapping, Sequence
from datetime import timedelta

from fairline_model.line import Line, Violation

Faults = Mapping[Hashable, float]  # A larger figure is worse.


def faults_of(line: Line, violations: Sequence[Violation], unlisted: int = 0) -> Faults:
    """Unlisted violations cannot be compared, so they are taken to be new in any other line."""
    totals = {"min_credit": -line.credit, "max_credit": line.credit, "min_days_off": -line.days_off}
    faults: dict[Hashable, float] = {("unlisted", line.pairings): 0} if unlisted else {}
    for each in violations:
        limits = [
            near
            for near in line.approaches
            if (near.rule, near.amount, near.limit) == (each.rule, each.amount, each.limit)
        ]
        if each.rule in totals:
            faults[each.rule] = totals[each.rule]
        elif limits:
            faults.update({(near.rule, near.title, near.limit): -near.room for near in limits})
        elif each.rule == "max_consecutive_days" and each.date:
            days_too_many = range(int(each.limit or 0), int(each.amount or 0))
            faults.update({(each.rule, each.date + timedelta(day)): 0 for day in days_too_many})
        else:
            faults[each.rule, each.tasks, each.date, each.amount] = 0
    return faults


def is_no_worse(new: Faults, old: Faults) -> bool:
    return all(fault in old and figure <= old[fault] for fault, figure in new.items())
