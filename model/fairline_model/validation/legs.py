"""Faults of legs, and of the duty periods that their reports and releases state."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from fairline_model.duty_periods import Span
from fairline_model.records import Leg, Pairing
from fairline_model.stopping import check_stop, watched
from fairline_model.validation.faults import Fault
from fairline_model.validation.times import Clock, from_to, overlaps, shown


class _Timed(NamedTuple):
    """A leg in minutes."""

    start: int
    end: int
    row: int
    report: int | None
    release: int | None
    leg: Leg


def leg_faults(
    legs: Sequence[Leg], pairings: Mapping[str, Pairing | None], clocks: Mapping[str, Clock], fallback: Clock
) -> Iterator[Fault]:
    """`pairings` has None for one whose own times are at fault."""
    by_pairing: dict[str, list[_Timed]] = defaultdict(list)
    untimed = set()
    for row, leg in enumerate(watched(legs)):
        if leg.pairing not in pairings:
            yield Fault("legs", row, "pairing", f"unknown pairing {leg.pairing!r}")
        clock = clocks.get(leg.pairing, fallback)
        span = clock.span(leg)
        report = None if leg.report is None else clock.minute(leg.report)
        release = None if leg.release is None else clock.minute(leg.release)
        if span and (report is None) == (leg.report is None) and (release is None) == (leg.release is None):
            by_pairing[leg.pairing].append(_Timed(*span, row, report, release, leg))
        else:
            problems = clock.problems(leg, ("report", "release"))
            yield from (Fault("legs", row, field, cause) for field, cause in problems)
            untimed.add(leg.pairing)
    for name, timed in by_pairing.items():
        check_stop()
        if (pairing := pairings.get(name)) and (span := clocks[name].span(pairing)):
            misplaced = list(_place_faults(timed, pairing, span, legs))
            yield from misplaced
            if not misplaced and name not in untimed:  # Else the order of its legs is in doubt.
                yield from _duty_period_faults(timed, pairing, span)


def _place_faults(timed: list[_Timed], pairing: Pairing, span: Span, legs: Sequence[Leg]) -> Iterator[Fault]:
    for start, end, row, _, _, leg in timed:
        early = start < span[0]
        if early or end > span[1]:
            cause = f"this leg {from_to(leg)} lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
            yield Fault("legs", row, "start" if early else "end", cause)
    for row, earlier in overlaps([each[:3] for each in timed]):
        cause = f"this leg of {pairing.id!r} overlaps the one {from_to(legs[earlier])}"
        yield Fault("legs", row, "start", cause)


def _duty_period_faults(timed: list[_Timed], pairing: Pairing, span: Span) -> Iterator[Fault]:
    if all(each.report is None and each.release is None for each in timed):
        return
    periods: list[list[_Timed]] = []
    for each in sorted(timed, key=attrgetter("start")):
        if periods and each.report is None and periods[-1][-1].release is None:
            periods[-1].append(each)
        else:
            periods.append([each])

    before = None
    for period in periods:
        first, last = period[0], period[-1]
        if cause := _report_problem(first, last, before, pairing, span):
            yield Fault("legs", first.row, "report", cause)
        if cause := _release_problem(first, last, pairing, span):
            yield Fault("legs", last.row, "release", cause)
        before = last


def _report_problem(first: _Timed, last: _Timed, before: _Timed | None, pairing: Pairing, span: Span) -> str:
    if first.report is None or not first.leg.report:
        if last.leg.release:
            return f"the release {shown(last.leg.release)} of {pairing.id!r} has no report before it"
        return f"this leg has no report, though {pairing.id!r} states its other duty periods"
    if first.report > first.start:
        problem = f"is after its leg starts, at {shown(first.leg.start)}"
    elif first.report < span[0]:
        problem = f"lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
    elif before and before.leg.release and before.release is not None and first.report < before.release:
        problem = f"overlaps the duty period before, whose release is {shown(before.leg.release)}"
    else:
        return ""
    return f"the report {shown(first.leg.report)} {problem}"


def _release_problem(first: _Timed, last: _Timed, pairing: Pairing, span: Span) -> str:
    if last.release is None or not last.leg.release:
        if first.leg.report:
            return f"the report {shown(first.leg.report)} of {pairing.id!r} has no release after it"
        return ""
    if last.release < last.end:
        problem = f"is before its leg ends, at {shown(last.leg.end)}"
    elif last.release > span[1]:
        problem = f"lies outside its pairing {pairing.id!r}, {from_to(pairing)}"
    else:
        return ""
    return f"the release {shown(last.leg.release)} {problem}"
