"""A group's pairings and lines as plain numbers. A set of days is an int with a bit for each."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.line_audit import examine_line
from fairline_model.records import Activity, Pairing
from fairline_model.redeals.faults import Faults, faults_of, is_no_worse
from fairline_model.rests import rest_after
from fairline_model.stopping import watched
from fairline_model.wishes import Matches


class Card(NamedTuple):
    """A pairing, by its row in the deck. Its member is `ready` for the next once they have rested."""

    start: int
    end: int
    ready: int
    row: int
    credit: int
    days: int


class Deck:
    """The pairings that a group flies. `instance` is as it is at the group's base."""

    def __init__(self, instance: Instance, lines: Sequence[Line]) -> None:
        flown = {name for line in lines for name in line.pairings}
        self.instance, self.pairings = (
            instance,
            [each for each in watched(instance.pairings) if each.id in flown],
        )
        self.matches = Matches(instance, self.pairings)
        activities = [each for line in lines for each in instance.activities_of(line.crew) if each.is_work]
        tasks: list[Pairing | Activity] = [*self.pairings, *activities]
        self._first_day = min([0, *(instance.calendar.days_touched(task).start for task in tasks)])
        self.cards = {
            each.id: Card(*self.times(each), row, each.credit, self.days_of([each]))
            for row, each in enumerate(self.pairings)
        }

    def times(self, task: Pairing | Activity) -> tuple[int, int, int]:
        start, end = map(self.instance.calendar.minute, (task.start, task.end))
        return start, end, end + rest_after(self.instance, task).minutes

    def bits(self, days: Iterable[int]) -> int:
        return sum(1 << (day - self._first_day) for day in set(days) if day >= self._first_day)

    def days_of(self, tasks: Iterable[Pairing | Activity]) -> int:
        return self.bits(day for task in tasks for day in self.instance.calendar.days_touched(task))


class Hand:
    """A member's line, and bounds that any new line of theirs must keep. A line at fault may stay so."""

    def __init__(self, deck: Deck, line: Line) -> None:
        instance = deck.instance
        self._deck, self.line, self.member = deck, line, instance.members[line.crew]
        self._activities, there = instance.activities_of(line.crew), instance.presence_of(self.member)
        self.cards = [deck.cards[name] for name in line.pairings]
        self.rows = {card.row for card in self.cards}
        self.pinned = {deck.cards[name].row for name in line.pairings if instance.is_pinned(name, line.crew)}
        self._busy = [(*deck.times(each), each.needs_rest_before) for each in self._activities]
        self.own_days = deck.days_of(each for each in self._activities if each.is_work)
        worked = self.own_days | deck.days_of(deck.pairings[row] for row in self.rows)
        self._workable = deck.bits(set(range(instance.rules.days)) - there.absent - there.vacation)
        self._days_off_if_idle = line.days_off + (worked & self._workable).bit_count()
        self._least_days_off = -math.inf if there.away else min(there.min_days_off, line.days_off)
        self._longest_run = instance.rules.max_consecutive_days
        self._excused_days = self._days_too_many(worked)
        self.most_shed = math.inf if there.away else max(line.credit - there.min_credit, 0)
        self.most_added = math.inf if there.away else max(there.max_credit - line.credit, 0)

    def days_off(self, worked: int) -> int:
        return self._days_off_if_idle - (worked & self._workable).bit_count()

    def _days_too_many(self, worked: int) -> int:
        for _ in range(self._longest_run):
            if not (worked := worked & worked << 1):
                break
        return worked

    def may_work(self, days: int) -> bool:
        """If not, then neither may they work more."""
        return (
            self.days_off(days) >= self._least_days_off
            and not self._days_too_many(days) & ~self._excused_days
        )

    def may_take(self, card: Card) -> bool:
        for start, end, ready, needs_rest in self._busy:
            if start < (card.ready if needs_rest else card.end) and card.start < max(end, ready):
                return False
        return self._deck.pairings[card.row].requires <= self.member.qualifications

    def audited(self, rows: Iterable[int]) -> Line | None:
        """Their line with these pairings, unless it has a new or worse violation."""
        line, faults = self._audit(rows)
        return line if not faults or is_no_worse(faults, self._faults) else None

    @cached_property
    def _faults(self) -> Faults:
        return self._audit(self.rows)[1]

    def _audit(self, rows: Iterable[int]) -> tuple[Line, Faults]:
        pairings = [self._deck.pairings[row] for row in sorted(rows)]
        found = examine_line(self._deck.instance, self.member, pairings, self._activities)
        return found.line, faults_of(found.line, found.violations, found.unlisted_violations)
