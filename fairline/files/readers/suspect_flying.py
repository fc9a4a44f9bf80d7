"""Warnings about legs, history and limits that are valid, but may hide flying from the limits."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from fairline.files.parsing.table import Table
from fairline_model.instance import Instance
from fairline_model.measure_names import MINUTE_MEASURES
from fairline_model.records import ActivityKind

RowWarnings = Iterator[tuple[int, str]]  # The index of a row, and the cause.

# Values up to these are usual as hours and absurd as minutes.
_LIMIT_IN_HOURS, _BLOCK_IN_HOURS, _REST_IN_HOURS = 200, 20, 96


def _once(indices: list[int], cause: str) -> RowWarnings:
    if indices:
        yield indices[0], f"{cause} (rows: {len(indices)})"


def pairings_without_legs(instance: Instance) -> RowWarnings:
    if flown := {leg.pairing for leg in instance.legs}:
        legless = [index for index, pairing in enumerate(instance.pairings) if pairing.id not in flown]
        yield from _once(legless, "this pairing has no legs, so it counts as one duty period with no flying")


def history_in_the_horizon(instance: Instance) -> RowWarnings:
    calendars = {member.id: instance.at_base(member.base).calendar for member in instance.crew}

    def minute(crew: str, moment: datetime) -> int:
        return calendars[crew].minute(moment)

    carried = defaultdict(list)
    for task in instance.activities if instance.history else ():
        if task.kind == ActivityKind.CARRY_IN:
            carried[task.crew].append((minute(task.crew, task.start), minute(task.crew, task.end)))
    late = [
        index
        for index, duty in enumerate(instance.history)
        if (end := minute(duty.crew, duty.end)) > 0
        and not any(
            first <= max(minute(duty.crew, duty.start), 0) and end <= last
            for first, last in carried[duty.crew]
        )
    ]
    cause = "this duty period reaches into the horizon, but earns no credit or worked day without a carry-in"
    return _once(late, cause)


def suspect_block(instance: Instance, table: Table) -> RowWarnings:
    empty = [index for index, row in enumerate(table.rows) if not row.cells["block"]]
    yield from _once(empty, "the block is empty, so this duty period counts as no flying")
    if 0 < max((duty.block for duty in instance.history), default=0) <= _BLOCK_IN_HOURS:
        yield 0, "block is read as minutes, but every row's is small enough to be hours; write hours as H:MM"


def limits_in_hours(instance: Instance, table: Table) -> RowWarnings:
    for index, limit in enumerate(instance.limits):
        for name in ("most", "least") if limit.measure in MINUTE_MEASURES else ():
            yield from _in_hours(table, index, name, _LIMIT_IN_HOURS)


def rests_in_hours(table: Table) -> RowWarnings:
    rows = range(len(table.rows) if "rest_after" in table.columns else 0)
    if found := [each for index in rows for each in _in_hours(table, index, "rest_after", _REST_IN_HOURS)]:
        yield from _once([index for index, _ in found], found[0][1])


def _in_hours(table: Table, index: int, column: str, most: int) -> RowWarnings:
    text = table.rows[index].cells.get(column, "").removesuffix(".0")
    if text.isdecimal() and 0 < (value := int(text)) <= most:
        yield index, f"the {column} is read as {value} minutes; for {value} hours write {value}:00"
