"""More pairings at one moment than members to fly them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fairline_model.reason import Reason
from fairline_model.reasons.groups import Group
from fairline_model.reasons.phrases import counted, listed
from fairline_model.reasons.timetable import Integers, Task, integers
from fairline_model.stopping import watched


class _Shortage(NamedTuple):
    members: int
    minute: int
    seats: int
    resting: bool


def under_way(start: Integers, end: Integers, weight: Integers, moments: Integers) -> Integers:
    """The weight of the half-open intervals that hold each moment."""

    def passed(edges: Integers) -> Integers:
        order = np.argsort(edges)
        totals = np.concatenate([[0], np.cumsum(weight[order])])
        return totals[np.searchsorted(edges[order], moments, side="right")]

    return passed(start) - passed(end)


def too_many_at_once(group: Group) -> Iterator[Reason]:
    """One reason, for the worst moment, which names the other dates that fall short."""
    shortages = [*_shortages(group, resting=False), *_shortages(group, resting=True)]
    if not shortages:
        return
    calendar = group.lines.timetable.calendar
    worst = max(shortages, key=lambda shortage: shortage.members)
    when = calendar.moment(worst.minute)
    days = {calendar.day_of(shortage.minute) for shortage in watched(shortages)}
    dates = set(map(calendar.date, days)) - {when.date()}
    others = f" Crew also falls short on {listed([str(date) for date in sorted(dates)])}." if dates else ""
    free = worst.seats - worst.members
    yield Reason(
        kind="too_many_at_once",
        message=(
            f"On {when:%Y-%m-%d at %H:%M}, the {group.flying} need {counted(worst.seats, 'member')} at once"
            f"{', counting the rest after each' if worst.resting else ''}. "
            f"Available then: {free:,} of {group.crew}.{others}"
        ),
        remedy=f"{group.hire(worst.members)}, or take {counted(worst.members, 'seat')} out of that time.",
        base=group.team.base,
        rank=group.team.rank,
        date=when.date(),
    )


def _shortages(group: Group, resting: bool) -> Iterator[_Shortage]:
    """With `resting`, a pairing holds its crew until their rest is over."""
    pairings, chosen = group.pairings, group.chosen
    rests = pairings.rest[chosen]
    after = rests if resting else np.zeros_like(rests)
    # From how long after a task's start no pairing can hold its member.
    unrested_lag, other_lag = int(after.max()), int((after - rests).max())
    absences = [
        span for tasks in watched(group.own_tasks()) for span in _absences(tasks, unrested_lag, other_lag)
    ]
    leave, back = (integers([span[side] for span in absences]) for side in (0, 1))
    moments = np.unique(np.concatenate([pairings.start[chosen], leave]))
    seats = under_way(pairings.start[chosen], pairings.end[chosen] + after, pairings.seats[chosen], moments)
    short = seats - len(group.members) + under_way(leave, back, np.ones_like(leave), moments)
    for index in np.flatnonzero(short > 0):
        yield _Shortage(int(short[index]), int(moments[index]), int(seats[index]), resting)


def _absences(tasks: Iterable[Task], unrested_lag: int, other_lag: int) -> Iterator[tuple[int, int]]:
    """Disjoint spans in which no open pairing can hold this member."""
    spans = sorted(
        (task.start + (other_lag if task.needs_rest_before else unrested_lag), task.end + task.rest)
        for task in tasks
    )
    reached = spans[0][0]
    for start, end in spans:
        if end > max(start, reached):
            yield max(start, reached), end
            reached = end
