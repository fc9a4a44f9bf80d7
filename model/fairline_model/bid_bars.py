"""The rule, activity or pin that keeps a member from a pairing or from time off."""

from collections.abc import Collection, Iterable

from fairline_model.bid_demand import Demand, meet
from fairline_model.line import Violation
from fairline_model.line_audit import audit_line
from fairline_model.reasons.holding import lasting_violations
from fairline_model.records import Member
from fairline_model.stopping import check_stop

_AUDITS_PER_MEMBER, _LEAST_AUDITS = 1, 150  # Of a group. They come after the time limit.
_ACTIVITIES = {
    "vacation": "your vacation",
    "day_off": "your granted day off",
    "duty": "your ground duty",
    "carry_in": "your carry-in",
    "absent": "your absence",
    "unavailable": "your unavailable time",
    "history": "your duty of last month",
}
_RULES = {
    "qualification": "a qualification that you lack",
    "away": "your being away all month",
    "overlap": "an overlap",
    "min_rest": "the rest",
    "max_consecutive_days": "the most days in a row (max_consecutive_days)",
    "min_days_off": "the least days off (min_days_off)",
    "min_days_off_together": "the days off together (min_days_off_together)",
    "min_credit": "the credit floor (min_credit)",
    "max_credit": "the credit ceiling (max_credit)",
    "limit": "a limit",
    "limit_least": "a limit's least",
    "weekly_rest": "the weekly rest",
    "recovery_rest": "the recovery rest",
    "double_days_free": "the two days free of duty",
}


class Bars:
    """Each answer is a noun phrase, or empty where nothing is known to be in the way."""

    def __init__(self, demand: Demand, frozen: Collection[str]) -> None:
        self._demand, self._frozen = demand, frozen
        self._instance = demand.instance
        self.closed = {  # The rows of which no seat was on offer.
            row
            for row, pairing in enumerate(demand.pairings)
            if len(demand.pin_holders[row]) >= demand.seats[row] or pairing.id in frozen
        }
        self._audits_left = _LEAST_AUDITS + _AUDITS_PER_MEMBER * len(demand.crew)
        self._known: dict[tuple[str, int], str] = {}

    def fixed(self, row: int) -> str:
        return "frozen" if self._demand.pairings[row].id in self._frozen else "pinned"

    def to_pairing(self, member: Member, row: int) -> str:
        """In every line of the member."""
        if row in self.closed:
            return "the freeze" if self.fixed(row) == "frozen" else "a pin to another member"
        if (member.id, row) not in self._known and self._audits_left > 0:
            self._audits_left -= 1
            flown = [self._demand.pairings[each] for each in sorted({*self._demand.pinned[member.id], row})]
            name = self._demand.pairings[row].id
            broken = lasting_violations(
                self._instance, member, flown, self._instance.activities_of(member.id)
            )
            self._known[member.id, row] = _named((each for each in broken if name in each.tasks), name)
        return self._known.get((member.id, row), "")

    def to_change(self, member: Member, rows: Iterable[int], name: str) -> str:
        """What a line of just these pairings would break, of which `name` is gained or lost."""
        if self._audits_left <= 0:
            return ""
        self._audits_left -= 1
        flown = [self._demand.pairings[row] for row in sorted(rows)]
        activities = self._instance.activities_of(member.id)
        return _named(audit_line(self._instance, member, flown, activities, with_bids=False)[1], name)

    def to_time_off(self, member: Member, period: range) -> str:
        demand = self._demand
        if demand.own_days[member.id].isdisjoint(period) and not demand.pinned[member.id]:
            return ""
        check_stop()
        for task in self._instance.activities_of(member.id):
            if task.is_work and meet(self._instance.calendar.days_touched(task), period):
                return _ACTIVITIES[task.kind]
        for row in sorted(demand.pinned[member.id]):
            if meet(demand.days[row], period):
                return f"your {self.fixed(row)} pairing {demand.pairings[row].id}"
        return ""


def _named(violations: Iterable[Violation], pairing: str) -> str:
    if (first := next(iter(violations), None)) is None:
        return ""
    rule = _RULES.get(first.rule, first.rule)
    if first.rule in ("overlap", "min_rest") and pairing in first.tasks:
        earlier, later = first.tasks
        other = later if earlier == pairing else earlier
        task = _ACTIVITIES.get(other, f"your pairing {other}")
        rule = (
            task if first.rule == "overlap" else f"the rest {'before' if other == later else 'after'} {task}"
        )
    return f"{rule} ({first.article})" if first.article else rule
