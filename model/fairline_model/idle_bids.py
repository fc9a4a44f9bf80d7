"""Bids that no roster can answer, as far as can be told without a search."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.line_audit import examine_line
from fairline_model.records import Activity, Bid, Member, Pairing, Wish
from fairline_model.timeline import Timeline
from fairline_model.wishes import Matches, bid_days, off_periods

# Rules that no further pairing can mend, each with what it says of the pairings that break it.
_BARS = {
    "rank": "has no seat for their rank",
    "qualification": "needs a qualification that they lack",
    "away": "falls while they are away",
    "overlap": "clashes with their activities",
    "min_rest": "clashes with their activities",
    "max_consecutive_days": "would make too many days of work in a row",
}
_NOUNS = {Wish.PAIRING: "pairing", Wish.FLIGHT: "flight", Wish.LAYOVER: "airport"}


class IdleBid(NamedTuple):
    """`position` is among the instance's bids. Those of one `kind` have like causes."""

    position: int
    kind: str
    cause: str


_Verdict = tuple[str, str] | None  # A kind, and why.


def idle_bids(instance: Instance) -> Iterator[IdleBid]:
    bases = {base: _Base(instance.at_base(base), base) for base in instance.bases}
    bidders = {member.id: _Bidder(bases[member.base], member) for member in instance.crew}
    for position, bid in enumerate(instance.bids):
        if verdict := bidders[bid.crew].verdict(bid):
            kind, why = verdict
            wish = f"{bid.wish} {bid.value!r}" if bid.value else bid.wish
            effect = "is met by every roster" if kind == "outside" else "can never earn anything"
            yield IdleBid(position, kind, f"the bid of {bid.crew} for {wish} {effect}: {why}")


class _Base:
    def __init__(self, instance: Instance, name: str) -> None:
        self.instance, self._name = instance, name
        self._bars: dict[tuple[object, ...], str] = {}

    @cached_property
    def pairings(self) -> list[Pairing]:
        return [pairing for pairing in self.instance.pairings if pairing.base == self._name]

    @cached_property
    def matches(self) -> Matches:
        return Matches(self.instance, self.pairings)

    @cached_property
    def days(self) -> list[range]:
        return list(map(self.instance.calendar.days_touched, self.pairings))

    @cached_property
    def days_in_play(self) -> set[int]:
        return set(range(self.instance.rules.days)).union(*self.days)

    @cached_property
    def _names_in_the_month(self) -> Mapping[Wish, set[str]]:
        legs = self.instance.legs
        return {
            Wish.PAIRING: {pairing.id for pairing in self.instance.pairings},
            Wish.FLIGHT: {leg.flight for leg in legs},
            Wish.LAYOVER: {airport for leg in legs for airport in (leg.origin, leg.destination)},
        }

    def why_unmatched(self, bid: Bid) -> _Verdict:
        if self.matches.of(replace(bid, start=None, end=None)):
            days = bid_days(self.instance, bid)
            if days.stop <= 0 or days.start >= self.instance.rules.days:
                return "dates", "its dates lie outside the month"
            return "dates", "no pairing that meets it starts on its dates"
        if bid.wish in _NOUNS and bid.value not in self._names_in_the_month[bid.wish]:
            return f"unknown {bid.wish}", f"this month has no such {_NOUNS[bid.wish]}"
        return "unmatched", "no pairing of their base meets it"

    def bar(self, member: Member, pairing: Pairing, activities: tuple[Activity, ...]) -> str:
        """What the audit has against the pairing beside those activities, whatever else is flown."""
        needs = pairing.id if activities else (pairing.requires, pairing.ranks)
        key = (member.rank, member.qualifications, needs, activities)
        if key not in self._bars:
            nameless = replace(member, id="")  # Spares the audit their bids and history.
            violations = examine_line(self.instance, nameless, [pairing], activities, ()).violations
            rules = _BARS if activities else ("rank", "qualification")
            self._bars[key] = next((_BARS[each.rule] for each in violations if each.rule in rules), "")
        return self._bars[key]


class _Bidder:
    def __init__(self, base: _Base, member: Member) -> None:
        self._base, self._instance, self._member = base, base.instance, member
        self._activities = tuple(base.instance.activities_of(member.id))

    def verdict(self, bid: Bid) -> _Verdict:
        if not bid.points:
            return "pointless", "it has 0 points"
        if bid.wish == Wish.OFF:
            return self._verdict_on_days_off(bid)
        if not (rows := self._base.matches.of(bid)):
            return self._base.why_unmatched(bid)
        if any(not (self._is_near(row) or self._bar(row)) for row in rows):  # These are quick to judge.
            return None
        bars = set()
        for row in rows:
            if not (bar := self._bar(row)):
                return None
            bars.add(bar)
        subject = "it" if bid.wish == Wish.PAIRING else "each pairing that meets it"
        return "barred", f"{subject} {' or '.join(sorted(bars))}"

    def _verdict_on_days_off(self, bid: Bid) -> _Verdict:
        if not (periods := off_periods(self._instance, bid)):
            if bid_days(self._instance, bid):
                return "dates", "none of its dates is such a weekday"
            return "dates", "its dates lie outside the month"
        worked = Timeline(self._instance, bid.crew, (), self._activities).own_days
        if not any(map(worked.isdisjoint, periods)):
            return "worked", "their own duty or carry-in works then"
        if all(map(self._base.days_in_play.isdisjoint, periods)):
            return "outside", "its dates lie outside the month"
        return None

    def _bar(self, row: int) -> str:
        """Only pairings on or beside the days of an activity are put to the audit with the activities."""
        pairing = self._base.pairings[row]
        bar = self._base.bar(self._member, pairing, self._activities if self._is_near(row) else ())
        return "" if bar and self._instance.is_pinned(pairing.id, self._member.id) else bar

    def _is_near(self, row: int) -> bool:
        return not self._near_days.isdisjoint(self._base.days[row])

    @cached_property
    def _near_days(self) -> set[int]:
        spans = [self._instance.calendar.days_touched(activity) for activity in self._activities]
        return {
            day for day in self._base.days_in_play for days in spans if days.start - 1 <= day <= days.stop
        }
