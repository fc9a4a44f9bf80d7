"""What the members of a base already hold, and which rules one more pairing would break."""

from collections.abc import Sequence
from enum import IntEnum
from functools import reduce
from operator import or_

import numpy as np

from fairline_model.line import Violation
from fairline_model.reasons.holding import Holding, lasting_violations, refusals
from fairline_model.reasons.timetable import Integers, OpenPairings, Timetable, integers
from fairline_model.records import ActivityKind, Pairing
from fairline_model.stopping import check_stop, watched
from fairline_model.tasks import PAIRING

_NO_CEILING = 10**12


class Stop(IntEnum):
    """What keeps a member from a pairing, from the hardest to mend to the easiest."""

    QUALIFICATION = 0
    ACTIVITY = 1
    OVERLAP = 2
    REST = 3
    RUN = 4
    DAYS_OFF = 5
    CREDIT = 6
    AUDIT = 7  # Any other rule, which only the audit can judge.


class Lines:
    """Every array has an entry per member.

    `misses` asks many members at once about the plain rules. Where the month has others, it `needs_audit`,
    and `ask` has the last word. With `lasting`, only what no further pairing can mend counts.
    """

    def __init__(self, timetable: Timetable, holdings: Sequence[Holding], lasting: bool = False) -> None:
        rules, instance = timetable.rules, timetable.instance
        self.needs_audit = bool(
            instance.limited_measures or instance.history or rules.min_days_off_together > 1
        )
        self.audits, self._lasting = 0, lasting
        self.timetable, self.holdings = timetable, holdings
        self.members = [holding.member for holding in holdings]
        there = [instance.presence_of(member) for member in watched(self.members)]
        self.present = sum(not each.away for each in there)
        self.credit = integers([holding.line.credit for holding in holdings])
        self.least = integers([0 if each.away else each.min_credit for each in there])
        self.least_days_off = integers([each.min_days_off for each in there])
        # Whoever is past a limit already may still fly what adds nothing to it.
        self.most = np.maximum(
            integers([_NO_CEILING if each.away else each.max_credit for each in there]), self.credit
        )
        days_off = integers([holding.line.days_off for holding in holdings])
        self.spare_days = np.maximum(days_off - self.least_days_off, 0)
        self.worked = integers([self._days(holding, work=True) for holding in holdings])
        self.away = integers([self._days(holding, work=False) for holding in holdings])

        tasks = [task for holding in holdings for task in holding.tasks]
        self._task_counts = integers([len(holding.tasks) for holding in holdings])
        self._first_task = np.cumsum(self._task_counts) - self._task_counts
        self._start = integers([task.start for task in tasks])
        self._end = integers([task.end for task in tasks])
        self._needs_rest = integers([task.needs_rest_before for task in tasks])
        self._rest_after = integers([task.rest for task in tasks])
        self._flown = integers([task.kind == PAIRING for task in tasks])
        self._skills = list(dict.fromkeys(member.qualifications for member in self.members))
        positions = {tags: position for position, tags in enumerate(self._skills)}
        self._skill = integers([positions[member.qualifications] for member in self.members])

    def __len__(self) -> int:
        return len(self.members)

    def misses(self, members: Integers, pairings: OpenPairings, chosen: Integers) -> Integers:
        """By how much each Stop is broken, in minutes or days, or else 0. Shape: (Stop, members, chosen)."""
        check_stop()
        misses = np.zeros((len(Stop), len(members), len(chosen)), dtype=np.int64)
        worked, days = self.worked[members, None], pairings.days[chosen]
        new_days = np.bitwise_count(days & self.timetable.horizon & ~worked)
        misses[Stop.QUALIFICATION] = self._unqualified(members, pairings, chosen)
        self._fill_spacing(misses, members, pairings, chosen)
        misses[Stop.RUN] = _run_made(worked, days) - self.timetable.rules.max_consecutive_days
        misses[Stop.DAYS_OFF] = new_days - self.spare_days[members, None]
        misses[Stop.CREDIT] = pairings.credit[chosen] - (self.most - self.credit)[members, None]
        return np.maximum(misses, 0, out=misses)

    def ask(self, member: int, pairing: Pairing) -> list[Violation]:
        """The audit's objections to giving that member the pairing."""
        self.audits += 1
        instance, holding = self.timetable.instance, self.holdings[member]
        if self._lasting:
            return lasting_violations(
                instance, holding.member, [*holding.pairings, pairing], holding.activities
            )
        return refusals(instance, holding, pairing)

    def _days(self, holding: Holding, work: bool) -> int:
        days = (
            self.timetable.days(task.first_day, task.last_day)
            for task in watched(holding.tasks)
            if task.is_work == work and task.kind != ActivityKind.UNAVAILABLE
        )
        return reduce(or_, days, 0)

    def _unqualified(self, members: Integers, pairings: OpenPairings, chosen: Integers) -> Integers:
        skills, rows = np.unique(self._skill[members], return_inverse=True)
        needs, columns = np.unique(pairings.requirement[chosen], return_inverse=True)
        required = [pairings.requirements[need] for need in needs]
        lacking = [[len(tags - self._skills[skill]) for tags in required] for skill in skills]
        return np.array(lacking, dtype=np.int64).reshape(len(skills), len(needs))[rows[:, None], columns]

    def _fill_spacing(
        self, misses: Integers, members: Integers, pairings: OpenPairings, chosen: Integers
    ) -> None:
        """Takes the first task of every member at once, then the second, and so on."""
        start, end, rest = pairings.start[chosen], pairings.end[chosen], pairings.rest[chosen]
        counts = self._task_counts[members]
        for position in range(counts.max(initial=0)):
            check_stop()
            rows = np.flatnonzero(counts > position)
            task = self._first_task[members[rows], None] + position
            gap_before, gap_after = self._start[task] - end, start - self._end[task]
            overlap = np.minimum(self._end[task], end) - np.maximum(self._start[task], start)
            short = np.minimum(rest * self._needs_rest[task] - gap_before, self._rest_after[task] - gap_after)
            for stop, minutes in (
                (Stop.ACTIVITY, overlap * (1 - self._flown[task])),
                (Stop.OVERLAP, overlap * self._flown[task]),
                (Stop.REST, short * (overlap <= 0)),
            ):
                misses[stop, rows] = np.maximum(misses[stop, rows], minutes)


def _run_made(worked: Integers, days: Integers) -> Integers:
    """The length of the run that holds those days, or 0 where all of them are worked already."""
    both = worked | days
    run = np.where(both != worked, days, 0)
    while ((longer := (run | run << 1 | run >> 1) & both) != run).any():
        run = longer
    return np.bitwise_count(run).astype(np.int64)


def longest_run(days: Integers) -> Integers:
    longest = np.zeros_like(days)
    while days.any():
        longest += days != 0
        days = days & (days >> 1)
    return longest
