"""Some of a base's members and seats as a problem of their own, with the base's targets."""

from typing import Any, TypeVar

import numpy as np

from fairline_workers.problem.arrays import KINDS, OPEN, Classes, Ints, Problem, Seats, eligible_seats

Kind = TypeVar("Kind", bound=tuple[Any, ...])


def rows_of(kind: Any, prefix: str) -> dict[str, Any]:
    """The fields of a kind of rule that have a row for each seat, or for each class."""
    return {name: rows for name, rows in kind._asdict().items() if name.startswith(prefix)}


def narrowed(kind: Kind, prefix: str, chosen: Ints) -> Kind:
    fields = {name: rows[chosen] for name, rows in rows_of(kind, prefix).items()}
    narrow: Kind = kind._replace(**fields)  # type: ignore[attr-defined]
    return narrow


def part_of(problem: Problem, members: Ints, seats: Ints) -> Problem:
    """Both are ascending, and are numbered afresh in that order."""
    kept, member_class, size = np.unique(
        problem.member_class[members], return_inverse=True, return_counts=True
    )
    renumbered = np.full(len(problem.classes.size) + 1, OPEN)  # The extra entry answers for OPEN.
    renumbered[kept] = np.arange(len(kept))
    eligible = [
        np.packbits(eligible_seats(problem, each)[seats], bitorder="little") for each in kept.tolist()
    ]
    chosen = Seats._make(np.asarray(array)[seats] for array in problem.seats)
    classes = Classes._make(np.asarray(array)[kept] for array in problem.classes)
    kinds = {
        name: narrowed(narrowed(getattr(problem, name), "seat_", seats), "class_", kept) for name in KINDS
    }
    wishes = kinds["wishes"]
    if wishes.class_seat_points.size:
        kinds["wishes"] = wishes._replace(
            class_seat_points=np.ascontiguousarray(wishes.class_seat_points[:, seats])
        )
    return problem._replace(
        seats=chosen._replace(follower=np.searchsorted(seats, chosen.follower), home=renumbered[chosen.home]),
        classes=classes._replace(size=size, eligible=np.array(eligible)),
        member_class=member_class,
        **kinds,
    )
