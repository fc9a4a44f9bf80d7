"""Made-up legs for pairings, and duty periods of the weeks before the month."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairline.generator.portable_random import PortableRandom
from fairline_model.calendar import DAY, HOUR, Calendar
from fairline_model.instance import Instance
from fairline_model.records import ActivityKind, Leg, Pairing, PastDuty

LONGEST_DUTY = 14 * HOUR

_HOME, _OUTSTATIONS = 0, 24
_BRIEFING, _DEBRIEFING, _TURN = 60, 15, 40
_SHORTEST_DUTY, _SHORTEST_LAYOVER, _DUTY_AND_LAYOVER = 2 * HOUR, 10 * HOUR, 21 * HOUR
_MOST_BLOCK, _USUAL_LEG, _LEG_REACH = 8 * HOUR, 150, 40
_BLOCK_PERCENT = 62  # Of a duty's length.
_DEADHEAD_ODDS = 30

# Four days of these in any seven keep the weekly limits, and sixteen in four weeks the longer ones.
_HISTORY_DAYS, _DAYS_ON, _DAYS_OFF = 28, (2, 4), (3, 4)
_PAST_REPORT, _PAST_LENGTH, _PAST_REACH, _MOST_PAST_BLOCK = 12 * HOUR, 9 * HOUR, 3 * HOUR, 6 * HOUR


class _Duty(NamedTuple):
    start: int
    end: int
    block: int


def _duties(start: int, end: int, credit: int) -> list[_Duty]:
    """Equal duty periods from the start of a trip to its end, which fly no more than its credit."""
    away = end - start
    if away <= LONGEST_DUTY:
        return [_Duty(start, end, min(credit, away, _MOST_BLOCK))]
    fitting = (away + _SHORTEST_LAYOVER) // (_SHORTEST_DUTY + _SHORTEST_LAYOVER)
    count = min(max(2, -(-credit // _MOST_BLOCK), away // _DUTY_AND_LAYOVER + 1), fitting)
    block = min(credit // count, _MOST_BLOCK)
    room = (away - (count - 1) * _SHORTEST_LAYOVER) // count
    length = min(max(block * 100 // _BLOCK_PERCENT, _SHORTEST_DUTY), room)
    reports = (start + (away - length) * at // (count - 1) for at in range(count))
    return [_Duty(report, report + length, min(block, length)) for report in reports]


def synthetic_legs(pairings: Sequence[Pairing], calendar: Calendar, random: PortableRandom) -> list[Leg]:
    return [leg for pairing in pairings for leg in _legs(pairing, calendar, random)]


def _legs(pairing: Pairing, calendar: Calendar, random: PortableRandom) -> Iterator[Leg]:
    duties = _duties(calendar.minute(pairing.start), calendar.minute(pairing.end), pairing.credit)
    here = _HOME
    for duty in duties:
        flights = _flights(duty, 2 if len(duties) == 1 else 1, random)
        for flight in flights:
            is_first, is_last = flight == flights[0], flight == flights[-1]
            there = _HOME if is_last and duty == duties[-1] else _other_outstation(here, random)
            yield Leg(
                pairing.id,
                str(100 + here * (_OUTSTATIONS + 1) + there),
                _airport(here),
                _airport(there),
                *(calendar.moment(flight[0]), calendar.moment(flight[1])),
                deadhead=len(flights) > 1 and random.between(1, _DEADHEAD_ODDS) == 1,
                report=calendar.moment(duty.start) if is_first else None,
                release=calendar.moment(duty.end) if is_last else None,
            )
            here = there


def _flights(duty: _Duty, fewest: int, random: PortableRandom) -> list[tuple[int, int]]:
    """From the end of the briefing to the start of the debriefing. Time to spare is spent between them."""
    first, last = duty.start + _BRIEFING, duty.end - _DEBRIEFING
    if last - first <= min(duty.block, _USUAL_LEG + _LEG_REACH) and fewest == 1:
        return [(first, last)]
    count = max(2, duty.block // random.around(_USUAL_LEG, _LEG_REACH))
    length = max(min(duty.block, last - first - (count - 1) * _TURN) // count, 1)
    departures = (first + (last - first - length) * at // (count - 1) for at in range(count))
    return [(departure, departure + length) for departure in departures]


def _other_outstation(here: int, random: PortableRandom) -> int:
    return (here + random.between(0, _OUTSTATIONS - 2)) % _OUTSTATIONS + 1


def _airport(number: int) -> str:
    return "HUB" if number == _HOME else f"S{number:02}"


def synthetic_history(month: Instance, random: PortableRandom) -> list[PastDuty]:
    """Four weeks of runs of work for each member, then the duty periods of their carry-in."""
    minute, moment = month.calendar.minute, month.calendar.moment
    carried = {
        task.crew: _duties(minute(task.start), minute(task.end), task.credit)
        for task in month.activities
        if task.kind == ActivityKind.CARRY_IN
    }
    return [
        PastDuty(member.id, moment(duty.start), moment(duty.end), duty.block)
        for member in month.crew
        for duty in (*sorted(_past_duties(member.id in carried, random)), *carried.get(member.id, ()))
    ]


def _past_duties(has_carry_in: bool, random: PortableRandom) -> Iterator[_Duty]:
    """The day before the month is free, so that no rest reaches into it."""
    last = -1 - random.between(*(_DAYS_OFF if has_carry_in else (1, max(_DAYS_OFF))))
    while last >= -_HISTORY_DAYS:
        first = max(last - random.between(*_DAYS_ON) + 1, -_HISTORY_DAYS)
        report = random.around(_PAST_REPORT, _PAST_REACH)
        for day in range(first, last + 1):
            start, length = day * DAY + report, random.around(_PAST_LENGTH, _PAST_REACH)
            yield _Duty(start, start + length, min(length * _BLOCK_PERCENT // 100, _MOST_PAST_BLOCK))
        last = first - 1 - random.between(*_DAYS_OFF)
