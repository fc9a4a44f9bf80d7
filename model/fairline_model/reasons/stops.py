"""Says which rules keep a base's members from one pairing, and who comes nearest."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from fairline_model.line import Violation
from fairline_model.reasons.lines import Lines, Stop
from fairline_model.reasons.phrases import counted, listed
from fairline_model.reasons.timetable import DAY, Integers, OpenPairings, Task, integers
from fairline_model.records import Pairing

# Minutes that a unit of each Stop weighs, in choosing the nearest miss.
_WEIGHTS = integers([10_000 * DAY, 1, 1, 1, DAY // 4, DAY // 4, 1, 1])
_FIXED_COSTS = integers([0, 100 * DAY, 2 * DAY, 0, 0, 0, 0, 0])
_CAUSES = {
    Stop.QUALIFICATION: "a missing qualification",
    Stop.ACTIVITY: "a vacation, day off, duty or other activity",
    Stop.OVERLAP: "another pairing at the same time",
    Stop.REST: "the rest (min_rest)",
    Stop.RUN: "the days in a row (max_consecutive_days)",
    Stop.DAYS_OFF: "the days off (min_days_off)",
    Stop.CREDIT: "the credit ceiling (max_credit)",
}
_PLAIN_RULES = {"qualification", "min_rest", "max_consecutive_days", "min_days_off", "max_credit"}
_AUDIT_CAUSES = {
    "overlap": "a duty period of their history",
    "limit": "a limit",
    "limit_least": "a limit's least",
    "weekly_rest": "the weekly rest",
    "recovery_rest": "the recovery rest",
    "double_days_free": "the two days free of duty",
    "min_days_off_together": "the days off together (min_days_off_together)",
}
_ACTIVITY_NAMES = {"absent": "an absence", "unavailable": "unavailable time"}
_ENOUGH_FREE = 5  # Each costs an audit, and a sentence names no more.


class Stops(NamedTuple):
    """`free` may take the pairing. `tally` and `nearest` are sentences about the others, if any."""

    free: list[str]
    tally: str
    nearest: str
    nearest_crew: str | None


def stops_of(lines: Lines, pairings: OpenPairings, index: int, aboard: set[int]) -> Stops:
    """Members in `aboard` have a seat on the pairing already. Each of the others counts under one rule."""
    pairing, others = pairings.records[index], np.delete(np.arange(len(lines)), sorted(aboard))
    misses = lines.misses(others, pairings, integers([index]))[:, :, 0]
    free: list[str] = []
    objections: list[Violation] = []
    for column in np.flatnonzero(~misses.any(axis=0)).tolist():
        if lines.needs_audit and len(free) >= max(_ENOUGH_FREE, pairings.seats[index]):
            break
        if lines.needs_audit and (violations := lines.ask(others[column], pairing)):
            objections.append(violations[0])
            misses[Stop.AUDIT, column] = sum(map(_excess, violations))
        else:
            free.append(lines.members[others[column]].id)
    stopped = np.flatnonzero(misses.any(axis=0))
    if not len(stopped):
        return Stops(free, "", "", None)

    costs = _WEIGHTS @ misses + _FIXED_COSTS @ (misses > 0)
    best = int(stopped[np.argmin(costs[stopped])])
    member = int(others[best])
    faults = [
        _fault(lines, member, pairing, stop, int(misses[stop, best]))
        for stop in _CAUSES
        if misses[stop, best]
    ]
    is_busy = misses[Stop.ACTIVITY, best] or misses[Stop.OVERLAP, best]
    violations = lines.ask(member, pairing) if lines.needs_audit and not is_busy else []
    if broken := [each for each in violations if each.rule not in _PLAIN_RULES]:
        faults.append(_objection(broken))
    name = lines.members[member].id
    nearest = f"Nearest is {name}, who {listed(faults or ['already breaks a rule'])}."
    return Stops(free, _tally(misses[:, stopped], objections, lines.timetable.rest_varies), nearest, name)


def _tally(misses: Integers, objections: list[Violation], rest_varies: bool) -> str:
    firsts = np.bincount((misses > 0).argmax(axis=0), minlength=len(Stop)).tolist()
    causes = _CAUSES | ({Stop.REST: "the rest"} if rest_varies else {})
    counts = Counter({cause: firsts[stop] for stop, cause in causes.items() if firsts[stop]})
    counts.update(map(_cause, objections))
    stopped = misses.shape[1]
    listing = "; ".join(f"{count:,} by {cause}" for cause, count in counts.most_common())
    tally = f"{counted(stopped, 'member')} {'is' if stopped == 1 else 'are'} stopped: {listing}."
    common = [cause for stop, cause in causes.items() if misses[stop].all() and firsts[stop] < stopped]
    return f"{tally} All of them are held back by {listed(common)}." if common else tally


def _excess(violation: Violation) -> int:
    """Limits differ in unit, so missing one by its whole size weighs as much as a day."""
    if violation.amount is None or violation.limit is None:
        return DAY
    return math.ceil(DAY * min(abs(violation.amount - violation.limit) / max(abs(violation.limit), 1), 1))


def _cause(violation: Violation) -> str:
    cause = _AUDIT_CAUSES.get(violation.rule, violation.rule)
    return f"{cause} ({violation.article})" if violation.article else cause


def _objection(violations: list[Violation]) -> str:
    worst = max(violations, key=_excess)
    rules = "a rule" if len(violations) == 1 else f"{len(violations)} rules, and this one by most"
    return f"would break {rules}: {worst.message.removeprefix(f'{worst.crew}: ')}"


def _fault(lines: Lines, member: int, pairing: Pairing, stop: Stop, amount: int) -> str:
    rules, holding = lines.timetable.rules, lines.holdings[member]
    match stop:
        case Stop.QUALIFICATION:
            return f"lacks {' '.join(sorted(pairing.requires - holding.member.qualifications))}"
        case Stop.ACTIVITY | Stop.OVERLAP:
            wanted = lines.timetable.pairings[pairing.id]
            names = [
                task.name if stop == Stop.OVERLAP else _ACTIVITY_NAMES.get(task.kind, f"a {task.name}")
                for task in holding.tasks
                if _overlap(task, wanted) and (task.kind == wanted.kind) == (stop == Stop.OVERLAP)
            ]
            return f"{'flies' if stop == Stop.OVERLAP else 'has'} {listed(names)} then"
        case Stop.REST:
            return f"would be {counted(amount, 'minute')} short of rest"
        case Stop.RUN:
            most = rules.max_consecutive_days
            return f"would work {most + amount} days in a row (the most is {most})"
        case Stop.DAYS_OFF:
            least = int(lines.least_days_off[member])
            left = min(least, holding.line.days_off) - amount
            return f"would have {counted(left, 'day')} off (the least is {least})"
        case _:
            return f"would be {counted(amount, 'minute')} over the credit ceiling"


def _overlap(one: Task, other: Task) -> bool:
    return one.start < other.end and other.start < one.end


def pairings_aboard(lines: Lines) -> dict[str, set[int]]:
    """The members who hold each pairing."""
    aboard: dict[str, set[int]] = {}
    for member, holding in enumerate(lines.holdings):
        for pairing in holding.line.pairings:
            aboard.setdefault(pairing, set()).add(member)
    return aboard
