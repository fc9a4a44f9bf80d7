"""The report's part on bids."""

import base64
import json
import math
import zlib
from typing import Any, NamedTuple

from fairline.report import charts
from fairline.report.awards import bid_facts
from fairline.report.demand import Demand, days_in_demand, trips_in_demand
from fairline.report.phrases import WEEKDAYS
from fairline.report.wishes import bids_by_member
from fairline_model.audit import Audit
from fairline_model.awards import Award, Bidding
from fairline_model.calendar import DAY, HOUR
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import Member


class Bidder(NamedTuple):
    member: Member
    line: Line
    award: Award


class BidsPart(NamedTuple):
    """`bidders` has the least satisfied first. `packed` is for the page's script."""

    facts: dict[str, Any]
    bidders: list[Bidder]
    satisfaction: charts.Histogram | None
    by_seniority: charts.Scatter | None
    days: list[Demand]
    trips: list[Demand]
    packed: str


def bids_part(instance: Instance, audit: Audit, bidding: Bidding) -> BidsPart:
    everyone = map(Bidder, instance.crew, audit.lines, bidding.awards)
    bidders = sorted(
        (each for each in everyone if instance.bids_of(each.member.id)),
        key=lambda each: math.inf if each.award.satisfaction is None else each.award.satisfaction,
    )
    shares = [(each.member, share) for each in bidders if (share := each.award.satisfaction) is not None]
    senior = [(member.id, member.seniority, share) for member, share in shares if member.seniority]
    return BidsPart(
        facts=bid_facts(instance, bidding),
        bidders=bidders,
        satisfaction=charts.percentages([share for _, share in shares]) if shares else None,
        by_seniority=charts.scatter(senior) if senior else None,
        days=days_in_demand(instance, audit),
        trips=trips_in_demand(instance, bidding),
        packed=_packed(instance, bidding, bidders),
    )


def _packed(instance: Instance, bidding: Bidding, bidders: list[Bidder]) -> str:
    """Compressed, and drawn for one member at a time: a table of a large month's bids would not open."""
    bids = bids_by_member(instance, bidding)
    spans, first, stop = {}, 0, instance.rules.days
    for pairing in instance.pairings:
        calendar = instance.at_base(pairing.base).calendar
        start, end = (
            calendar.day(moment) + (clock.hour * HOUR + clock.minute) / DAY
            for moment in (pairing.start, pairing.end)
            for clock in [calendar.local(moment)]
        )
        spans[pairing.id] = round(start, 2), round(end, 2)
        first, stop = min(first, math.floor(start)), max(stop, math.ceil(end))
    dates = map(instance.calendar.date, range(first, stop))
    data = {
        "first": first,
        "days": [(WEEKDAYS[date.weekday()], date.day) for date in dates],
        "members": [
            {
                "line": [(name, *spans[name]) for name in line.pairings],
                "best": None
                if award.best_points is None
                else [(name, *spans[name]) for name in award.best_line],
                "bids": bids[member.id],
            }
            for member, line, award in bidders
        ],
    }
    return base64.b64encode(zlib.compress(json.dumps(data, separators=(",", ":")).encode())).decode()
