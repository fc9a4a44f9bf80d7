"""Tasks of one line that overlap, or leave too little rest. Their pairs are counted, not walked."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import merge
from itertools import pairwise
from typing import NamedTuple

from fairline_model.calendar import Calendar
from fairline_model.line import Violation
from fairline_model.records import ActivityKind
from fairline_model.stopping import watched
from fairline_model.tasks import PAIRING, Task


class Clashes(NamedTuple):
    """Of one task with `later` ones: for each kind of task, a slice of that kind's positions in `tasks`."""

    rule: str
    by_activities: bool
    earlier: Task
    later: Sequence[tuple[Sequence[int], range]]
    tasks: Sequence[Task]

    @property
    def pairs(self) -> int:
        return sum(len(chosen) for _, chosen in self.later)

    def violations(self, calendar: Calendar, crew: str) -> Iterator[Violation]:
        earlier, (rest, article) = self.earlier, self.earlier.rest
        for position in merge(*(map(positions.__getitem__, chosen) for positions, chosen in self.later)):
            later = self.tasks[position]
            when, names = calendar.date(later.days.start), (earlier.name, later.name)
            opening, gap = f"{crew}: {later.name} on {when}", later.start - earlier.end
            if self.rule == "overlap":
                yield Violation("overlap", crew, names, when, f"{opening} overlaps {earlier.name}")
            else:
                message = f"{opening} starts {gap} minutes after {earlier.name} ends; the rest is {rest}"
                message += f" ({article})" if article else ""
                start, end = map(calendar.moment, (earlier.end, later.start))
                yield Violation("min_rest", crew, names, when, message, article, start, end, gap, rest)


def clashes(tasks: Sequence[Task]) -> Iterator[Clashes]:
    """The tasks are in order of start."""
    if all(earlier.end + earlier.rest.minutes <= later.start for earlier, later in pairwise(tasks)):
        return
    by_kind: dict[str, list[int]] = defaultdict(list)
    for position, task in enumerate(tasks):
        by_kind[task.kind].append(position)
    starts = [task.start for task in tasks]
    for position, earlier in enumerate(watched(tasks)):
        free = bisect_left(starts, earlier.end, position + 1)
        rested = bisect_left(starts, earlier.end + earlier.rest.minutes, free)
        for rule, first, stop in (("overlap", position + 1, free), ("min_rest", free, rested)):
            found: dict[bool, list[tuple[Sequence[int], range]]] = defaultdict(list)
            for kind, positions in by_kind.items() if first < stop else ():
                chosen = range(bisect_left(positions, first), bisect_left(positions, stop))
                if chosen and _can_clash(rule, earlier, tasks[positions[0]]):
                    found[PAIRING not in (earlier.kind, kind)].append((positions, chosen))
            for by_activities, later in found.items():
                yield Clashes(rule, by_activities, earlier, later, tasks)


def _can_clash(rule: str, one: Task, other: Task) -> bool:
    """By their kinds. Two ways of not working are no clash, and `unavailable` bars only pairings."""
    if rule == "min_rest" and not other.needs_rest_before:
        return False
    kinds = (one.kind, other.kind)
    return PAIRING in kinds or (ActivityKind.UNAVAILABLE not in kinds and (one.is_work or other.is_work))
