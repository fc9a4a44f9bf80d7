"""Everything that makes records unfit to be an instance, found in one pass."""

from collections import defaultdict
from collections.abc import Sequence

from fairline_model.records import (
    Activity,
    Balance,
    BaseRules,
    Bid,
    BidPolicy,
    LedgerEntry,
    Leg,
    Limit,
    Member,
    Pairing,
    PastDuty,
    Pin,
    Rules,
)
from fairline_model.validation.balance import balance_faults, ledger_faults
from fairline_model.validation.bases import LocalRules, base_rule_faults, legless_faults
from fairline_model.validation.bids import MAX_SENIORITY, bid_faults, long_pairing_faults, seniority_faults
from fairline_model.validation.crew import crew_faults, history_faults, pin_faults
from fairline_model.validation.faults import MAX_CREW_NEEDED, MAX_MINUTES, MAX_SPAN_DAYS, YEARS, Fault
from fairline_model.validation.legs import leg_faults
from fairline_model.validation.limits import limit_faults
from fairline_model.validation.ranks import rank_faults
from fairline_model.validation.rules import rule_faults
from fairline_model.validation.tasks import activity_faults, pairing_faults, span_faults

__all__ = [
    "MAX_CREW_NEEDED",
    "MAX_MINUTES",
    "MAX_SENIORITY",
    "MAX_SPAN_DAYS",
    "YEARS",
    "Fault",
    "find_faults",
    "rule_faults",
]


def find_faults(
    rules: Rules,
    pairings: Sequence[Pairing],
    crew: Sequence[Member],
    activities: Sequence[Activity],
    pins: Sequence[Pin],
    legs: Sequence[Leg] = (),
    history: Sequence[PastDuty] = (),
    limits: Sequence[Limit] = (),
    base_rules: Sequence[BaseRules] = (),
    balance: Sequence[Balance] = (),
    ledger: Sequence[LedgerEntry] = (),
    bids: Sequence[Bid] = (),
) -> list[Fault]:
    faults, lacks_legs = list(rule_faults(rules)), bool(pairings) and not legs
    if lacks_legs:
        faults += legless_faults(rules, "rules", None)
    bases = {pairing.base for pairing in pairings} | {member.base for member in crew}
    faults += base_rule_faults(rules, base_rules, bases, lacks_legs)

    month = LocalRules(rules)
    own_rules = {row.base: LocalRules(row.over(rules)) for row in reversed(base_rules)}
    of_base = defaultdict(lambda: month, own_rules)
    clocks = {base: of_base[base].clock for base in bases}
    of_member = {member.id: clocks[member.base] for member in crew}
    of_pairing = {pairing.id: clocks[pairing.base] for pairing in pairings}
    faults += pairing_faults(pairings, clocks)
    faults += crew_faults(crew)
    faults += rank_faults(pairings, crew)
    faults += activity_faults(activities, of_member, month.clock)
    faults += pin_faults(pins, pairings, crew)

    untimed = {(fault.table, fault.index) for fault in faults if fault.field in ("start", "end", "kind")}
    timed = {index: task for index, task in enumerate(pairings) if ("pairings", index) not in untimed}
    flying: dict[LocalRules, dict[int, Pairing]] = defaultdict(dict)
    for index, pairing in timed.items():
        flying[of_base[pairing.base]][index] = pairing
    own: dict[LocalRules, dict[int, Activity]] = defaultdict(dict)
    homes = {member.id: of_base[member.base] for member in crew}
    for index, activity in enumerate(activities):
        if ("activities", index) not in untimed:
            own[homes.get(activity.crew, month)][index] = activity
    for local in (month, *own_rules.values()):
        if local.dated:
            faults += span_faults(local.rules, flying[local], own[local], local.clock.calendar)

    by_id = {task.id: timed.get(index) for index, task in enumerate(pairings)}
    faults += leg_faults(legs, by_id, of_pairing, month.clock)
    faults += history_faults(history, of_member, month.clock)
    faults += limit_faults(limits, pairings, crew, lacks_legs)
    faults += balance_faults(balance, pairings, lacks_legs)
    faults += ledger_faults(ledger)
    by_seniority = {base for base in bases if of_base[base].rules.bid_policy == BidPolicy.SENIORITY}
    faults += seniority_faults(crew, pairings, by_seniority)
    if bids:
        faults += bid_faults(bids, of_member, rules if month.dated else None, lacks_legs)
        faults += long_pairing_faults(pairings, legs)
    return faults
