"""Where an activity ends, when its end is given as a day."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from fairline.files.parsing.conventions import EXCLUDED, advice
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.moments import is_bare_date, is_serial
from fairline.files.readers.records import Records
from fairline_model.records import Activity, ActivityKind

_WHOLE_DAYS = (ActivityKind.VACATION, ActivityKind.DAY_OFF, ActivityKind.ABSENT)
_LAST_MINUTE = time(23, 59)


def close_periods(activities: Records[Activity], end_date: str | None, findings: Findings) -> None:
    """Move an end that names the last day, alone or at 23:59, to the midnight after it."""
    records, table = activities.records, activities.table
    dated = []
    for index, (activity, row) in enumerate(zip(records, table.rows, strict=True)):
        if (index, "end") in activities.unread or activity.end.year == datetime.max.year:
            continue
        in_days = activity.kind in _WHOLE_DAYS
        if in_days and activity.end.time() >= _LAST_MINUTE:
            records[index] = _through_its_last_day(activity)
        elif is_bare_date(end := row.cells["end"]) or (
            is_serial(end) and activity.end.time() == time() and (in_days or activity.start.time() == time())
        ):
            dated.append(index)
    if not dated or end_date == EXCLUDED:
        return
    # A period that ends on its first day can only include that day.
    is_proven = any(records[index].start == records[index].end for index in dated)
    if end_date is None and (not is_proven or any(records[index].start.time() != time() for index in dated)):
        row, kind = table.rows[dated[0]], records[dated[0]].kind
        remedy = f"{advice('end_date')} (rows: {len(dated)})"
        if _may_omit_midnight(activities, dated):
            cause = f"could be the last day of this {kind} or the day after it"
            findings.fault(table.path, row.number, f"the end {row.cells['end']!r} {cause}; {remedy}")
            return
        cause = f"is read as the last day of this {kind}"
        findings.warn(table.path, row.number, f"the end {row.cells['end']!r} {cause}; to be sure, {remedy}")
    for index in dated:
        records[index] = _through_its_last_day(records[index])


def _through_its_last_day(activity: Activity) -> Activity:
    midnight = datetime.combine(activity.end.date() + timedelta(days=1), time(), activity.end.tzinfo)
    return replace(activity, end=midnight)


def _may_omit_midnight(activities: Records[Activity], dated: list[int]) -> bool:
    """Some programs write 00:00 as a bare date, and then an end date is not part of its period."""
    records, rows = activities.records, activities.table.rows
    starts = {(activity.crew, activity.start.date()) for activity in records}
    return any(
        is_serial(rows[index].cells["end"]) or (records[index].crew, records[index].end.date()) in starts
        for index in dated
    ) or any(
        activity.kind not in _WHOLE_DAYS
        and is_bare_date(row.cells.get("start", "")) != is_bare_date(row.cells.get("end", ""))
        for activity, row in zip(records, rows, strict=True)
    )
