"""FAR 117's windows and weekly rest as data for CP-SAT's model, from the spans that the audit reads.

All of a member's own duty must come before the seats that they may fly, as history and carry-ins do.
A line's fullest window then ends with a span of one of its seats.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fairline_model.calendar import HOUR
from fairline_model.duty_periods import Span
from fairline_model.records import Limit, Member
from fairline_model.regulations import WEEKLY_REST, WEEKLY_REST_WITHIN, regulation_limits
from fairline_model.timeline import Timeline
from fairline_model.windows import parse_window
from fairline_workers.problem.arrays import Flags, Ints, eligible_seats
from fairline_workers.problem.compiler import CompiledBase

_LONGEST_STRETCH = WEEKLY_REST_WITHIN - WEEKLY_REST  # From the end of a weekly rest to a report.


class Far117:
    def __init__(self, base: CompiledBase) -> None:
        self._base, self._month = base, base.source.instance
        self._seats = [Timeline(self._month, "", [seat], ()) for seat in base.source.seats]
        self._slots = _slots(base.problem.seats.follower)
        limits = regulation_limits(self._month.rules.regulation)
        self._windows = [_Windows(base, self._seats, self._slots, limit) for limit in limits]
        self._duties = [seat.spans("duty") for seat in self._seats]
        self._origin = self._duties[0][0][0] - 2 * WEEKLY_REST_WITHIN  # Nothing before it matters.

    def _since_origin(self, minute: int) -> int:
        return max(minute - self._origin, 0)

    def shared(self) -> dict[str, Any]:
        needed, layover_end = zip(*map(self._rest_of_seat, self._seats), strict=True)
        rest = {
            "length": WEEKLY_REST,
            "report": [self._since_origin(duties[0][0]) for duties in self._duties],
            "release": [self._since_origin(duties[-1][1]) for duties in self._duties],
            "needed": needed,
            "layover_end": layover_end,
        }
        return {"slots": self._slots, "limits": [each.shared() for each in self._windows], "rest": rest}

    def _rest_of_seat(self, seat: Timeline) -> tuple[int, int]:
        """How late a rest before it must end, and when its last layover that is such a rest ends; or 0."""
        rests, needed = _rest_ends(seat.spans("duty")), 0
        for report in (period.start for period in seat.flown_periods if period.flights):
            if not (earlier := [end for end in rests if end <= report]):
                needed = self._since_origin(report - _LONGEST_STRETCH)
            elif report - earlier[-1] > _LONGEST_STRETCH:
                raise ValueError(f"{seat.pairings[0].id} has no weekly rest, whoever flies it")
        return needed, self._since_origin(rests[-1]) if rests else 0

    def of_member(self, member: Member, crew_class: int) -> dict[str, Any]:
        own = Timeline(self._month, member.id, (), self._month.activities_of(member.id))
        eligible, duties = eligible_seats(self._base.problem, crew_class), own.spans("duty")
        rest = {"released": 0, "rested": 0}
        if duties:
            if any(self._duties[seat][0][0] < duties[-1][1] for seat in np.flatnonzero(eligible)):
                raise ValueError(f"the CP-SAT model lacks duty between pairings, which {member.id} has")
            rested = max(_rest_ends(duties), default=duties[0][0])
            rest = {"released": self._since_origin(duties[-1][1]), "rested": self._since_origin(rested)}
        return {"room": [each.room(own, crew_class, eligible) for each in self._windows], "rest": rest}


class _Windows:
    """Of one limit: a row for each span of each seat, which holds if that seat is flown."""

    def __init__(
        self, base: CompiledBase, seats: Sequence[Timeline], slots: list[list[int]], limit: Limit
    ) -> None:
        self._problem, self._limit, self._slots = base.problem, limit, slots
        spans, follower = [seat.spans(limit.measure) for seat in seats], base.problem.seats.follower
        self._minutes = np.array([sum(end - start for start, end in each) for each in spans])
        self._seat = np.array([seat for seat, each in enumerate(spans) for _ in each])
        self._closing = np.array([end for each in spans for _, end in each])
        self._opening = self._closing - parse_window(limit.window).length * HOUR
        inside = np.array([self._inside(each) for each in spans])  # By seat and row.
        self._of_its_seat = inside[self._seat, np.arange(len(self._seat))]
        self._precedes = follower[:, None] <= self._seat
        self._earlier = inside * self._precedes
        self._cut = ((inside < self._minutes[:, None]) & self._precedes).any(axis=0)
        # The most that earlier seats can bring, by their clashes and for each minute of credit.
        most = np.zeros((len(seats) + 1, len(self._seat)), np.int64)
        for seat in reversed(range(len(seats))):
            most[seat] = np.maximum(most[seat + 1], self._earlier[seat] + most[follower[seat]])
        self._most = most[0]
        self._rate = (self._earlier / np.maximum(base.problem.seats.credit, 1e-9)[:, None]).max(axis=0)

    def _inside(self, spans: Sequence[Span]) -> Ints:
        starts, ends = np.array(spans, np.int64).reshape(-1, 2).T[:, :, None]
        overlaps = np.minimum(ends, self._closing) - np.maximum(starts, self._opening)
        minutes: Ints = overlaps.clip(0).sum(axis=0)
        return minutes

    def shared(self) -> dict[str, Any]:
        rows = [self._row(row) if cut else None for row, cut in enumerate(self._cut)]
        return {"minutes": self._minutes.tolist(), "rows": rows}

    def _row(self, row: int) -> tuple[int, int, list[tuple[int, int]]]:
        """Its seat, the first slot from which seats count in full, and the minutes of those before."""
        minutes = self._earlier[:, row]
        last_cut = np.flatnonzero(self._precedes[:, row] & (minutes < self._minutes))[-1]
        slot = next(number for number, seats in enumerate(self._slots) if last_cut in seats)
        parts = np.flatnonzero(minutes[: self._slots[slot][-1] + 1]).tolist()
        return self._seat.item(row), slot + 1, [(seat, minutes.item(seat)) for seat in parts]

    def room(self, own: Timeline, crew_class: int, eligible: Flags) -> dict[str, Any]:
        """What is left for earlier seats, in the rows that some line could break.

        Of a seat's windows that open too `early` to cut any other, only the tightest is needed.
        """
        classes, credit = self._problem.classes, self._problem.seats.credit
        room = int(self._limit.most or 0) - self._of_its_seat - self._inside(own.spans(self._limit.measure))
        spare_credit = classes.max_credit[crew_class] - classes.fixed_credit[crew_class] - credit[self._seat]
        breakable = eligible[self._seat] & (np.minimum(self._most, self._rate * spare_credit) > room)
        early: dict[int, int] = {}
        for row in np.flatnonzero(breakable & ~self._cut):
            seat = self._seat.item(row)
            early[seat] = min(room.item(row), early.get(seat, room.item(row)))
        rows = np.flatnonzero(breakable & self._cut).tolist()
        return {"early": list(early.items()), "rows": [(row, room.item(row)) for row in rows]}


def _slots(follower: Ints) -> list[list[int]]:
    """The seats in order, in runs of which no two can share a line."""
    slots: list[list[int]] = []
    for seat in range(len(follower)):
        if not slots or follower[slots[-1]].min() <= seat:
            slots.append([])
        slots[-1].append(seat)
    return slots


def _rest_ends(duties: Sequence[Span]) -> list[int]:
    return [report for (_, release), (report, _) in pairwise(duties) if report - release >= WEEKLY_REST]
