"""What a base's pairings hold of a limited measure, against the sum of its members' limits."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from fairline_model.calendar import HOUR
from fairline_model.duty_periods import spans_of
from fairline_model.limit_audit import figure
from fairline_model.measure_names import DAY_MEASURES, DECIMALS, TIMED_MEASURES, unit_of
from fairline_model.measures import pairing_amount
from fairline_model.reason import Reason
from fairline_model.reasons.holding import Holding
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted, within
from fairline_model.reasons.timetable import Integers, OpenPairings, integers
from fairline_model.records import CrewGroup, Limit
from fairline_model.stopping import watched
from fairline_model.windows import parse_window

_ROUNDING = 10.0**-DECIMALS / 2


def _amount(amount: float, measure: str) -> str:
    unit = unit_of(measure)
    return f"{figure(amount)} {unit} of {measure}" if unit else f"{figure(amount)} {measure}"


def totals_out_of_reach(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    instance = lines.timetable.instance
    for measure in instance.total_measures:
        if measure in DAY_MEASURES:  # Pairings may share a day, so these do not add up.
            continue
        amounts = [pairing_amount(instance, pairing, measure) for pairing in watched(pairings.records)]
        supply = math.fsum(np.multiply(amounts, pairings.seats))
        need, room = map(math.fsum, zip(*_ranges(lines, measure), strict=True))
        opening = f"The pairings{within(team)} have {_amount(supply, measure)} to give out, and"
        crew = counted(len(lines), "member")
        if supply > room + _ROUNDING:
            excess = _amount(supply - room, measure)
            yield Reason(
                kind="over_limit",
                message=f"{opening} the limits of the {crew} allow at most {figure(room)} more.",
                remedy=f"Add crew{within(team)}, raise the limit, or take out {excess}.",
                base=team.base,
                rank=team.rank,
            )
        elif supply < need - _ROUNDING:
            lack = _amount(need - supply, measure)
            yield Reason(
                kind="under_limit",
                message=f"{opening} it takes {figure(need)} to bring the {crew} up to their least.",
                remedy=f"Roster fewer crew{within(team)}, lower the least, or add {lack}.",
                base=team.base,
                rank=team.rank,
            )


def _limits(lines: Lines, holding: Holding) -> list[Limit]:
    return [] if holding.line.away else lines.timetable.instance.limits_of(holding.member)


def _ranges(lines: Lines, measure: str) -> Iterator[tuple[float, float]]:
    """The least and the most that each member may add to what they hold."""
    instance = lines.timetable.instance
    lowest = -math.inf if measure in instance.signed_measures else 0
    for holding in watched(lines.holdings):
        own = holding.line.measures[measure]
        limits = [each for each in _limits(lines, holding) if each.measure == measure and not each.window]
        needs = [round(each.least, DECIMALS) - own for each in limits if each.least is not None]
        rooms = [round(each.most, DECIMALS) - own for each in limits if each.most is not None]
        yield max([lowest, *needs]), max(min(rooms, default=math.inf), 0)  # Activities may pass a limit.


def windows_too_full(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    """Tries the whole days in each window that limits every member. History and pins are let go."""
    calendar, span = lines.timetable.calendar, lines.timetable.span
    if not (rooms := _window_rooms(lines)):
        return
    midnights = integers([calendar.at(day) for day in range(span.start, span.stop + 1)])
    away = _minutes_before(pairings.start, pairings.end, pairings.seats, midnights)
    minutes: dict[str, Integers] = {}
    for (measure, text), room in rooms.items():
        window, firsts = parse_window(text), np.arange(len(midnights))
        if window.in_days:
            stops = np.minimum(firsts + window.length, firsts[-1])
        else:
            stops = np.searchsorted(midnights, midnights + window.length * HOUR, side="right") - 1
        if (away[stops] - away).max() <= room:  # No need to look at the legs.
            continue
        if measure not in minutes:
            minutes[measure] = _measure_before(lines, pairings, measure, midnights)
        before = minutes[measure]
        first = int(np.argmax(before[stops] - before))
        if (held := int(before[stops[first]] - before[first])) > room + _ROUNDING:
            when, last = calendar.date(span.start + first), calendar.date(span.start + int(stops[first]) - 1)
            yield Reason(
                kind="window_too_full",
                message=(
                    f"From {when} to {last}, the pairings{within(team)} have {_amount(held, measure)}, and "
                    f"the {counted(len(lines), 'member')} may have at most {figure(room)} in {text}."
                ),
                remedy=f"Add crew{within(team)}, or take {_amount(held - room, measure)} out of those days.",
                base=team.base,
                rank=team.rank,
                date=when,
            )


def _measure_before(lines: Lines, pairings: OpenPairings, measure: str, moments: Integers) -> Integers:
    periods = lines.timetable.instance.duty_periods
    spans = [spans_of(periods[pairing.id], measure) for pairing in watched(pairings.records)]
    start, end = np.fromiter(chain.from_iterable(chain.from_iterable(spans)), np.int64).reshape(-1, 2).T
    return _minutes_before(start, end, np.repeat(pairings.seats, list(map(len, spans))), moments)


def _window_rooms(lines: Lines) -> dict[tuple[str, str], float]:
    """By measure and window, the sum of the members' tightest limits, where all of them have one."""
    tightest: dict[tuple[str, str], dict[str, float]] = {}
    for holding in watched(lines.holdings):
        member = holding.member
        for limit in _limits(lines, holding):
            if limit.window and limit.most is not None and limit.measure in TIMED_MEASURES:
                mosts = tightest.setdefault((limit.measure, limit.window), {})
                mosts[member.id] = min(mosts.get(member.id, math.inf), round(limit.most, DECIMALS))
    return {key: math.fsum(mosts.values()) for key, mosts in tightest.items() if len(mosts) == len(lines)}


def _minutes_before(start: Integers, end: Integers, seats: Integers, moments: Integers) -> Integers:
    return integers([int(np.clip(moment - start, 0, end - start) @ seats) for moment in moments.tolist()])
