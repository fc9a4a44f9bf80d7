"""Pairings and activities alike, in the minutes and days of a base's calendar."""

from typing import NamedTuple

from fairline_model.instance import Instance
from fairline_model.records import Activity, Pairing
from fairline_model.rests import Rest, rest_after

PAIRING = "pairing"


class Task(NamedTuple):
    """`kind` is PAIRING or that of an activity. `rest` follows it."""

    name: str
    kind: str
    start: int
    end: int
    days: range
    credit: int
    is_work: bool
    needs_rest_before: bool
    rest: Rest
    record: Pairing | Activity


def task_of(instance: Instance, record: Pairing | Activity) -> Task:
    """Remembered, as the proofs, the compiler and every audit ask about the same records."""
    known: dict[int, Task] = instance.memory["tasks"]
    if (task := known.get(id(record))) is None:  # The task holds the record, so its id is not used again.
        task = known[id(record)] = _task(instance, record)
    return task


def _task(instance: Instance, record: Pairing | Activity) -> Task:
    calendar, rest = instance.calendar, rest_after(instance, record)
    times = (calendar.minute(record.start), calendar.minute(record.end), calendar.days_touched(record))
    if isinstance(record, Pairing):
        return Task(record.id, PAIRING, *times, record.credit, True, True, rest, record)
    kind, credit = str(record.kind), record.credit if record.is_work else 0
    return Task(kind, kind, *times, credit, record.is_work, record.needs_rest_before, rest, record)
