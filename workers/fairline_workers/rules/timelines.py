"""Timelines: the minutes that a line works, in order. They serve windows, and the rests that recur.

A *track* holds an entry for each span of one measure, or for each day of it. A *check* walks one track of a
line. It looks only at stretches that hold some of a seat, so fewer seats never break one.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from fairline_model import regulations as law
from fairline_model.calendar import HOUR, Calendar
from fairline_model.records import Member, Regulation
from fairline_model.stopping import check_stop, watched
from fairline_model.timeline import Timeline
from fairline_model.windows import parse_window
from fairline_workers.jit import inline, subroutine
from fairline_workers.problem.arrays import Ints
from fairline_workers.problem.group import Group, ints
from fairline_workers.rules.totals import DAY_IN_MINUTES

_START, _END, _VALUE, _OF_SEAT = range(4)  # The columns of an entry. Only a merged line has the last.
_KIND, _TRACK, _LENGTH = range(3)  # The columns of a check.
_WINDOW, _WORKED_DAYS, _WEEKLY_REST, _RECOVERY, _DOUBLE_DAYS = range(5)
_UNCHECKED, _LONG_AGO = -1, -(1 << 40)

_Entry = tuple[int, int, int]


class Timelines(NamedTuple):
    checks: Ints  # (checks, 3), with those of one track together.
    entries: Ints  # (entries, 3)
    seat_entries: Ints  # (seats, tracks, 2): from one row of `entries` up to another.
    class_entries: Ints  # (classes, tracks, 2): history, activities and pins.
    class_limit: Ints  # (classes, checks)


class _Track(NamedTuple):
    read: Callable[[Timeline, str], Iterable[_Entry]]
    measure: str


class _Check(NamedTuple):
    kind: int
    track: _Track
    length: int


def _minutes(timeline: Timeline, measure: str) -> Iterable[_Entry]:
    return [(start, end, end - start) for start, end in timeline.spans(measure)]


def _minutes_by_day(timeline: Timeline, measure: str) -> Iterator[_Entry]:
    calendar = timeline.calendar
    for start, end in timeline.spans(measure):
        for day in calendar.days_between(start, end):
            yield day, day + 1, min(end, calendar.at(day + 1)) - max(start, calendar.at(day))


def _worked_days(timeline: Timeline, _measure: str) -> Iterator[_Entry]:
    return ((day, day + 1, 1) for day in sorted(timeline.worked_days))


def _reports(timeline: Timeline, measure: str) -> Iterator[_Entry]:
    """Its value is the last report to fly within it, as duty periods that meet are one span."""
    reports = sorted([period.start for period in timeline.flown_periods if period.flights])
    for start, end in timeline.spans(measure):
        before = bisect_left(reports, end)
        yield start, end, reports[before - 1] if before and reports[before - 1] >= start else _LONG_AGO


def _releases(timeline: Timeline, measure: str) -> Iterator[_Entry]:
    """Its value is the minute from which the time since its end is a recovery rest."""
    return ((start, end, _recovered_at(timeline.calendar, end)) for start, end in timeline.spans(measure))


def _recovered_at(calendar: Calendar, release: int) -> int:
    day, nights, slept = calendar.day_of(release), 0, release
    while nights < law.RECOVERY_NIGHTS:
        slept = max(release, calendar.at(day - 1, law.NIGHT_BEGINS)) + law.LOCAL_NIGHT
        nights += slept <= calendar.at(day, law.NIGHT_ENDS)
        day += 1
    return max(slept, release + law.RECOVERY)


def _checks_of(group: Group, member: Member) -> dict[_Check, int]:
    """Each with its tightest limit."""
    rules, checks = group.instance.rules, dict[_Check, int]()
    for limit in group.instance.limits_of(member):
        if limit.window and limit.most is not None:
            length, in_days = parse_window(limit.window)
            if limit.measure == "days":
                check = _Check(_WORKED_DAYS, _Track(_worked_days, "days"), length)
            elif in_days:
                check = _Check(_WINDOW, _Track(_minutes_by_day, limit.measure), length)
            else:
                check = _Check(_WINDOW, _Track(_minutes, limit.measure), length * HOUR)
            most = max(int(round(limit.most, 6)), 0)
            checks[check] = min(most, checks.get(check, most))
    if rules.regulation == Regulation.FAR117:
        checks[_Check(_WEEKLY_REST, _Track(_reports, "duty"), law.WEEKLY_REST_WITHIN)] = law.WEEKLY_REST
    if rules.regulation == Regulation.EASA:
        checks[_Check(_RECOVERY, _Track(_releases, "duty"), 0)] = law.RECOVERY_EVERY
        if rules.days >= law.DOUBLE_DAYS_HORIZON:
            checks[_Check(_DOUBLE_DAYS, _Track(_minutes_by_day, "duty"), rules.days)] = law.DOUBLE_DAYS_FREE
    return checks


def compile_timelines(group: Group) -> Timelines:
    instance = group.instance
    timed = instance.limits or instance.rules.regulation
    wanted = [_checks_of(group, member) if timed else {} for member in watched(group.members)]
    checks = list(dict.fromkeys(check for of_member in wanted for check in of_member))
    tracks = list(dict.fromkeys(check.track for check in checks))
    checks.sort(key=lambda check: tracks.index(check.track))
    entries: list[_Entry] = []
    stored: dict[tuple[_Entry, ...], tuple[int, int]] = {}  # So that members alike stay one class.

    def store(timeline: Timeline, track: _Track) -> tuple[int, int]:
        own = tuple(track.read(timeline, track.measure))
        fresh = len(entries), len(entries) + len(own)
        if (place := stored.setdefault(own, fresh)) is fresh:
            entries.extend(own)
            check_stop()
        return place

    def rows(timelines: Iterable[Timeline], count: int) -> Ints:
        cells = [store(each, track) for each in watched(timelines) for track in tracks] if tracks else []
        return ints(chain.from_iterable(cells)).reshape(count, len(tracks), 2)

    of_seats = rows((Timeline(instance, "", [seat], ()) for seat in group.seats), len(group.seats))
    owns = (
        Timeline(instance, each.id, group.pins[each.id], instance.activities_of(each.id))
        for each in group.members
    )
    of_members = rows(owns, len(group.members))
    limits = ints(of_member.get(check, _UNCHECKED) for of_member in wanted for check in checks)
    return Timelines(
        checks=_table([(check.kind, tracks.index(check.track), check.length) for check in checks]),
        entries=_table(entries),
        seat_entries=of_seats,
        class_entries=of_members,
        class_limit=limits.reshape(len(wanted), len(checks)),
    )


def _table(rows: Sequence[tuple[int, int, int]]) -> Ints:
    return ints(chain.from_iterable(rows)).reshape(len(rows), 3)


def empty_track(timelines: Timelines, most_seats: int) -> Ints:
    """Room for any track of a line."""
    own, of_seat = (
        int(np.diff(rows).max(initial=0)) for rows in (timelines.class_entries, timelines.seat_entries)
    )
    return np.zeros((own + most_seats * of_seat, 4), np.int64)


@inline
def _put(entries: Ints, row: int, of_seat: int, line: Ints, length: int) -> int:
    line[length, _START], line[length, _END] = entries[row, _START], entries[row, _END]
    line[length, _VALUE], line[length, _OF_SEAT] = entries[row, _VALUE], of_seat
    return length + 1


@inline
def _merge(timelines: Timelines, check: int, crew_class: int, seats: Ints, count: int, line: Ints) -> int:
    """Fill `line` with the check's track, and return its length."""
    entries, track, length = timelines.entries, timelines.checks[check, _TRACK], 0
    once_a_day = timelines.checks[check, _KIND] == _WORKED_DAYS
    own, own_stop = (
        timelines.class_entries[crew_class, track, 0],
        timelines.class_entries[crew_class, track, 1],
    )
    for position in range(count):
        seat = seats[position]
        for row in range(timelines.seat_entries[seat, track, 0], timelines.seat_entries[seat, track, 1]):
            while own < own_stop and entries[own, _START] <= entries[row, _START]:
                own, length = own + 1, _put(entries, own, 0, line, length)
            if not (once_a_day and length and line[length - 1, _START] == entries[row, _START]):
                length = _put(entries, row, 1, line, length)
    for row in range(own, own_stop):
        length = _put(entries, row, 0, line, length)
    return length


@inline
def _amount_between(line: Ints, length: int, opening: int, closing: int) -> int:
    amount = 0
    for row in range(length):
        if line[row, _END] > opening and line[row, _START] < closing:
            amount += (
                line[row, _VALUE] - max(opening - line[row, _START], 0) - max(line[row, _END] - closing, 0)
            )
    return amount


@inline
def _over_window(line: Ints, length: int, window: int, most: int) -> int:
    """The fullest window ends with an entry, unless that would let go of the last seat."""
    fullest, first, whole, seat_end = most, 0, 0, _LONG_AGO
    for row in range(length):
        opening = line[row, _END] - window
        whole += line[row, _VALUE]
        seat_end = line[row, _END] if line[row, _OF_SEAT] else seat_end
        if whole <= fullest:
            continue
        while line[first, _END] <= opening:
            whole, first = whole - line[first, _VALUE], first + 1
        amount = whole - max(opening - line[first, _START], 0)
        if amount > fullest and seat_end <= opening:
            amount = _amount_between(line, length, seat_end - 1, seat_end - 1 + window)
        fullest = max(fullest, amount)
    return fullest - most


@inline
def _late_weekly_rest(line: Ints, length: int, window: int, rest: int) -> int:
    latest, rested_at, free_from, seat_end = 0, 0, _LONG_AGO, _LONG_AGO
    for row in range(length):
        rested_at = line[row, _START] if line[row, _START] - free_from >= rest else rested_at
        free_from = line[row, _END]
        seat_end = free_from if line[row, _OF_SEAT] else seat_end
        opening = line[row, _VALUE] - window
        if seat_end > opening:
            latest = max(latest, opening + rest - rested_at)
    return latest


@inline
def _late_recovery(line: Ints, length: int, most: int) -> int:
    latest, began, recovered_at, has_seat = 0, 0, _LONG_AGO, 0
    for row in range(length):
        if line[row, _START] >= recovered_at:
            began, has_seat = line[row, _START], 0
        recovered_at, has_seat = line[row, _VALUE], has_seat | line[row, _OF_SEAT]
        if has_seat:
            latest = max(latest, line[row, _END] - began - most)
    return latest


@inline
def _double_days(line: Ints, length: int, days: int, with_seats: bool) -> int:
    found = free_from = 0
    for row in range(length):
        if with_seats or not line[row, _OF_SEAT]:
            found += max(min(line[row, _START], days) - free_from, 0) // 2
            free_from = max(free_from, line[row, _END])
    return found + max(days - free_from, 0) // 2


@inline
def _missing_double_days(line: Ints, length: int, days: int, wanted: int) -> int:
    found = _double_days(line, length, days, True)
    return 0 if found >= wanted else min(_double_days(line, length, days, False), wanted) - found


@subroutine
def timeline_excess(timelines: Timelines, crew_class: int, seats: Ints, count: int, line: Ints) -> int:
    """Minutes by which the first `count` seats, which are in order and do not clash, break the checks."""
    excess, track, length = 0, -1, 0
    for check in range(len(timelines.checks) if count else 0):
        kind, window = timelines.checks[check, _KIND], timelines.checks[check, _LENGTH]
        limit = timelines.class_limit[crew_class, check]
        if limit == _UNCHECKED:
            continue
        if timelines.checks[check, _TRACK] != track:
            track, length = (
                timelines.checks[check, _TRACK],
                _merge(timelines, check, crew_class, seats, count, line),
            )
        if kind == _WEEKLY_REST:
            excess += _late_weekly_rest(line, length, window, limit)
        elif kind == _RECOVERY:
            excess += _late_recovery(line, length, limit)
        elif kind == _DOUBLE_DAYS:
            excess += DAY_IN_MINUTES * _missing_double_days(line, length, window, limit)
        else:
            excess += _over_window(line, length, window, limit) * (
                DAY_IN_MINUTES if kind == _WORKED_DAYS else 1
            )
    return excess
