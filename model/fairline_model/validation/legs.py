"""Faults of legs, and of the duty periods that their reports and releases state."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from fairline_model.records import Leg, Pairing
from fairline_model.validation.faults import Fault
from fairline_model.validation.times import Clock, from_to, shown


def leg_faults(
    legs: Sequence[Leg], pairings: Mapping[str, Pairing | None], clocks: Mapping[str, Clock], fallback: Clock
) -> Iterator[Fault]:
    """`pairings` has None for one whose own times are at fault."""
    by_pairing: dict[str, dict[int, Leg]] = defaultdict(dict)
    untimed = set()
    for index, leg in enumerate(legs):
        if leg.pairing not in pairings:
            yield Fault("legs", index, "pairing", f"unknown pairing {leg.pairing!r}")
        if problems := clocks.get(leg.pairing, fallback).problems(leg, ("report", "release")):
            yield from (Fault("legs", index, field, cause) for field, cause in problems)
            untimed.add(leg.pairing)
        else:
            by_pairing[leg.pairing][index] = leg
    for name, rows in by_pairing.items():
        if pairing := pairings.get(name):
            clock = clocks[name]
            misplaced = list(_place_faults(rows, pairing, clock))
            yield from misplaced
            if not misplaced and name not in untimed:  # Else the order of its legs is in doubt.
                yield from _duty_period_faults(rows, pairing, clock)


def _place_faults(legs: dict[int, Leg], pairing: Pairing, clock: Clock) -> Iterator[Fault]:
    start, end = clock.minute(pairing.start), clock.minute(pairing.end)
    for index, leg in legs.items():
        early = clock.minute(leg.start) < start
        if early or clock.minute(leg.end) > end:
            cause = f"this leg {from_to(leg)} lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
            yield Fault("legs", index, "start" if early else "end", cause)
    for index, earlier in clock.overlaps(legs):
        yield Fault("legs", index, "start", f"this leg of {pairing.id!r} overlaps the one {from_to(earlier)}")


def _duty_period_faults(legs: dict[int, Leg], pairing: Pairing, clock: Clock) -> Iterator[Fault]:
    if not any(leg.report or leg.release for leg in legs.values()):
        return
    periods: list[list[int]] = []
    for index in sorted(legs, key=lambda index: clock.minute(legs[index].start)):
        if not periods or legs[index].report or legs[periods[-1][-1]].release:
            periods.append([])
        periods[-1].append(index)

    released: datetime | None = None
    for period in periods:
        first, last = legs[period[0]], legs[period[-1]]
        if cause := _report_problem(first, last, released, pairing, clock):
            yield Fault("legs", period[0], "report", cause)
        if cause := _release_problem(first, last, pairing, clock):
            yield Fault("legs", period[-1], "release", cause)
        released = last.release


def _report_problem(first: Leg, last: Leg, released: datetime | None, pairing: Pairing, clock: Clock) -> str:
    if not first.report:
        if last.release:
            return f"the release {shown(last.release)} of {pairing.id!r} has no report before it"
        return f"this leg has no report, though {pairing.id!r} states its other duty periods"
    report = clock.minute(first.report)
    if report > clock.minute(first.start):
        problem = f"is after its leg starts, at {shown(first.start)}"
    elif report < clock.minute(pairing.start):
        problem = f"lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
    elif released and report < clock.minute(released):
        problem = f"overlaps the duty period before, whose release is {shown(released)}"
    else:
        return ""
    return f"the report {shown(first.report)} {problem}"


def _release_problem(first: Leg, last: Leg, pairing: Pairing, clock: Clock) -> str:
    if not last.release:
        if first.report:
            return f"the report {shown(first.report)} of {pairing.id!r} has no release after it"
        return ""
    release = clock.minute(last.release)
    if release < clock.minute(last.end):
        problem = f"is before its leg ends, at {shown(last.end)}"
    elif release > clock.minute(pairing.end):
        problem = f"lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
    else:
        return ""
    return f"the release {shown(last.release)} {problem}"
