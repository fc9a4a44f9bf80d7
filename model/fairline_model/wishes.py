"""What a bid earns. Ask each function with the instance as it is at the bidder's base."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from fairline_model.calendar import DAY, HOUR
from fairline_model.instance import Instance
from fairline_model.measures import pairing_amount
from fairline_model.records import Bid, Pairing, Wish
from fairline_model.timeline import Timeline
from fairline_model.wish_values import parse_clock, parse_weekdays

_EVENING_ENDS = 4 * HOUR  # An earlier end belongs to the evening before.


def bid_days(instance: Instance, bid: Bid) -> range:
    """From its start to its end, either of which is by default the horizon's."""
    first = (bid.start - instance.rules.start).days if bid.start else 0
    return range(first, (bid.end - instance.rules.start).days + 1 if bid.end else instance.rules.days)


def off_periods(instance: Instance, bid: Bid) -> list[range]:
    """The runs of days, each of which earns an `off` bid its points if none of its days is worked."""
    days = bid_days(instance, bid)
    if not bid.value:
        return [days] if days else []
    weekdays, first_weekday = parse_weekdays(bid.value), instance.rules.start.weekday()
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


def _times(instance: Instance, wish: Wish, value: str, pairing: Pairing) -> int:
    calendar = instance.calendar
    if wish == Wish.LENGTH:
        return len(calendar.days_touched(pairing)) == int(value)
    if wish == Wish.NIGHT:
        return int(pairing_amount(instance, pairing, "nights"))
    clock = calendar.local(pairing.start if wish == Wish.STARTS_BEFORE else pairing.end)
    minute, wanted = clock.hour * HOUR + clock.minute, parse_clock(value)
    if wish == Wish.STARTS_BEFORE:
        return minute < wanted
    return _minute_of_evening(minute) > _minute_of_evening(wanted)


class Matches:
    """How often each of some pairings meets a wish. It remembers, as many members wish for the same."""

    def __init__(self, instance: Instance, pairings: Sequence[Pairing]) -> None:
        self._instance, self._pairings = instance, pairings
        self._named: dict[Wish, dict[str, Counter[int]]] = {}
        self._found: dict[tuple[object, ...], Mapping[int, int]] = {}

    def of(self, bid: Bid) -> Mapping[int, int]:
        """By position, for the pairings that meet it at all. The bid is not for days `off`."""
        key = (bid.wish, bid.value, bid.start, bid.end)
        if key not in self._found:
            self._found[key] = {row: times for row, times in self._on_any_date(bid) if self._dated(bid, row)}
        return self._found[key]

    def _dated(self, bid: Bid, row: int) -> bool:
        if not (bid.start or bid.end):
            return True
        when = self._instance.calendar.local(self._pairings[row].start).date()
        return (bid.start or when) <= when <= (bid.end or when)

    def _on_any_date(self, bid: Bid) -> Iterator[tuple[int, int]]:
        if bid.wish not in (Wish.PAIRING, Wish.FLIGHT, Wish.LAYOVER):
            counts = (_times(self._instance, bid.wish, bid.value, each) for each in self._pairings)
            return ((row, int(times)) for row, times in enumerate(counts) if times)
        if bid.wish not in self._named:
            named = self._named[bid.wish] = defaultdict(Counter)
            for row, pairing in enumerate(self._pairings):
                for name in _names(self._instance, bid.wish, pairing):
                    named[name][row] += 1
        return iter(self._named[bid.wish].get(bid.value, Counter()).items())


def earnings(timeline: Timeline, bids: Sequence[Bid]) -> list[int]:
    """The points that a line earns for each bid."""
    instance, matches = timeline.instance, Matches(timeline.instance, timeline.pairings)

    def times(bid: Bid) -> int:
        if bid.wish == Wish.OFF:
            return sum(
                not any(day in days for day in timeline.worked_days) for days in off_periods(instance, bid)
            )
        return sum(matches.of(bid).values())

    return [bid.points * times(bid) for bid in bids]
