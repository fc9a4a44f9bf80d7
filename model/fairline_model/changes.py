"""How a roster differs from the one that was published."""

from collections import defaultdict
from enum import StrEnum
from itertools import zip_longest
from typing import NamedTuple

from fairline_model.roster import Roster


class ChangeKind(StrEnum):
    MOVED = "moved"  # From one member to another.
    ADDED = "added"  # Nobody had this seat.
    OPENED = "opened"  # Nobody has it now.
    CANCELLED = "cancelled"  # The seat is no longer in the month.


class Change(NamedTuple):
    pairing: str
    kind: ChangeKind
    was: str | None
    now: str | None


def changes_between(published: Roster, roster: Roster) -> tuple[Change, ...]:
    """`roster` has an entry for every seat, taken or not."""
    before, after = _crews(published), _crews(roster)
    changes = []
    for pairing in {**after, **before}:
        had, has = dict.fromkeys(before[pairing]), set(after[pairing])
        left = [crew for crew in had if crew and crew not in has]
        joined = [crew for crew in after[pairing] if crew and crew not in had]
        empty_seats = after[pairing].count(None)
        for position, (was, now) in enumerate(zip_longest(left, joined)):
            if now:
                kind = ChangeKind.MOVED if was else ChangeKind.ADDED
            else:
                kind = ChangeKind.OPENED if position < len(joined) + empty_seats else ChangeKind.CANCELLED
            changes.append(Change(pairing, kind, was, now))
    return tuple(changes)


def _crews(roster: Roster) -> dict[str, list[str | None]]:
    crews = defaultdict(list)
    for pairing, crew in roster:
        crews[pairing].append(crew)
    return crews
