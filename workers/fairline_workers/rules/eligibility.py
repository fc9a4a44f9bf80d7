"""Eligibility: a bit for each class and seat. It serves qualifications, and all that a member already has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_model.records import Activity, Pairing
from fairline_model.stopping import check_stop, watched
from fairline_model.tasks import task_of
from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Flags, Ints, Problem
from fairline_workers.problem.group import Group, ints


class _Busy(NamedTuple):
    """No seat may lie between `start` and `release`, nor with `rest_before` may a seat's rest."""

    start: int
    release: int
    rest_before: bool


class Availability(NamedTuple):
    """All that decides which seats a member may fly."""

    qualifications: frozenset[str]
    busy: tuple[_Busy, ...]


def availabilities(group: Group) -> list[Availability]:
    """By member."""
    instance = group.instance
    required = frozenset[str]().union(*{seat.requires for seat in group.seats})
    first_start = int(group.start[0]) if group.seats else 0

    def busy(record: Pairing | Activity) -> _Busy:
        task = task_of(instance, record)
        return _Busy(task.start, task.end + task.rest.minutes, task.needs_rest_before)

    found = []
    for member in watched(group.members):
        spans = [
            *map(busy, watched(group.pins[member.id])),
            *map(busy, watched(instance.activities_of(member.id))),
        ]
        past = instance.past_periods(member.id)
        spans += [_Busy(duty.start, duty.end, False) for duty in past if duty.end > first_start]
        found.append(Availability(member.qualifications & required, tuple(sorted(spans))))
    return found


def eligibility_bits(group: Group, rested: Ints, classes: Sequence[Availability]) -> NDArray[np.uint8]:
    qualified = _Qualified(group)
    all_rested = np.maximum.accumulate(rested)  # When a seat and all before it are.
    bits = np.empty((len(classes), (len(group.seats) + 7) // 8), np.uint8)
    for row, (qualifications, busy) in enumerate(classes):
        check_stop()
        allowed = qualified.seats(qualifications)
        for span in watched(busy):
            near = slice(all_rested.searchsorted(span.start, "right"), group.start.searchsorted(span.release))
            allowed[near] &= (rested if span.rest_before else group.end)[near] <= span.start
        bits[row] = np.packbits(allowed, bitorder="little")
    return bits


class _Qualified:
    """Each different requirement as a run of numbered tags, so that all are tried at once."""

    def __init__(self, group: Group) -> None:
        rows: dict[frozenset[str], int] = {}
        self._requirement = ints(rows.setdefault(seat.requires, len(rows)) for seat in group.seats)
        self._numbers: dict[str, int] = {}
        self._tag = ints(
            self._numbers.setdefault(tag, len(self._numbers)) for tags in watched(rows) for tag in tags
        )
        self._sizes = ints(map(len, rows))
        self._row_of_tag = np.repeat(np.arange(len(rows)), self._sizes)

    def seats(self, qualifications: frozenset[str]) -> Flags:
        """The qualifications are among those that some seat requires."""
        held = np.zeros(len(self._numbers), np.bool_)
        held[[self._numbers[tag] for tag in qualifications]] = True
        met: Flags = np.bincount(self._row_of_tag[held[self._tag]], minlength=len(self._sizes)) == self._sizes
        return met[self._requirement]


@inline
def may_fly(problem: Problem, crew_class: int, seat: int) -> bool:
    return bool((problem.classes.eligible[crew_class, seat >> 3] >> (seat & 7)) & 1)
