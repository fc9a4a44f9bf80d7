"""What a bid earns. Ask each function with the instance as it is at the bidder's base."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache

from fairline_model.calendar import DAY, HOUR
from fairline_model.instance import Instance
from fairline_model.measures import pairing_amount
from fairline_model.records import Bid, Pairing, Wish
from fairline_model.stopping import check_stop, watched
from fairline_model.tasks import task_of
from fairline_model.timeline import Timeline
from fairline_model.wish_values import parse_clock, parse_weekdays

_EVENING_ENDS = 4 * HOUR  # An earlier end belongs to the evening before.
_NAMING = (Wish.PAIRING, Wish.FLIGHT, Wish.LAYOVER)
_MOST_REMEMBERED = 1_000_000  # Matches. Otherwise their memory grows as bids times pairings.


def bid_days(instance: Instance, bid: Bid) -> range:
    """From its start to its end, either of which is by default the horizon's."""
    first = (bid.start - instance.rules.start).days if bid.start else 0
    return range(first, (bid.end - instance.rules.start).days + 1 if bid.end else instance.rules.days)


def off_periods(instance: Instance, bid: Bid) -> list[range]:
    """The runs of days, each of which earns an `off` bid its points if none of its days is worked."""
    days = bid_days(instance, bid)
    if not bid.value:
        return [days] if days else []
    return list(_runs_of_weekdays(days, parse_weekdays(bid.value), instance.rules.start.weekday()))


@lru_cache(maxsize=1024)
def _runs_of_weekdays(days: range, weekdays: frozenset[int], first_weekday: int) -> Sequence[range]:
    periods: list[range] = []
    for day in days:
        if (first_weekday + day) % 7 in weekdays:
            goes_on = periods and periods[-1].stop == day
            periods.append(range(periods.pop().start if goes_on else day, day + 1))
    return periods


def _names(instance: Instance, wish: Wish, pairing: Pairing) -> list[str]:
    """The values of that wish which the pairing meets, each as often as it does."""
    if wish == Wish.PAIRING:
        return [pairing.id]
    periods = instance.duty_periods[pairing.id]
    if wish == Wish.FLIGHT:
        return [leg.flight for period in periods for leg in period.legs if not leg.deadhead]
    return [period.legs[-1].destination for period in periods[:-1]]


def _minute_of_evening(minute: int) -> int:
    return minute + DAY * (minute < _EVENING_ENDS)


def _feature(instance: Instance, wish: Wish, pairing: Pairing) -> int:
    """All that a wish for a length, a time of day or nights asks of the pairing."""
    if wish == Wish.LENGTH:
        return len(task_of(instance, pairing).days)
    if wish == Wish.NIGHT:
        return int(pairing_amount(instance, pairing, "nights"))
    clock = instance.calendar.local(pairing.start if wish == Wish.STARTS_BEFORE else pairing.end)
    minute = clock.hour * HOUR + clock.minute
    return minute if wish == Wish.STARTS_BEFORE else _minute_of_evening(minute)


def _meeting(wish: Wish, value: str, features: Sequence[int]) -> dict[int, int]:
    if wish == Wish.NIGHT:
        return {row: nights for row, nights in enumerate(features) if nights}
    if wish == Wish.LENGTH:
        wanted = range(int(value), int(value) + 1)
    elif wish == Wish.STARTS_BEFORE:
        wanted = range(parse_clock(value))
    else:
        wanted = range(_minute_of_evening(parse_clock(value)) + 1, 2 * DAY)
    return {row: 1 for row, feature in enumerate(features) if feature in wanted}


class Matches:
    """How often each of some pairings meets a wish. It remembers, as many members wish for the same."""

    def __init__(self, instance: Instance, pairings: Sequence[Pairing]) -> None:
        self._instance, self._pairings = instance, pairings
        self._named: dict[Wish, dict[str, dict[int, int]]] = {}
        self._features: dict[Wish, list[int]] = {}
        self._first_days: list[int] = []
        self._found: dict[tuple[object, ...], Mapping[int, int]] = {}
        self._remembered = 0

    def of(self, bid: Bid) -> Mapping[int, int]:
        """By position, for the pairings that meet it at all. The bid is not for days `off`."""
        key = (bid.wish, bid.value, bid.start, bid.end)
        if (found := self._found.get(key)) is None:
            check_stop()
            found = self._on_any_date(bid)
            if found and (bid.start or bid.end):
                found = self._on_its_dates(bid, found)
            if self._remembered > _MOST_REMEMBERED:
                self._found, self._remembered = {}, 0
            self._found[key] = found
            self._remembered += len(found)
        return found

    def _on_its_dates(self, bid: Bid, found: Mapping[int, int]) -> Mapping[int, int]:
        if not self._first_days:
            self._first_days = [task_of(self._instance, each).days.start for each in self._pairings]
        origin, days = self._instance.rules.start, self._first_days
        first, last = ((bid.start or date.min) - origin).days, ((bid.end or date.max) - origin).days
        return {row: times for row, times in found.items() if first <= days[row] <= last}

    def _on_any_date(self, bid: Bid) -> Mapping[int, int]:
        instance, wish = self._instance, bid.wish
        if wish not in _NAMING:
            if wish not in self._features:
                self._features[wish] = [_feature(instance, wish, each) for each in self._pairings]
            return _meeting(wish, bid.value, self._features[wish])
        if wish not in self._named:
            named: dict[str, dict[int, int]] = defaultdict(dict)
            for row, pairing in enumerate(self._pairings):
                for name in _names(instance, wish, pairing):
                    named[name][row] = named[name].get(row, 0) + 1
            self._named[wish] = named
        return self._named[wish].get(bid.value, {})


def earnings(timeline: Timeline, bids: Sequence[Bid]) -> list[int]:
    """The points that a line earns for each bid."""
    instance, matches = timeline.instance, Matches(timeline.instance, timeline.pairings)

    def times(bid: Bid) -> int:
        if bid.wish == Wish.OFF:
            return sum(map(timeline.worked_days.isdisjoint, off_periods(instance, bid)))
        return sum(matches.of(bid).values())

    return [bid.points * times(bid) for bid in watched(bids)]
