"""The days off and the trips that most members asked for."""

from collections import Counter, defaultdict
from typing import NamedTuple

from fairline.report import phrases
from fairline.report.wishes import wish_text
from fairline_model.audit import Audit
from fairline_model.awards import Bidding
from fairline_model.instance import Instance
from fairline_model.records import Activity, Bid, Pairing, Wish
from fairline_model.wishes import off_periods

_MOST_TRIPS = 25


class Demand(NamedTuple):
    """So many members `asked`, and so many of them `got` it. Only a pairing has `seats`."""

    asked: int
    got: int
    what: str
    base: str = ""
    seats: int | None = None


def days_in_demand(instance: Instance, audit: Audit) -> list[Demand]:
    """For each day of the horizon, or none if nobody asked for any. To get a day is not to work on it."""
    asked: Counter[int] = Counter()
    got: Counter[int] = Counter()
    for line in audit.lines:
        local = instance.at_base(line.base)
        bids = (bid for bid in instance.bids_of(line.crew) if bid.wish == Wish.OFF and bid.points > 0)
        if wanted := {day for bid in bids for period in off_periods(local, bid) for day in period}:
            work = [own for own in instance.activities_of(line.crew) if own.is_work]
            tasks: list[Pairing | Activity] = [
                *work,
                *map(instance.pairings_by_id.__getitem__, line.pairings),
            ]
            asked.update(wanted)
            got.update(wanted.difference(*map(local.calendar.days_touched, tasks)))
    days = range(instance.rules.days)
    demands = [Demand(asked[day], got[day], phrases.day(instance.calendar.date(day))) for day in days]
    return demands if any(demand.asked for demand in demands) else []


def trips_in_demand(instance: Instance, bidding: Bidding) -> list[Demand]:
    """The pairings, flights and layovers that were asked for by name, each at its base and for any date."""
    asked: dict[tuple[str, Wish, str], set[str]] = defaultdict(set)
    got: dict[tuple[str, Wish, str], set[str]] = defaultdict(set)
    for bid, outcome in zip(instance.bids, bidding.outcomes, strict=True):
        if bid.points > 0 and bid.wish in (Wish.PAIRING, Wish.FLIGHT, Wish.LAYOVER):
            key = instance.members[bid.crew].base, bid.wish, bid.value
            asked[key].add(bid.crew)
            if outcome.earned:
                got[key].add(bid.crew)
    seats = {(each.base, Wish.PAIRING, each.id): each.crew_needed for each in instance.pairings}
    most = sorted(asked, key=lambda key: (-len(asked[key]), len(got[key]), key))[:_MOST_TRIPS]
    return [
        Demand(len(asked[key]), len(got[key]), wish_text(Bid("", key[1], 1, key[2])), key[0], seats.get(key))
        for key in most
    ]
