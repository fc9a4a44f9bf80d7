"""Where a member could gain points by dealing their line and one junior's again. It trusts no solver."""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from fairline_model.audit import Audit, audit
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.records import CrewGroup
from fairline_model.redeals.hands import Deck, Hand
from fairline_model.redeals.inequity_cap import InequityCap
from fairline_model.redeals.search import Search
from fairline_model.redeals.wants import Wants
from fairline_model.roster import Roster


@dataclass(frozen=True, kw_only=True)
class Inversion:
    """The senior `gives` some pairings to the junior and `takes` others, each in time order."""

    senior: str
    junior: str
    gives: tuple[str, ...]
    takes: tuple[str, ...]
    senior_before: int
    senior_after: int
    junior_before: int
    junior_after: int


def inversions(
    instance: Instance,
    roster: Roster | Audit,
    *,
    bases: Collection[str] | None = None,
    time_limit: float | None = None,
) -> tuple[Inversion, ...]:
    """The best exchange of each member who has one, by base, rank and seniority, under any policy.

    Members without a seniority take no part. The search is complete, or raises TimeoutError after
    `time_limit` seconds.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    verdict = roster if isinstance(roster, Audit) else audit(instance, roster)
    groups: dict[CrewGroup, list[Line]] = defaultdict(list)
    for line in verdict.lines:
        if bases is None or line.base in bases:
            groups[CrewGroup(line.base, line.rank)].append(line)
    return tuple(
        found
        for group, lines in sorted(groups.items())
        if any(line.earned for line in lines)
        for found in _within_group(instance.at_base(group.base), lines, deadline)
    )


def _within_group(instance: Instance, lines: Sequence[Line], deadline: float) -> Iterator[Inversion]:
    deck, cap = Deck(instance, lines), InequityCap(instance, lines)
    hands = [Hand(deck, line) for line in lines if instance.members[line.crew].seniority is not None]
    hands.sort(key=lambda hand: hand.member.seniority or 0)
    for place, senior in enumerate(hands):
        if not senior.line.earned:
            continue
        search = Search(senior, Wants(deck, senior.member.id), cap, deadline)
        for junior in reversed(hands[place + 1 :]):  # Of equal gains, the most junior member gives way.
            search.deal_with(junior)
        if search.best:
            yield _exchange(senior.line, *search.best)


def _exchange(senior: Line, junior: Line, new_senior: Line, new_junior: Line) -> Inversion:
    return Inversion(
        senior=senior.crew,
        junior=junior.crew,
        gives=tuple(name for name in senior.pairings if name not in new_senior.pairings),
        takes=tuple(name for name in junior.pairings if name not in new_junior.pairings),
        senior_before=senior.points,
        senior_after=new_senior.points,
        junior_before=junior.points,
        junior_after=new_junior.points,
    )
