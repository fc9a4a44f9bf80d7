"""Says which rules keep a base's members from one pairing, and who comes nearest."""

from typing import NamedTuple

import numpy as np

from fairline_model.reasons.lines import Lines, Stop
from fairline_model.reasons.phrases import counted, listed
from fairline_model.reasons.timetable import DAY, OpenPairings, Task, integers
from fairline_model.records import Pairing

# Minutes that a unit of each Stop weighs, in choosing the nearest miss.
_WEIGHTS = integers([10_000 * DAY, 1, 1, 1, DAY // 4, DAY // 4, 1])
_FIXED_COSTS = integers([0, 100 * DAY, 2 * DAY, 0, 0, 0, 0])
_CAUSES = {
    Stop.QUALIFICATION: "a missing qualification",
    Stop.ACTIVITY: "a vacation, day off, duty or carry-in",
    Stop.OVERLAP: "another pairing at the same time",
    Stop.REST: "the rest (min_rest)",
    Stop.RUN: "the days in a row (max_consecutive_days)",
    Stop.DAYS_OFF: "the days off (min_days_off)",
    Stop.CREDIT: "the credit ceiling (max_credit)",
}


class Stops(NamedTuple):
    """`free` may take the pairing. `tally` and `nearest` are sentences about the others, if any."""

    free: list[str]
    tally: str
    nearest: str
    nearest_crew: str | None


def stops_of(lines: Lines, pairings: OpenPairings, index: int, aboard: set[int]) -> Stops:
    """Members in `aboard` have a seat on the pairing already. Each of the others counts under one rule."""
    others = np.delete(np.arange(len(lines)), sorted(aboard))
    misses = lines.misses(others, pairings, integers([index]))[:, :, 0]
    stopped = misses.any(axis=0)
    free = [lines.members[member].id for member in others[~stopped]]
    if not stopped.any():
        return Stops(free, "", "", None)
    others, misses = others[stopped], misses[:, stopped]
    counts = np.bincount((misses > 0).argmax(axis=0), minlength=len(Stop))
    causes = [f"{counts[stop]:,} by {_CAUSES[stop]}" for stop in sorted(Stop, key=lambda s: -counts[s])]
    causes = causes[: np.count_nonzero(counts)]
    verb = "is" if len(others) == 1 else "are"
    tally = f"{counted(len(others), 'member')} {verb} stopped: {'; '.join(causes)}."
    common = [_CAUSES[stop] for stop in Stop if misses[stop].all() and counts[stop] < len(others)]
    if common:
        tally += f" All of them are held back by {listed(common)}."
    best = int(np.argmin(_WEIGHTS @ misses + _FIXED_COSTS @ (misses > 0)))
    member = int(others[best])
    faults = [
        _fault(lines, member, pairings.records[index], stop, int(misses[stop, best]))
        for stop in Stop
        if misses[stop, best]
    ]
    name = lines.members[member].id
    return Stops(free, tally, f"Nearest is {name}, who {listed(faults)}.", name)


def _fault(lines: Lines, member: int, pairing: Pairing, stop: Stop, amount: int) -> str:
    rules, holding = lines.timetable.rules, lines.holdings[member]
    match stop:
        case Stop.QUALIFICATION:
            return f"lacks {' '.join(sorted(pairing.requires - holding.member.qualifications))}"
        case Stop.ACTIVITY | Stop.OVERLAP:
            wanted = lines.timetable.pairings[pairing.id]
            names = [
                task.name if stop == Stop.OVERLAP else f"a {task.name}"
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
            least = rules.min_days_off
            return f"would have {counted(least - amount, 'day')} off (the least is {least})"
        case Stop.CREDIT:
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
