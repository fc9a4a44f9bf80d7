"""Each base's own rules, and putting the times of a row on the clock of its base."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import UTC, time
from functools import cache, partial
from operator import attrgetter
from typing import Any

from fairline.files.parsing.conventions import Conventions
from fairline.files.parsing.findings import Findings
from fairline.files.parsing.moments import has_offset, parse_moment
from fairline.files.parsing.rule_values import LIKELY_HOURS, rule_value
from fairline.files.readers.records import Records
from fairline.files.readers.rules import StatedRules
from fairline.files.tables import FORMATS, Parser
from fairline_model.calendar import Calendar
from fairline_model.records import BaseRules, Leg, Member, Pairing, Rules
from fairline_model.validation import YEARS, rule_faults

_MONTH_DAYS = range(26, 36)
_MONTHLY_LIMITS = ("min_credit", "max_credit", "min_days_off")


def rule_parsers(conventions: Conventions) -> dict[Parser, Parser]:
    _, *rules = FORMATS["base_rules"].columns.items()
    return {column.parse: partial(rule_value, name, conventions=conventions) for name, column in rules}


def check_limits(stated: StatedRules, bases: Records[BaseRules], findings: Findings) -> None:
    """Find rules that are valid, but would not do what their author expects."""
    month = stated.rules
    defaults = [name for name in _MONTHLY_LIMITS if name not in stated.rows]
    binding = "min_credit" if stated.dated and month.days < _MONTH_DAYS.start else "max_credit"
    if stated.dated and month.days not in _MONTH_DAYS and binding in defaults:
        scaled = ", ".join(f"{name} = {getattr(Rules, name) * month.days // 30}" for name in defaults)
        cause = f"the horizon has {month.days} days, but the default limits are for one month"
        findings.warn(stated.place, stated.rows.get("days"), f"{cause}; in proportion they are {scaled}")
    for row, base in zip(bases.table.rows, bases.records, strict=True):
        if month.regulation and row.cells.get("regulation") and not base.regulation:
            cause = "a base cannot drop the month's regulation; name it for each base that keeps it instead"
            findings.fault(bases.table.path, row.number, cause)
        for name, most in LIKELY_HOURS.items():
            if (text := row.cells.get(name, "")).isdecimal() and 0 < (
                value := getattr(base, name) or 0
            ) <= most:
                cause = f"{name} is read as {value} minutes; for {value} hours write {text}:00"
                findings.warn(bases.table.path, row.number, cause)


def base_finder(pairings: Iterable[Pairing], crew: Iterable[Member]) -> Callable[[Any], str]:
    """The base of a pairing, a leg, an activity or a past duty."""
    of_pairing, of_member = ({each.id: each.base for each in table} for table in (pairings, crew))

    def base_of(record: Any) -> str:
        if isinstance(record, Pairing):
            return record.base
        return (
            of_pairing.get(record.pairing, "") if isinstance(record, Leg) else of_member.get(record.crew, "")
        )

    return base_of


def localise(read: Mapping[str, Records[Any]], month: Rules, findings: Findings) -> None:
    """Restate each time that carries an offset."""
    zones = {row.base: row.timezone for row in read["base_rules"].records}
    base_of = base_finder(read["pairings"].records, read["crew"].records)

    @cache
    def calendar_at(base: str) -> Calendar | None:
        rules = Rules(month.start, month.days, timezone=zones.get(base) or month.timezone)
        return None if any(rule_faults(rules)) else Calendar(rules)

    @cache
    def has_wall_clock_times(base: str) -> bool:
        return any(
            base_of(task) == base
            and getattr(task, end).time() != time()
            and not has_offset(row.cells.get(end, ""))
            for name in ("pairings", "activities", "legs", "history")
            for row, task in zip(read[name].table.rows, read[name].records, strict=True)
            for end in ("start", "end")
        )

    for name in FORMATS:
        table, records = read[name].table, read[name].records
        zoneless: dict[int, str] = {}
        unclear: dict[int, str] = {}
        for column in FORMATS[name].columns_parsed_by(parse_moment):
            moments = enumerate(map(attrgetter(column), records))
            for index, moment in [(index, moment) for index, moment in moments if moment and moment.tzinfo]:
                record = records[index]
                if moment.second or moment.microsecond or moment.year not in YEARS:
                    continue
                if not (calendar := calendar_at(base := base_of(record))):
                    continue
                if not (zones.get(base) or month.timezone):
                    row = table.rows[index]
                    is_unclear = moment.utcoffset() and has_wall_clock_times(base)
                    cause = f"the {column} {row.cells[column]!r} has an offset"
                    (unclear if is_unclear else zoneless).setdefault(row.number, cause)
                    if is_unclear:
                        read[name].unread.add((index, column))
                        continue
                    moment = moment.astimezone(UTC)
                records[index] = replace(record, **{column: calendar.moment(calendar.minute(moment))})
        remedy = 'in the rules, set timezone to a name such as "America/Montreal"'
        for rows, report, effect in (
            (zoneless, findings.warn, "and its base has no timezone, so days are counted in UTC"),
            (unclear, findings.fault, "so the rules need a timezone to say where days begin"),
        ):
            if rows:
                report(table.path, min(rows), f"{rows[min(rows)]}, {effect}; {remedy} (rows: {len(rows)})")
