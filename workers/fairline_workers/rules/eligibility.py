"""Eligibility: a bit for each class and seat. It serves qualifications, and all that a member already has."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairline_model.records import Activity, Pairing
from fairline_model.rests import rest_after
from fairline_workers.jit import inline
from fairline_workers.problem.arrays import Ints, Problem
from fairline_workers.problem.group import Group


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
    instance, minute = group.instance, group.instance.calendar.minute
    required = frozenset(tag for seat in group.seats for tag in seat.requires)
    first_start = int(group.start[0]) if group.seats else 0

    def busy(task: Pairing | Activity) -> _Busy:
        rest_before = isinstance(task, Pairing) or task.needs_rest_before
        return _Busy(minute(task.start), minute(task.end) + rest_after(instance, task).minutes, rest_before)

    found = []
    for member in group.members:
        spans = [*map(busy, group.pins[member.id]), *map(busy, instance.activities_of(member.id))]
        past = (_Busy(minute(duty.start), minute(duty.end), False) for duty in instance.history_of(member.id))
        spans += [span for span in past if span.release > first_start]
        found.append(Availability(member.qualifications & required, tuple(sorted(spans))))
    return found


def eligibility_bits(group: Group, rested: Ints, classes: Sequence[Availability]) -> NDArray[np.uint8]:
    requirements = {
        tags: row for row, tags in enumerate(dict.fromkeys(seat.requires for seat in group.seats))
    }
    requirement = np.array([requirements[seat.requires] for seat in group.seats], np.int64)
    rows = []
    for qualifications, busy in classes:
        allowed = np.array([tags <= qualifications for tags in requirements], np.bool_)[requirement]
        for span in busy:
            allowed &= ((rested if span.rest_before else group.end) <= span.start) | (
                group.start >= span.release
            )
        rows.append(np.packbits(allowed, bitorder="little"))
    return np.array(rows)


@inline
def may_fly(problem: Problem, crew_class: int, seat: int) -> bool:
    return bool((problem.classes.eligible[crew_class, seat >> 3] >> (seat & 7)) & 1)
