"""Pairings of one to four duties, shaped like those of a North American short-haul airline.

Times are minutes from the start of the month. As in the GERAD data, the clock runs ahead of the crew's own:
the flying day opens at 10:00 and closes at 04:00.
"""

from datetime import date

from fairline.generator.portable_random import PortableRandom
from fairline_model.calendar import Calendar
from fairline_model.records import Pairing, Rules

RULES = Rules(start=date(2000, 1, 1), days=31)

_HOUR, _DAY = 60, 1440
_OPENS, _CLOSES = 10 * _HOUR, 28 * _HOUR
_DUTIES = {1: 6, 2: 3, 3: 2, 4: 2}  # Weights, as are the next.
_DEPARTURE_WAVES = {13 * _HOUR: 7, 18 * _HOUR: 7, 22 * _HOUR: 3, 25 * _HOUR: 5}
_WAVE_REACH = 3 * _HOUR
_DUTY_LENGTH, _DUTY_REACH = 545, 220
_EXTRA_DUTY_LENGTH, _LAYOVER_REACH = 1260, 700  # An extra duty includes the layover before it.
_CREDIT_PERCENT, _CREDIT_REACH = 62, 35  # Of a duty's length.
_DUTY_CREDIT_CAP = 8 * _HOUR


def synthetic_pairings(count: int, random: PortableRandom) -> list[Pairing]:
    """Spread evenly over the days, as a timetable's are."""
    calendar = Calendar(RULES)
    days = [random.between(slot * RULES.days, (slot + 1) * RULES.days - 1) // count for slot in range(count)]
    trips = sorted(_trip(day, random) for day in days)
    return [
        Pairing(f"T{number:04}", calendar.moment(start), calendar.moment(end), credit)
        for number, (start, end, credit) in enumerate(trips, 1)
    ]


def _trip(day: int, random: PortableRandom) -> tuple[int, int, int]:
    """Start, end and credit of a trip that is home when the month's last flying day closes."""
    duties = min(random.weighted(_DUTIES), RULES.days - day)
    while True:
        start = day * _DAY + random.around(random.weighted(_DEPARTURE_WAVES), _WAVE_REACH) % _DAY
        lengths = [random.around(_DUTY_LENGTH, _DUTY_REACH) for _ in range(duties)]
        end = start + lengths[0]
        if duties > 1:
            end += random.around((duties - 1) * _EXTRA_DUTY_LENGTH, _LAYOVER_REACH)
        if (end - _OPENS) % _DAY <= _CLOSES - _OPENS and end <= (RULES.days - 1) * _DAY + _CLOSES:
            return start, end, sum(_credit(length, random) for length in lengths)


def _credit(duty_length: int, random: PortableRandom) -> int:
    return min(duty_length * random.around(_CREDIT_PERCENT, _CREDIT_REACH) // 100, _DUTY_CREDIT_CAP)
