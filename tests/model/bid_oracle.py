"""The contract's wishes, counted on the oracle's minutes. It shares only the records with the audit."""

from datetime import timedelta
from itertools import groupby
from random import Random

from tests.model.oracle import DAY, HOUR, Oracle
from tests.planted import PlantedMonth
from tests.planted_real import real_month
from tests.planted_regulated import RegulatedMonth
from tests.strategies import with_bids


def bid_month(seed, pairings=6):
    """Every other one is regulated, and every third has ranks, absences or a second base."""
    random, kind = Random(seed), RegulatedMonth if seed % 2 else PlantedMonth
    month = kind(random, True).build(pairings, 3) if seed % 3 else real_month(kind, random, pairings, 3, True)
    return with_bids(month, random)


class Clock(Oracle):
    """The oracle's reading of times, without its checks."""

    def mark_minutes(self):
        pass

    check_spacing = mark_minutes

    def check_days_and_credit(self):
        self.away, self.pairings = True, []

    def date(self, day):
        return self.rules.start + timedelta(int(day))


def days_worked(month, crew, pairings):
    clock = Clock(month, month.members[crew], pairings, month.activities_of(crew))
    return set(map(clock.date, clock.worked))


def times_met(month, bid, pairings):
    clock = Clock(month, month.members[bid.crew], (), ())
    if bid.wish == "off":
        first, last = bid.start or clock.date(0), bid.end or clock.date(month.rules.days - 1)
        dates = (first + timedelta(day) for day in range((last - first).days + 1))
        runs = groupby(dates, lambda day: not bid.value or f"{day:%a}".lower() in bid.value.split())
        worked = days_worked(month, bid.crew, pairings)
        return sum(worked.isdisjoint(days) for wanted, days in runs if wanted)
    starts = ((each, clock.date(clock.day[clock.minute(each.start)])) for each in pairings)
    return sum(
        _of_pairing(clock, bid, each) for each, day in starts if (bid.start or day) <= day <= (bid.end or day)
    )


def _of_pairing(clock, bid, pairing):
    span = clock.span(pairing)
    legs = sorted((leg for leg in clock.month.legs if leg.pairing == pairing.id), key=clock.span)
    match bid.wish:
        case "pairing":
            return pairing.id == bid.value
        case "flight":
            return sum(leg.flight == bid.value and not leg.deadhead for leg in legs)
        case "length":
            return len(clock.days([pairing])) == int(bid.value)
        case "layover":
            ends = [release for _, release, _ in clock.periods(pairing)[:-1]]
            landed = ([leg for leg in legs if clock.minute(leg.end) <= end][-1] for end in ends)
            return sum(leg.destination == bid.value for leg in landed)
        case "night":
            hours = (clock.clock[report:release] // HOUR for report, release, _ in clock.periods(pairing))
            return sum(bool(((each >= 2) & (each < 5)).any()) for each in hours)
    wanted = int(bid.value[:2]) * HOUR + int(bid.value[3:])
    if bid.wish == "starts_before":
        return bool(clock.clock[span.start] < wanted)
    return bool((clock.clock[span.stop] - 4 * HOUR) % DAY > (wanted - 4 * HOUR) % DAY)
