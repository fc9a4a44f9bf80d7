"""What the members of a base already hold, and which rules one more pairing would break."""

import math
from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from fairline_model.line import Line
from fairline_model.reasons.timetable import PAIRING, Integers, OpenPairings, Task, Timetable, integers
from fairline_model.records import ActivityKind, Member


class Stop(IntEnum):
    """What keeps a member from a pairing, from the hardest to mend to the easiest."""

    QUALIFICATION = 0
    ACTIVITY = 1
    OVERLAP = 2
    REST = 3
    RUN = 4
    DAYS_OFF = 5
    CREDIT = 6


class Holding(NamedTuple):
    """`line` is the audit's account of `tasks`."""

    member: Member
    line: Line
    tasks: Sequence[Task]


class Lines:
    """Every array has an entry per member."""

    def __init__(self, timetable: Timetable, holdings: Sequence[Holding]) -> None:
        rules = timetable.rules
        self.timetable, self.holdings = timetable, holdings
        self.members = [holding.member for holding in holdings]
        share = cache(lambda fte: Fraction(str(fte)))
        least = cache(lambda fte: math.ceil(rules.min_credit * share(fte)))
        most = cache(lambda fte: math.floor(rules.max_credit * share(fte)))
        self.least = integers([least(member.fte) for member in self.members])
        self.most = integers([most(member.fte) for member in self.members])
        self.credit = integers([holding.line.credit for holding in holdings])
        self.spare_days = integers([holding.line.days_off - rules.min_days_off for holding in holdings])
        self.worked = integers([self._days(holding, work=True) for holding in holdings])
        self.away = integers([self._days(holding, work=False) for holding in holdings])

        tasks = [task for holding in holdings for task in holding.tasks]
        self._task_counts = integers([len(holding.tasks) for holding in holdings])
        self._first_task = np.cumsum(self._task_counts) - self._task_counts
        self._start = integers([task.start for task in tasks])
        self._end = integers([task.end for task in tasks])
        self._rest_before = integers([rules.min_rest * (task.kind != ActivityKind.DAY_OFF) for task in tasks])
        self._rest_after = integers([rules.min_rest * task.is_work for task in tasks])
        self._flown = integers([task.kind == PAIRING for task in tasks])
        self._skills = list(dict.fromkeys(member.qualifications for member in self.members))
        positions = {tags: position for position, tags in enumerate(self._skills)}
        self._skill = integers([positions[member.qualifications] for member in self.members])

    def __len__(self) -> int:
        return len(self.members)

    def misses(self, members: Integers, pairings: OpenPairings, chosen: Integers) -> Integers:
        """By how much each Stop is broken, in minutes or days, or else 0. Shape: (Stop, members, chosen)."""
        misses = np.zeros((len(Stop), len(members), len(chosen)), dtype=np.int64)
        worked, days = self.worked[members, None], pairings.days[chosen]
        new_days = np.bitwise_count(days & self.timetable.horizon & ~worked)
        misses[Stop.QUALIFICATION] = self._unqualified(members, pairings, chosen)
        self._fill_spacing(misses, members, pairings.start[chosen], pairings.end[chosen])
        misses[Stop.RUN] = _longest_run(worked | days) - self.timetable.rules.max_consecutive_days
        misses[Stop.DAYS_OFF] = new_days - self.spare_days[members, None]
        misses[Stop.CREDIT] = pairings.credit[chosen] - (self.most - self.credit)[members, None]
        return np.maximum(misses, 0, out=misses)

    def _days(self, holding: Holding, work: bool) -> int:
        days = (
            self.timetable.days(task.first_day, task.last_day)
            for task in holding.tasks
            if task.is_work == work
        )
        return reduce(or_, days, 0)

    def _unqualified(self, members: Integers, pairings: OpenPairings, chosen: Integers) -> Integers:
        skills, rows = np.unique(self._skill[members], return_inverse=True)
        needs, columns = np.unique(pairings.requirement[chosen], return_inverse=True)
        required = [pairings.requirements[need] for need in needs]
        lacking = [[len(tags - self._skills[skill]) for tags in required] for skill in skills]
        return np.array(lacking, dtype=np.int64).reshape(len(skills), len(needs))[rows[:, None], columns]

    def _fill_spacing(self, misses: Integers, members: Integers, start: Integers, end: Integers) -> None:
        """Takes the first task of every member at once, then the second, and so on."""
        counts = self._task_counts[members]
        for position in range(counts.max(initial=0)):
            rows = np.flatnonzero(counts > position)
            task = self._first_task[members[rows], None] + position
            gap_before, gap_after = self._start[task] - end, start - self._end[task]
            overlap = np.minimum(self._end[task], end) - np.maximum(self._start[task], start)
            short = np.minimum(self._rest_before[task] - gap_before, self._rest_after[task] - gap_after)
            for stop, minutes in (
                (Stop.ACTIVITY, overlap * (1 - self._flown[task])),
                (Stop.OVERLAP, overlap * self._flown[task]),
                (Stop.REST, short * (overlap <= 0)),
            ):
                misses[stop, rows] = np.maximum(misses[stop, rows], minutes)


def _longest_run(days: Integers) -> Integers:
    longest = np.zeros_like(days)
    while days.any():
        longest += days != 0
        days = days & (days >> 1)
    return longest
