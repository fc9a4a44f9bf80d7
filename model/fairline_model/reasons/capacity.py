"""A month's totals of credit and working days, against what its crew may take."""

import math
from collections.abc import Iterator

import numpy as np

from fairline_model.reason import Reason
from fairline_model.reasons.groups import Group
from fairline_model.reasons.lines import Lines, longest_run
from fairline_model.reasons.peaks import under_way
from fairline_model.reasons.phrases import counted, unfitted, within
from fairline_model.reasons.timetable import OpenPairings
from fairline_model.records import CrewGroup

_LONGEST_MONTH = 31


def too_much_credit(group: Group) -> Iterator[Reason]:
    lines, pairings, ceiling = group.lines, group.pairings, group.lines.timetable.rules.max_credit
    credit = int((pairings.credit * pairings.seats)[group.chosen].sum())
    room = int(np.maximum(lines.most - lines.credit, 0)[group.members].sum())
    if credit <= room:
        return
    excess = credit - room
    mend = group.hire(math.ceil(excess / ceiling)) if ceiling else "Raise max_credit"
    remedy = f"{mend}, or take out at least {counted(excess, 'minute')} of flying."
    if lines.timetable.rules.days > _LONGEST_MONTH:
        remedy = unfitted(lines.timetable.rules, "max_credit").strip() or remedy
    yield Reason(
        kind="too_much_credit",
        message=(
            f"The {group.flying} have {counted(credit, 'minute')} of credit to give out, and the "
            f"{group.crew} can take at most {room:,} more under max_credit ({ceiling:,}): "
            f"{excess:,} too many."
        ),
        remedy=remedy,
        base=group.team.base,
        rank=group.team.rank,
    )


def too_little_credit(team: CrewGroup, lines: Lines, pairings: OpenPairings) -> Iterator[Reason]:
    credit = int((pairings.credit * pairings.seats).sum())
    needs = np.maximum(lines.least - lines.credit, 0)
    need = int(needs.sum())
    if credit >= need:
        return
    rules = lines.timetable.rules
    hint = unfitted(rules, "min_credit") if rules.days < _LONGEST_MONTH else ""
    spare = int(np.searchsorted(np.cumsum(np.sort(needs)[::-1]), need - credit)) + 1
    yield Reason(
        kind="too_little_credit",
        message=(
            f"There are too many crew{within(team)} for the credit floor. "
            f"The pairings have {counted(credit, 'minute')} of credit to give out, and it "
            f"takes {need:,} to bring the {counted(lines.present, 'member')} up to min_credit "
            f"({lines.timetable.rules.min_credit:,}): {need - credit:,} too few."
        ),
        remedy=(
            f"{hint}Roster at least {spare:,} fewer crew{within(team)}, add at least "
            f"{counted(need - credit, 'minute')} of credit, or lower min_credit."
        ),
        base=team.base,
        rank=team.rank,
    )


def too_few_days(group: Group) -> Iterator[Reason]:
    """A day takes a member for each of its pairings that are under way, or resting, at one moment."""
    lines, timetable, rules = group.lines, group.lines.timetable, group.lines.timetable.rules
    worked, away = lines.worked[group.members], lines.away[group.members]
    needed = 0
    for day in range(rules.days):
        already_working = int(np.count_nonzero(worked & timetable.days(day, day)))
        needed += max(_crew_on(group, day) - already_working, 0)
    between_breaks = rules.days - rules.days // (rules.max_consecutive_days + 1)
    limits = [
        lines.spare_days[group.members],
        np.bitwise_count(timetable.horizon & ~worked & ~away).astype(np.int64),
        # A run of activities that is too long already takes none of the breaks that this counts on.
        np.where(longest_run(worked) > rules.max_consecutive_days, rules.days, between_breaks)
        - np.bitwise_count(timetable.horizon & worked).astype(np.int64),
    ]
    offered = int(np.maximum(np.min(limits, axis=0), 0).sum())
    if needed <= offered:
        return
    each = min(rules.days - rules.min_days_off, between_breaks)
    ease = "ease min_days_off or max_consecutive_days"
    yield Reason(
        kind="too_few_days",
        message=(
            f"The {group.flying} take at least {counted(needed, 'working day')}, and the {group.crew} "
            f"can work at most {offered:,} more, with {counted(rules.min_days_off, 'day')} off each and "
            f"no more than {rules.max_consecutive_days} in a row."
        ),
        remedy=(
            f"{group.hire(math.ceil((needed - offered) / each))}, or {ease}."
            if each > 0
            else "Lower min_days_off."
        ),
        base=group.team.base,
        rank=group.team.rank,
    )


def _crew_on(group: Group, day: int) -> int:
    pairings, timetable = group.pairings, group.lines.timetable
    today = group.chosen[pairings.days[group.chosen] & timetable.days(day, day) != 0]
    start, rested = pairings.start[today], pairings.end[today] + pairings.rest[today]
    return int(under_way(start, rested, pairings.seats[today], start).max(initial=0))
