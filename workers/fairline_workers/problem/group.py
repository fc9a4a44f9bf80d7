"""The members who share out one set of seats, as each kind of rule sees them while it is compiled."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairline_model.instance import Instance
from fairline_model.presence import Presence
from fairline_model.records import Activity, Member, Pairing
from fairline_model.stopping import watched
from fairline_model.tasks import Task, task_of
from fairline_workers.problem.arrays import Floats, Ints


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


@dataclass(frozen=True)
class Group:
    """`seats` holds each seat's pairing, in order of start. Bit 0 of a mask is the first day of `span`."""

    instance: Instance
    members: Sequence[Member]
    seats: Sequence[Pairing]
    span: range
    pins: Mapping[str, Sequence[Pairing]]

    @cached_property
    def tasks(self) -> list[Task]:
        """By seat."""
        return [task_of(self.instance, seat) for seat in watched(self.seats)]

    @cached_property
    def start(self) -> Ints:
        return ints(task.start for task in self.tasks)

    @cached_property
    def end(self) -> Ints:
        return ints(task.end for task in self.tasks)

    @cached_property
    def presence(self) -> Mapping[str, Presence]:
        return {member.id: self.instance.presence_of(member) for member in watched(self.members)}

    @cached_property
    def horizon(self) -> int:
        return self.mask(range(self.instance.rules.days))

    def mask(self, days: range) -> int:
        first, stop = max(days.start, self.span.start), min(days.stop, self.span.stop)
        return ((1 << (stop - first)) - 1) << (first - self.span.start) if first < stop else 0

    def days_of(self, tasks: Iterable[Pairing | Activity]) -> int:
        days = 0
        for task in watched(tasks):
            days |= self.mask(task_of(self.instance, task).days)
        return days

    def ahead(self, measure: str) -> Floats:
        """By member: how far above their share the ledger has them."""
        return np.array(
            [self.instance.ahead(member.id, measure) for member in watched(self.members)], np.float64
        )

    def own_work(self, member: Member) -> list[Pairing | Activity]:
        return [
            *self.pins[member.id],
            *(task for task in self.instance.activities_of(member.id) if task.is_work),
        ]
