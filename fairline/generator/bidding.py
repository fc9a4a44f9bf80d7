"""Made-up bids and seniority. Crew mostly want the same few things, so their bids clash."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from fairline.generator.portable_random import PortableRandom
from fairline_model.idle_bids import idle_bids
from fairline_model.instance import Instance
from fairline_model.records import Bid, Member, Wish

T = TypeVar("T")

_POINTS = {10: 2, 20: 2, 30: 2, 50: 3, 100: 3}  # Weights, as are the next.
_WEEKDAYS = {"sat sun": 12, "fri sat": 2, "sun": 2, "mon": 1, "tue": 1, "wed": 1, "thu": 1}
_DAYS_OFF = {1: 3, 2: 4, 3: 3, 4: 1}
_LENGTHS = {1: 4, 2: 1, 3: 2, 4: 3}
_EARLY = {"06:00": 1, "08:00": 3, "10:00": 1}
_LATE = {"18:00": 2, "21:00": 3, "23:00": 1}
_FRIDAY = 4
_CROWD = 12  # Members for each pairing that is in demand.


def with_seniority(month: Instance, random: PortableRandom) -> Instance:
    places = random.shuffled(range(1, len(month.crew) + 1))
    crew = [replace(member, seniority=place) for member, place in zip(month.crew, places, strict=True)]
    return replace(month, crew=crew)


def with_bids(month: Instance, random: PortableRandom) -> Instance:
    """Nobody bids twice for one thing, nor for what they plainly cannot have."""
    tastes = _Tastes(month, random)
    drawn = {replace(bid, points=0): bid for member in month.crew for bid in tastes.bids_of(member)}
    month = replace(month, bids=list(drawn.values()))
    idle = {each.position for each in idle_bids(month)}
    return replace(month, bids=[bid for position, bid in enumerate(month.bids) if position not in idle])


class _Tastes:
    """Each list is in order of popularity."""

    def __init__(self, month: Instance, random: PortableRandom) -> None:
        self._month, self._random = month, random
        calendar, days = month.calendar, range(month.rules.days)
        self._long_weekends = random.shuffled(day for day in days if calendar.date(day).weekday() == _FRIDAY)
        by_pay = sorted(month.pairings, key=lambda each: -each.credit / len(calendar.days_touched(each)))
        self._pairings = [pairing.id for pairing in by_pay[: 1 + len(month.crew) // _CROWD * 2]]
        stops = defaultdict(list)
        for pairing in month.pairings if month.legs else ():
            for period in month.duty_periods[pairing.id][:-1]:
                stops[period.legs[-1].destination].append(period.legs[-1].flight)
        self._airports = random.shuffled(sorted(filter(None, stops)))
        self._flights = [stops[airport][0] for airport in self._airports if stops[airport][0]]

    def bids_of(self, member: Member) -> Iterator[Bid]:
        weighted = self._random.weighted
        # The per cent of members who make the bid, whether they seek or avoid it, and how its value is drawn.
        habits: list[tuple[int, int, Wish, Callable[[], str]]] = [
            (70, 1, Wish.OFF, lambda: weighted(_WEEKDAYS)),
            (40, 1, Wish.PAIRING, lambda: self._favourite(self._pairings)),
            (45 * bool(self._airports), 1, Wish.LAYOVER, lambda: self._favourite(self._airports)),
            (15 * bool(self._flights), 1, Wish.FLIGHT, lambda: self._favourite(self._flights)),
            (40, 1, Wish.LENGTH, lambda: str(weighted(_LENGTHS))),
            (40, -1, Wish.STARTS_BEFORE, lambda: weighted(_EARLY)),
            (30, -1, Wish.ENDS_AFTER, lambda: weighted(_LATE)),
            (45 * bool(self._month.legs), -1, Wish.NIGHT, str),
        ]
        for _ in range(self._random.between(1, 2)):
            yield self._days_off(member)
        for share, sign, wish, value in habits:
            if self._random.between(1, 100) <= share:
                yield Bid(member.id, wish, sign * weighted(_POINTS), value())

    def _days_off(self, member: Member) -> Bid:
        """As often around a favourite weekend as on dates of the member's own."""
        random, last = self._random, self._month.rules.days - 1
        if self._long_weekends and random.between(0, 1):
            first = min(self._favourite(self._long_weekends) + random.between(0, 1), last)
        else:
            first = random.between(0, last)
        days = (first, min(first + random.weighted(_DAYS_OFF) - 1, last))
        start, end = map(self._month.calendar.date, days)
        return Bid(member.id, Wish.OFF, random.weighted(_POINTS), "", start, end)

    def _favourite(self, choices: Sequence[T]) -> T:
        return choices[min(self._random.between(0, len(choices) - 1) for _ in range(3))]
