"""Who asked for what within one group, and who has it in a roster."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import Bid, CrewGroup, Wish
from fairline_model.stopping import watched
from fairline_model.tasks import task_of
from fairline_model.wishes import Matches, off_periods


class Contest(NamedTuple):
    """Of the pairings that meet a bid. So many members `asked` the same of any of them."""

    asked: int
    seats: int


class TimeOff(NamedTuple):
    """So many `asked` for a day of a period off. With every seat flown, at `most` so many work none of it."""

    asked: int
    most: int
    free: Sequence[str]


def meet(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


class Demand:
    """A pairing is known by its row in `pairings`. `instance` is as it is at the group's base."""

    def __init__(self, instance: Instance, lines: Sequence[Line]) -> None:
        base, rank, touched = lines[0].base, lines[0].rank, instance.calendar.days_touched
        self.instance, self.crew = instance, [line.crew for line in lines]
        self.pairings = instance.pairings_of(CrewGroup(base, rank))
        self.matches = Matches(instance, self.pairings)
        self.seats = [each.seat_ranks.count(rank) for each in self.pairings]
        tasks = [task_of(instance, each) for each in watched(self.pairings)]
        self.days = [task.days for task in tasks]
        self._steps = sorted(  # Each time that so many seats fill or empty, with the days of their pairing.
            (minute, change, task.days.start, task.days.stop)
            for task, seats in zip(tasks, self.seats, strict=True)
            for minute, change in ((task.start, seats), (task.end, -seats))
        )
        self._rows = {each.id: row for row, each in enumerate(self.pairings)}
        self.flown = {line.crew: self.rows(line.pairings) for line in lines}
        self.pinned = {crew: self.rows(instance.pins_of(crew)) for crew in self.crew}
        self.holders, self.pin_holders = self._by_row(self.flown), self._by_row(self.pinned)
        self.open = {row for row, seats in enumerate(self.seats) if len(self.holders[row]) < seats}
        self.own_days = {
            crew: {day for task in instance.activities_of(crew) if task.is_work for day in touched(task)}
            for crew in self.crew
        }
        self.worked = {crew: self.days_worked(crew, self.flown[crew]) for crew in watched(self.crew)}
        self._alike: dict[tuple[Wish, str, bool], list[Bid]] = defaultdict(list)
        self._asked_off: dict[int, set[str]] = defaultdict(set)
        self._periods: dict[tuple[object, ...], list[range]] = {}
        self._contests: dict[tuple[object, ...], Contest] = {}
        self._time_off: dict[range, TimeOff] = {}
        for bid in watched(bid for crew in self.crew for bid in instance.bids_of(crew) if bid.points):
            if bid.wish != Wish.OFF:
                self._alike[bid.wish, bid.value, bid.points > 0].append(bid)
            elif bid.points > 0:
                for day in chain.from_iterable(self.periods(bid)):
                    self._asked_off[day].add(bid.crew)

    def rows(self, names: Iterable[str]) -> set[int]:
        return {self._rows[name] for name in names if name in self._rows}

    def _by_row(self, rows: Mapping[str, set[int]]) -> list[list[str]]:
        crews: list[list[str]] = [[] for _ in self.pairings]
        for crew, own in rows.items():
            for row in own:
                crews[row].append(crew)
        return crews

    def days_worked(self, crew: str, rows: Iterable[int]) -> set[int]:
        return self.own_days[crew].union(*(self.days[row] for row in rows))

    def periods(self, bid: Bid) -> list[range]:
        if (key := (bid.value, bid.start, bid.end)) not in self._periods:
            self._periods[key] = off_periods(self.instance, bid)
        return self._periods[key]

    def contest(self, bid: Bid) -> Contest:
        wish = (bid.wish, bid.value, bid.points > 0)
        if (key := (wish, bid.start, bid.end)) not in self._contests:
            rows = self.matches.of(bid).keys()
            askers = {
                each.crew
                for each in watched(self._alike[wish])
                if not rows.isdisjoint(self.matches.of(each).keys())
            }
            self._contests[key] = Contest(len(askers), sum(self.seats[row] for row in rows))
        return self._contests[key]

    def time_off(self, period: range) -> TimeOff:
        if period not in self._time_off:
            begin, end = period.start, period.stop
            changes = [change for _, change, first, stop in self._steps if first < end and begin < stop]
            at_once = max(accumulate(changes), default=0)
            self._time_off[period] = TimeOff(
                len(set[str]().union(*(self._asked_off.get(day, ()) for day in period))),
                max(len(self.crew) - at_once, 0),
                [crew for crew in self.crew if self.worked[crew].isdisjoint(period)],
            )
        return self._time_off[period]
