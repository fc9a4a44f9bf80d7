"""Warnings about a valid instance that may not say what its author meant."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from functools import cache
from typing import Any

from fairline.files.parsing.findings import Findings
from fairline.files.parsing.moments import has_offset, is_bare_date
from fairline.files.parsing.table import Table
from fairline.files.readers.bases import base_finder
from fairline.files.readers.bids import bids_in_vain
from fairline.files.readers.ledger import idle_entries
from fairline.files.readers.records import Records
from fairline.files.readers.suspect_flying import (
    RowWarnings,
    history_in_the_horizon,
    limits_in_hours,
    pairings_without_legs,
    rests_in_hours,
    suspect_block,
)
from fairline.files.readers.workarounds import (
    days_off_for_absence,
    full_vacation_credit,
    tags_for_ranks,
    unused_ranks,
)
from fairline_model.instance import Instance
from fairline_model.records import Activity, Pairing
from fairline_model.time_zones import time_zone

_ENDS = ("start", "end")


def warn_of_suspect_input(instance: Instance, tables: Mapping[str, Records[Any]], findings: Findings) -> None:
    pairings, crew, activities = tables["pairings"], tables["crew"], tables["activities"]
    legs, history, limits = tables["legs"], tables["history"], tables["limits"]
    for table, warnings in (
        (pairings.table, _stray_pairings(instance)),
        (pairings.table, _unqualified(instance)),
        (pairings.table, _unclear_times(instance, pairings)),
        (pairings.table, _joined_tags(pairings.table, "requires")),
        (crew.table, _joined_tags(crew.table, "qualifications")),
        (crew.table, _idle_bases(instance)),
        (crew.table, _stray_lines(instance)),
        (activities.table, _odd_activities(instance, activities.table)),
        (activities.table, _unclear_times(instance, activities)),
        (pairings.table, pairings_without_legs(instance)),
        (pairings.table, rests_in_hours(pairings.table)),
        (legs.table, _repeated_hours(instance, legs, ("report", *_ENDS, "release"))),
        (history.table, _unclear_times(instance, history)),
        (history.table, history_in_the_horizon(instance)),
        (history.table, suspect_block(instance, history.table)),
        (limits.table, limits_in_hours(instance, limits.table)),
        (activities.table, rests_in_hours(activities.table)),
        (tables["ledger"].table, idle_entries(instance)),
        (tables["bids"].table, bids_in_vain(instance)),
        (activities.table, days_off_for_absence(instance)),
        (crew.table, full_vacation_credit(instance)),
        (pairings.table, unused_ranks(instance)),
        (pairings.table, tags_for_ranks(instance)),
    ):
        for index, cause in warnings:
            findings.warn(table.path, table.rows[index].number, cause)


def _is_outside(instance: Instance, task: Pairing | Activity) -> bool:
    if 2 <= (task.start.date() - instance.rules.start).days < instance.rules.days - 2:
        return False  # Inside whatever the offset, which spares most tasks the calendar.
    base = task.base if isinstance(task, Pairing) else instance.members[task.crew].base
    days = instance.at_base(base).calendar.days_touched(task)
    return days.stop <= 0 or days.start >= instance.rules.days


def _stray_pairings(instance: Instance) -> RowWarnings:
    staffed = set(instance.bases)
    crewless = Counter(pairing.base for pairing in instance.pairings if pairing.base not in staffed)
    for index, pairing in enumerate(instance.pairings):
        if _is_outside(instance, pairing):
            yield index, f"{pairing.id!r} is wholly outside the horizon; it is still assigned and credited"
        if count := crewless.pop(pairing.base, 0):
            base = f"base {pairing.base!r}" if pairing.base else "an empty base"
            yield index, f"no crew member has {base}, so its pairings ({count}) cannot be covered"


def _unqualified(instance: Instance) -> RowWarnings:
    held = {(member.base, member.qualifications) for member in instance.crew}
    needs = Counter((pairing.base, pairing.requires) for pairing in instance.pairings)
    for index, pairing in enumerate(instance.pairings):
        count = needs.pop((pairing.base, pairing.requires), 0)
        if (
            count
            and pairing.base in instance.bases
            and not any(base == pairing.base and pairing.requires <= tags for base, tags in held)
        ):
            wanted = " ".join(sorted(pairing.requires))
            yield (
                index,
                f"no member of the base holds {wanted!r}, so such pairings ({count}) cannot be covered",
            )


def _idle_bases(instance: Instance) -> RowWarnings:
    """A misspelt base quietly takes its member out of the month."""
    idle = set(instance.bases) - {pairing.base for pairing in instance.pairings}
    for index, member in enumerate(instance.crew):
        if instance.pairings and member.base in idle:
            idle.remove(member.base)
            base = f"base {member.base!r}" if member.base else "an empty base"
            yield index, f"no pairing has {base}, so its crew will fly nothing"


def _odd_activities(instance: Instance, table: Table) -> RowWarnings:
    for index, activity in enumerate(instance.activities):
        kind = activity.kind
        if activity.credit and not activity.is_work:
            earns = "vacation_credit a day" if kind == "vacation" else "none"
            yield index, f"the credit {activity.credit} is ignored: a {kind} earns {earns}"
        if activity.rest_after and not activity.is_work:
            yield index, f"rest_after is ignored: no rest follows a {kind}"
        if activity.is_work and not table.rows[index].cells.get("credit"):
            yield index, f"the credit is empty, so this {kind} earns 0"
        if (activity.credit or not activity.is_work) and _is_outside(instance, activity):
            effect = "its credit still counts" if activity.is_work else "it earns nothing"
            yield index, f"this {kind} is wholly outside the horizon; {effect}"


def _unclear_times(instance: Instance, tasks: Records[Any]) -> RowWarnings:
    if bare := [
        index
        for index, (row, task) in enumerate(zip(tasks.table.rows, tasks.records, strict=True))
        if not (task.end.hour or isinstance(task, Activity)) and is_bare_date(row.cells["end"])
    ]:
        cause = (
            f"an end with no time of day is read as 00:00, so that day is not included (rows: {len(bare)})"
        )
        yield bare[0], cause
    yield from _repeated_hours(instance, tasks, _ENDS)


def _repeated_hours(instance: Instance, tasks: Records[Any], columns: Sequence[str]) -> RowWarnings:
    if not (instance.rules.timezone or instance.base_rules):
        return
    base_of = base_finder(instance.pairings, instance.crew)

    @cache
    def second_pass(moment: datetime, base: str) -> str | None:
        zone = time_zone(instance.at_base(base).rules.timezone or "UTC")
        first, second = moment.replace(tzinfo=zone), moment.replace(tzinfo=zone, fold=1)
        return second.isoformat(" ", "minutes") if first.timestamp() < second.timestamp() else None

    @cache
    def has_a_change(day: date, base: str) -> bool:
        """Which spares nearly every time a look of its own."""
        zone = time_zone(instance.at_base(base).rules.timezone or "UTC")
        first, last = (
            datetime.combine(day, time.min, zone),
            datetime.combine(day, time.max.replace(fold=1), zone),
        )
        return first.utcoffset() != last.utcoffset()

    for index, (row, task) in enumerate(zip(tasks.table.rows, tasks.records, strict=True)):
        base = base_of(task)
        for name in columns:
            if not (moment := getattr(task, name)) or not has_a_change(moment.date(), base):
                continue
            if (later := second_pass(moment, base)) and not has_offset(row.cells[name]):
                yield (
                    index,
                    f"the clocks show {moment:%H:%M} twice; the first is taken unless you write {later}",
                )


def _joined_tags(table: Table, column: str) -> RowWarnings:
    for index, text in enumerate(table.column(column)):
        if any(mark in text for mark in ",;|"):
            yield index, f"only spaces separate tags, so the punctuation in {text!r} is part of one"
            return


def _stray_lines(instance: Instance) -> RowWarnings:
    """A list of crew may have one column, in which any line of text is a valid row."""
    for index, member in enumerate(instance.crew):
        words = member.id.lower().split() or [""]
        is_decoration = not any(map(str.isalnum, words[0]))
        if is_decoration or words[0].rstrip(":") in ("id", "total", "totals"):
            yield index, f"{member.id!r} is read as a crew member"
