"""Faults of the balanced measures and the ledger. A ledger may name members who have left."""

from collections.abc import Iterator, Sequence

from fairline_model.records import Balance, LedgerEntry, Pairing
from fairline_model.stopping import watched
from fairline_model.validation.faults import MAX_LIMIT, MAX_MINUTES, Fault, is_number
from fairline_model.validation.limits import known_measures, measure_problem


def balance_faults(rows: Sequence[Balance], pairings: Sequence[Pairing], lacks_legs: bool) -> Iterator[Fault]:
    measures, seen = known_measures(pairings if rows else ()), set()
    for index, row in enumerate(rows):
        if row.measure in ("credit", "days_off"):
            cause = f"{row.measure} is always balanced: credit weighs 1, and a day off day_off_weight"
        elif row.measure in seen:
            cause = f"the weight of {row.measure!r} is repeated"
        else:
            cause = measure_problem(row.measure, measures, lacks_legs)
        if cause:
            yield Fault("balance", index, "measure", cause)
        if not is_number(row.weight, 0, MAX_MINUTES):
            cause = f"weight must be a number from 0 to {MAX_MINUTES}, not {row.weight!r}"
            yield Fault("balance", index, "weight", cause)
        seen.add(row.measure)


def ledger_faults(ledger: Sequence[LedgerEntry]) -> Iterator[Fault]:
    seen = set()
    for index, entry in enumerate(watched(ledger)):
        if not entry.measure:
            yield Fault("ledger", index, "measure", "the measure is empty")
        elif (entry.crew, entry.measure) in seen:
            yield Fault("ledger", index, "measure", f"the {entry.measure!r} of {entry.crew!r} is repeated")
        if not is_number(entry.ahead, -MAX_LIMIT, MAX_LIMIT):
            cause = f"ahead must be a number from {-MAX_LIMIT} to {MAX_LIMIT}, not {entry.ahead!r}"
            yield Fault("ledger", index, "ahead", cause)
        seen.add((entry.crew, entry.measure))
