"""Members who could not reach the credit floor even with the first pick of the pairings."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fairline_model.reason import Reason
from fairline_model.reasons.lines import Lines
from fairline_model.reasons.phrases import counted
from fairline_model.reasons.timetable import Integers, OpenPairings, integers
from fairline_model.records import CrewGroup
from fairline_model.stopping import watched

# Each member tried costs a pass over the pairings, so only the hardest pressed are.
_MOST_TRIED, _MOST_CLEARED, _MOST_SKILLS = 64, 6, 12
_SWEPT_PER_PAIRING, _LEAST_SWEPT = 2, 5000


def unreachable_floors(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    sweeps_left = _LEAST_SWEPT + _SWEPT_PER_PAIRING * len(pairings.records)
    cleared = 0
    for alike, leads_skill in _suspects(lines)[:_MOST_TRIED]:
        if sweeps_left < 0 or (cleared >= _MOST_CLEARED and not leads_skill):
            return
        member = alike[0]
        allowed = _allowed(lines, member, pairings)
        own, least, most = (int(values[member]) for values in (lines.credit, lines.least, lines.most))
        reach = own + _most_credit(lines, member, pairings, _densest_of_each_day(pairings, allowed))
        if reach < least:
            reach = own + _most_credit(lines, member, pairings, allowed)
            sweeps_left -= len(allowed)
        if min(reach, most) >= least:
            cleared += not leads_skill
            continue
        for index in alike:
            yield _reason(team, lines.members[index].id, own, min(reach, most), least, len(allowed))


def _reason(team: CrewGroup, crew: str, own: int, reach: int, least: int, allowed: int) -> Reason:
    return Reason(
        kind="credit_floor",
        message=(
            f"{crew} can earn at most {counted(reach, 'minute')} of credit, and their floor is {least:,}. "
            f"They have {own:,} from activities and pins, and may fly {allowed:,} of the other pairings."
        ),
        remedy=(
            f"Give {crew} at least {counted(least - reach, 'more minute')} of credited work, "
            "or lower their fte or min_credit. If they join, leave or take unpaid leave, "
            "enter those days as an activity of the kind absent."
        ),
        base=team.base,
        rank=team.rank,
        crew=crew,
    )


def _suspects(lines: Lines) -> list[tuple[list[int], bool]]:
    """Sets of like members, by credit to earn per free day. The first of each set of qualifications leads."""
    need = lines.least - lines.credit
    free_days = np.bitwise_count(lines.timetable.horizon & ~lines.worked & ~lines.away)
    pressure = need / np.maximum(np.minimum(free_days, lines.spare_days), 0.5)
    alike: dict[object, list[int]] = defaultdict(list)
    for index in np.argsort(-pressure, kind="stable").tolist():
        if need[index] > 0:
            member, line, _, _, tasks = lines.holdings[index]
            alike[member.fte, member.qualifications, line.credit, tuple(tasks)].append(index)
    leaders: dict[frozenset[str], int] = {}
    for first, *_ in alike.values():
        leaders.setdefault(lines.members[first].qualifications, first)
    leading = {leaders[tags] for tags in sorted(leaders, key=len)[:_MOST_SKILLS]}
    suspects = [(members, members[0] in leading) for members in alike.values()]
    return sorted(suspects, key=lambda suspect: not suspect[1])


def _allowed(lines: Lines, member: int, pairings: OpenPairings) -> Integers:
    misses = lines.misses(integers([member]), pairings, np.arange(len(pairings.records)))
    return np.flatnonzero(~misses[:, 0].any(axis=0))


def _densest_of_each_day(pairings: OpenPairings, allowed: Integers) -> Integers:
    """A few pairings that show quickly, for most members, that the floor is in reach."""
    density = pairings.credit[allowed] / np.bitwise_count(pairings.days[allowed])
    ranked = allowed[np.argsort(-density)]
    shapes = pairings.days[ranked]
    return ranked[np.unique(shapes, return_index=True)[1]]


def _most_credit(lines: Lines, member: int, pairings: OpenPairings, chosen: Integers) -> int:
    """The best choice of those pairings that keeps the rest and the days off. Other rules are let go.

    Row i of each table is over the first i pairings to end, and column k holds the most credit for k more
    worked days. `that_day` takes only lines that end on the last day of pairing i, which the next may share.
    """
    timetable = lines.timetable
    chosen = chosen[np.argsort(pairings.end[chosen])]
    costly = timetable.horizon & ~int(lines.worked[member])
    width = max(int(lines.spare_days[member]), 0) + 1
    best, that_day = np.zeros((2, len(chosen) + 1, width), dtype=np.int64)
    # The shortest rest stands for all, so that this list is sorted as the ends are.
    rested = (pairings.end[chosen] + min(pairings.rest[chosen].tolist(), default=0)).tolist()
    last_days = pairings.last_day[chosen].tolist()
    columns = (pairings.start, pairings.first_day, pairings.days, pairings.credit)
    for row, (start, first_day, days, credit) in enumerate(
        watched(zip(*(column[chosen].tolist() for column in columns), strict=True))
    ):
        before, cost = bisect_right(rested, start), (days & costly).bit_count()
        ending = that_day[row + 1]
        ending[cost:] = best[before, : width - cost] + credit
        if before and last_days[before - 1] >= first_day and timetable.days(first_day, first_day) & costly:
            shared = that_day[before, 1 : width - cost + 1]
            np.maximum(ending[cost:], shared + credit, out=ending[cost:])
        np.maximum(best[row], ending, out=best[row + 1])
        if row and last_days[row - 1] >= last_days[row]:
            np.maximum(ending, that_day[row], out=ending)
    return int(best[-1, -1])
