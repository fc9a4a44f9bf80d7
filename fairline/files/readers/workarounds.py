"""Warnings about months that work around something for which there is a setting."""

from collections import defaultdict

from fairline.files.readers.suspect_flying import RowWarnings
from fairline_model.instance import Instance
from fairline_model.records import ActivityKind

_LONG_ABSENCE = 14  # Days. Nobody is granted so many days off in a row.
_USE_RANKS = "give the crew a column rank, and the pairings a column ranks with a word for each seat"


def days_off_for_absence(instance: Instance) -> RowWarnings:
    for index, activity in enumerate(instance.activities):
        if activity.kind == ActivityKind.DAY_OFF:
            days = (activity.end.date() - activity.start.date()).days
            if days >= _LONG_ABSENCE:
                cause = f"{activity.crew} still owes a full share of work, despite these {days} days off"
                yield index, f"{cause}; if they join, leave or take unpaid leave, use the kind absent"


def full_vacation_credit(instance: Instance) -> RowWarnings:
    for index, member in enumerate(instance.crew):
        local = instance.at_base(member.base)
        if member.fte == 1 or local.rules.vacation_credit_by_fte:
            continue
        days = {
            day
            for activity in instance.activities_of(member.id)
            if activity.kind == ActivityKind.VACATION
            for day in local.calendar.days_touched(activity)
            if 0 <= day < local.rules.days
        }
        if len(days) * local.rules.vacation_credit > member.fte * local.rules.max_credit:
            cause = f"{member.id} works part time, and vacation at the full rate passes their credit ceiling"
            yield index, f"{cause}; in the rules, set vacation_credit_by_fte = true to scale it"


def unused_ranks(instance: Instance) -> RowWarnings:
    ranks = defaultdict(set)
    for member in instance.crew:
        ranks[member.base].add(member.rank)
    for index, pairing in enumerate(instance.pairings):
        held = sorted(ranks[pairing.base] - {""}) if pairing.crew_needed > 1 else []
        if len(held) > 1 and pairing.base not in instance.ranked_bases:
            cause = f"the crew have ranks, but any {pairing.crew_needed} members may fly {pairing.id!r}"
            yield index, f"{cause}; for seats by rank, add a column ranks, such as {' '.join(held[:2])!r}"
            return


def tags_for_ranks(instance: Instance) -> RowWarnings:
    """The sign is that each pairing is there once for each of several tags, of which nobody holds two."""
    if instance.ranked_bases or not all(len(pairing.requires) == 1 for pairing in instance.pairings):
        return
    copies: dict[object, set[str]] = defaultdict(set)
    for pairing in instance.pairings:
        copies[pairing.base, pairing.start, pairing.end] |= pairing.requires
    tags = {tag for each in copies.values() for tag in each}
    if (
        copies
        and all(len(each) > 1 for each in copies.values())
        and all(len(tags & member.qualifications) <= 1 for member in instance.crew)
    ):
        cause = f"{' and '.join(sorted(tags)[:2])} look like ranks, but fairness is measured across them"
        yield 0, f"{cause}; to measure it within each, {_USE_RANKS}"
