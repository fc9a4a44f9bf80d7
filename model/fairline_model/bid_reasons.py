"""Why a bid did not earn all it could. A reason claims only what is proven, and names no other member."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from enum import StrEnum
from functools import lru_cache
from itertools import chain

from fairline_model.audit import Audit
from fairline_model.awards import Award, BidOutcome, Reach
from fairline_model.bid_bars import Bars
from fairline_model.bid_demand import Demand, meet
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.reasons.phrases import counted, listed
from fairline_model.records import Bid, BidPolicy, CrewGroup, Wish
from fairline_model.stopping import Stopped, check_stop

_EXAMPLES = 3  # Pairings or periods that one reason looks into.
_NEAR_THE_LIMIT = 0.9  # Of the limit on inequity. A roster well below it was not held back by it.
_CLASH = "It clashes with your other wishes: your best line earns no more of it either."


class Cause(StrEnum):
    IMPOSSIBLE = "impossible"  # No legal line earns any of it.
    RULES = "rules"  # No legal line earns more of it.
    PINNED = "pinned"  # Nor does one here, as pins or the freeze settle it.
    OWN_WISHES = "own_wishes"
    OTHERS = "others"
    SENIORS = "seniors"
    NEEDED = "needed"  # The member flies what they asked to avoid.
    OPEN = "open"
    LEFT_OUT = "left_out"


_Why = tuple[Cause, str]


def bid_outcomes(
    instance: Instance,
    audit: Audit,
    awards: Sequence[Award],
    reaches: Mapping[str, Sequence[Reach]],
    *,
    frozen: Collection[str] = frozenset(),
    inequity_limits: Mapping[str, float] | None = None,
    left_out: Collection[CrewGroup] = frozenset(),
) -> tuple[BidOutcome, ...]:
    """`reaches` has, for the members whose search got that far, an entry for each of their bids.

    `frozen` holds the pairings before a freeze, and `left_out` the groups whose search did not seek bids.
    Under `stop_when`, the bids that it has not come to are left unexamined.
    """
    groups: dict[CrewGroup, list[Line]] = defaultdict(list)
    for line in audit.lines:
        groups[CrewGroup(line.base, line.rank)].append(line)
    awarded = {award.crew: award for award in awards}
    examined: dict[str, list[BidOutcome]] = defaultdict(list)
    with suppress(Stopped):
        for group, lines in groups.items():
            if not (bidders := [line for line in lines if line.earned]):
                continue
            demand = Demand(instance.at_base(group.base), lines)
            bars, limit = Bars(demand, frozen), (inequity_limits or {}).get(group.base)
            held = limit is not None and audit.bases[group.base].inequity >= _NEAR_THE_LIMIT * limit
            remark = f" Lines also had to stay even, within {limit:.0f} minutes of inequity." if held else ""
            for line in bidders:
                bidder = _Bidder(demand, bars, awarded[line.crew], group in left_out, remark)
                own = reaches.get(line.crew) or (None,) * len(line.earned)
                for outcome in map(bidder.outcome, instance.bids_of(line.crew), line.earned, own):
                    examined[line.crew].append(outcome)
    outcomes = {
        line.crew: chain(examined[line.crew], map(_unexamined, line.earned[len(examined[line.crew]) :]))
        for line in audit.lines
    }
    return tuple(next(outcomes[bid.crew]) for bid in instance.bids)


@lru_cache(maxsize=1024)
def _unexamined(earned: int) -> BidOutcome:
    reason = "The search ended before this bid was looked into."
    return BidOutcome(earned=earned, kind="unexamined", reason=reason)


class _Bidder:
    def __init__(self, demand: Demand, bars: Bars, award: Award, left_out: bool, remark: str) -> None:
        self._demand, self._bars, self._award = demand, bars, award
        self._left_out, self._member = left_out, demand.instance.members[award.crew]
        self._flown, self._worked = demand.flown[award.crew], demand.worked[award.crew]
        self._best = demand.rows(award.best_line)
        self._best_worked = demand.days_worked(award.crew, self._best)
        self._by_seniority = demand.instance.rules.bid_policy == BidPolicy.SENIORITY
        self._proven = self._by_seniority and award.proven
        self._remark = remark
        if self._proven:
            self._remark += " No roster gives you more points while your seniors keep theirs."

    def outcome(self, bid: Bid, earned: int, reach: Reach | None) -> BidOutcome:
        check_stop()
        kind, reason = self._why(bid, earned, reach) or ("", "")
        return BidOutcome(earned=earned, kind=str(kind), reason=reason)

    def _why(self, bid: Bid, earned: int, reach: Reach | None) -> _Why | None:
        demand, is_off = self._demand, bid.wish == Wish.OFF
        if is_off:
            periods = demand.periods(bid)
            offered, in_best = len(periods), sum(map(self._best_worked.isdisjoint, periods))
        else:
            matches = demand.matches.of(bid)
            offered, in_best = sum(matches.values()), sum(matches[row] for row in matches.keys() & self._best)
        if bid.points > 0 and not offered and not earned:
            return Cause.IMPOSSIBLE, f"No {'day' if is_off else 'pairing of your base and rank'} meets it."
        if earned >= max(bid.points * offered, 0):
            return None
        if reach and earned >= reach.ceiling:
            return self._out_of_reach(bid, earned)
        within_reach = reach is not None and reach.found > earned
        if not within_reach and self._is_barred(bid):
            return self._out_of_reach(bid, earned)
        if self._left_out:
            return Cause.LEFT_OUT, "The search that made this roster left bids out."
        if within_reach and self._award.exact and bid.points * in_best <= earned:
            return Cause.OWN_WISHES, _CLASH
        if is_off:
            kind, reason = self._worked_then(bid) if bid.points > 0 else self._idle_then(bid)
        else:
            kind, reason = self._taken(bid) if bid.points > 0 else self._flown_anyway(bid)
        return kind, reason + self._remark

    def _missed_periods(self, bid: Bid) -> list[range]:
        return [
            days for days in self._demand.periods(bid) if self._worked.isdisjoint(days) == (bid.points < 0)
        ]

    def _missed_rows(self, bid: Bid) -> list[int]:
        """The pairings that are wanted and not flown, or flown and not wanted."""
        rows = self._demand.matches.of(bid).keys()
        return sorted(rows - self._flown if bid.points > 0 else rows & self._flown)

    def _is_barred(self, bid: Bid) -> bool:
        """Whether all that was missed is plainly out of reach."""
        bars, member = self._bars, self._member
        if bid.wish == Wish.OFF:
            return bid.points > 0 and all(
                bars.to_time_off(member, each) for each in self._missed_periods(bid)
            )
        if bid.points < 0:
            return self._demand.pinned[member.id].issuperset(self._missed_rows(bid))
        rows = self._demand.matches.of(bid).keys() - self._flown - bars.closed
        return len(rows) <= _EXAMPLES and all(bars.to_pairing(member, row) for row in sorted(rows))

    def _out_of_reach(self, bid: Bid, earned: int) -> _Why:
        bars, member = self._bars, self._member
        if bid.points < 0:
            kind, opening = Cause.RULES, "No legal line of yours loses less by it."
        elif earned:
            kind, opening = Cause.RULES, "No legal line of yours earns more of it."
        else:
            kind, opening = Cause.IMPOSSIBLE, "No legal line of yours earns it."
        if bid.wish == Wish.OFF:
            periods = self._missed_periods(bid)
            barred = [
                f"Time off {self._dates(days)} is ruled out by {bar}."
                for days in periods
                if bid.points > 0 and (bar := bars.to_time_off(member, days))
            ]
            return kind, " ".join([opening, *(barred[:_EXAMPLES] or self._change_in(bid, periods[0]))])
        rows = self._missed_rows(bid)
        if bid.points < 0:
            pins = self._demand.pinned[member.id]
            barred = [f"{self._name(row)} is {bars.fixed(row)} in your line." for row in rows if row in pins]
            rows = [row for row in rows if row not in pins]
            kind = kind if rows else Cause.PINNED
        else:
            barred = [
                f"{self._name(row)} is ruled out by {bar}."
                for row in rows[:_EXAMPLES]
                if (bar := bars.to_pairing(member, row))
            ]
            kind = Cause.PINNED if bars.closed.issuperset(rows) else kind
        return kind, " ".join([opening, *(barred[:_EXAMPLES] or self._change(rows[:1]))])

    def _change_in(self, bid: Bid, period: range) -> list[str]:
        if bid.points > 0:
            return self._change(sorted(row for row in self._flown if meet(self._demand.days[row], period)))
        rows = [row for row, days in enumerate(self._demand.days) if meet(days, period)]
        return self._change(rows[:1]) if rows else [f"There is nothing for you to fly {self._dates(period)}."]

    def _change(self, rows: Sequence[int]) -> list[str]:
        """What stops the plainest way to more: to add these pairings, or to drop them."""
        bar = rows and self._bars.to_change(self._member, self._flown ^ set(rows), self._name(rows[0]))
        if not bar:
            return []
        way = "Without" if rows[0] in self._flown else "With"
        return [f"{way} {self._names(rows)}, your line would conflict with {bar}."]

    def _taken(self, bid: Bid) -> _Why:
        demand, rows = self._demand, self._missed_rows(bid)
        asked, seats = demand.contest(bid)
        figures = f"{counted(asked, 'member')} asked for it, and it has {counted(seats, 'seat')}."
        if left_open := [row for row in rows if row in demand.open]:
            added = self._change(left_open[:1])
            return Cause.OPEN, " ".join([f"A seat stayed open on {self._names(left_open)}.", *added, figures])
        if self._by_seniority and self._are_senior([crew for row in rows for crew in demand.holders[row]]):
            return Cause.SENIORS, f"What you missed is held by members senior to you. {figures}"
        return Cause.OTHERS, f"What you missed went to others. {figures}"

    def _flown_anyway(self, bid: Bid) -> _Why:
        asked, seats = self._demand.contest(bid)
        return Cause.NEEDED, (
            f"Somebody had to fly {self._names(self._missed_rows(bid))}. "
            f"{counted(asked, 'member')} asked to avoid it, and it has {counted(seats, 'seat')} to cover."
        )

    def _worked_then(self, bid: Bid) -> _Why:
        """It tells of one period that nothing ruled out, and if it can, of one that the best line has off."""
        demand = self._demand
        periods = [
            days for days in self._missed_periods(bid) if not self._bars.to_time_off(self._member, days)
        ]
        period = min(
            periods or self._missed_periods(bid), key=lambda days: not self._best_worked.isdisjoint(days)
        )
        asked, most, free = demand.time_off(period)
        days = self._dates(period) if len(period) == 1 else f"on at least one day {self._dates(period)}"
        whole = "that day" if len(period) == 1 else "all those days"
        figures = (
            f"{counted(asked, 'member')} asked for time off {days}. With every seat covered, "
            f"at most {most:,} of {len(demand.crew):,} could have {whole} off, and {len(free):,} did."
        )
        rows = sorted(row for row in self._flown if meet(demand.days[row], period))
        if rows and self._by_seniority and (self._proven or not free or self._are_senior(free)):
            day = demand.instance.calendar.date(min(self._worked.intersection(period))).day
            return Cause.NEEDED, f"You were needed to cover the {_ordinal(day)}. {figures}"
        kind = Cause.OTHERS if free else Cause.NEEDED
        return kind, f"You fly {self._names(rows) or 'a pinned pairing'} then. {figures}"

    def _idle_then(self, bid: Bid) -> _Why:
        demand, periods = self._demand, self._missed_periods(bid)
        period = periods[0]
        if left_open := [
            row for row in sorted(demand.open) if any(meet(demand.days[row], days) for days in periods)
        ]:
            return Cause.OPEN, f"A seat stayed open on {self._names(left_open)}."
        working = len(demand.crew) - len(demand.time_off(period).free)
        return Cause.OTHERS, (
            f"Any flying on the days that you have off went to others. "
            f"{working:,} of {len(demand.crew):,} members work {self._dates(period)}."
        )

    def _are_senior(self, crew: Sequence[str]) -> bool:
        members, own = self._demand.instance.members, self._member.seniority
        places = (members[each].seniority for each in crew)
        return bool(crew) and own is not None and all(place is not None and place < own for place in places)

    def _name(self, row: int) -> str:
        return self._demand.pairings[row].id

    def _names(self, rows: Sequence[int]) -> str:
        return listed([self._name(row) for row in rows]) if rows else ""

    def _dates(self, period: range) -> str:
        first, last = map(self._demand.instance.calendar.date, (period[0], period[-1]))
        return f"on {first}" if first == last else f"from {first} to {last}"


def _ordinal(day: int) -> str:
    return f"{day}{'th' if 11 <= day <= 13 else {1: 'st', 2: 'nd', 3: 'rd'}.get(day % 10, 'th')}"
