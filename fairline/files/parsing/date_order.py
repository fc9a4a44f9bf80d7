"""Whether 01/02 begins with the day, as far as a month's own data proves it."""

from collections.abc import Callable, Sequence
from datetime import timedelta

from fairline.files.parsing.cells import keyword
from fairline.files.parsing.conventions import DAY_FIRST, MONTH_FIRST
from fairline.files.parsing.moments import leading_pair, parse_moment
from fairline.files.parsing.table import Row, Table
from fairline_model.records import ActivityKind, Rules
from fairline_model.validation import MAX_SPAN_DAYS

_OTHER = {DAY_FIRST: MONTH_FIRST, MONTH_FIRST: DAY_FIRST}
_ENDS = ("start", "end")


Objection = Callable[[Row, range, Rules], bool]


def proven_orders(tables: Sequence[Table], past: Sequence[bool], rules: Rules) -> list[str | None]:
    """For each table, its order, or None where both are possible or both are used.

    `past` says of each whether its times come before the horizon.
    """
    own = [
        _shown_orders(table, rules, _is_backwards if is_past else _is_impossible)
        for table, is_past in zip(tables, past, strict=True)
    ]
    month = set().union(*own)
    orders: list[str | None] = []
    for table, is_past, shown in zip(tables, past, own, strict=True):
        # Two files may come from two systems, so one follows the other only if that suits the horizon.
        is_misplaced = _is_not_recent if is_past else _misses_horizon
        if not shown and len(month) == 1 and not month & _worse_orders(table, rules, is_misplaced):
            shown = month
        orders.append(min(shown) if len(shown) == 1 else None)
    return orders


def _shown_orders(table: Table, rules: Rules, is_impossible: Objection) -> set[str]:
    pairs = set(map(leading_pair, {text for name in _ENDS for text in table.column(name)}))
    shown = {
        DAY_FIRST if pair[0] > 12 else MONTH_FIRST for pair in pairs if pair and min(pair) <= 12 < max(pair)
    }
    if shown or not any(pairs):
        return shown
    return {_OTHER[order] for order in _worse_orders(table, rules, is_impossible)}


def _worse_orders(table: Table, rules: Rules, objects: Objection) -> set[str]:
    """The orders that put some row wrong which the other order puts right."""
    worse = set()
    for row in table.rows:
        try:
            wrong = {order for order in _OTHER if objects(row, _days(row, order, rules), rules)}
        except ValueError:
            continue  # Reported when the row is read.
        if len(wrong) == 1:
            worse |= wrong
    return worse


def _days(row: Row, order: str, rules: Rules) -> range:
    """From the day of the start to that of the end, counted from the start of the horizon."""
    start, end = (
        (
            parse_moment(row.cells.get(name, ""), order, rules.start, reach=timedelta.max).date()
            - rules.start
        ).days
        for name in _ENDS
    )
    return range(start, end + 1)


def _is_impossible(row: Row, days: range, rules: Rules) -> bool:
    """Leave and duties may be listed for the whole year. Pairings and carry-ins belong to the month."""
    of_the_month = keyword(row.cells.get("kind", ActivityKind.CARRY_IN)) == ActivityKind.CARRY_IN
    spanned = max(days.stop, rules.days) - min(days.start, 0)
    return not days or (of_the_month and spanned > MAX_SPAN_DAYS)


def _misses_horizon(_: Row, days: range, rules: Rules) -> bool:
    return days.stop <= 0 or days.start >= rules.days


def _is_backwards(_: Row, days: range, __: Rules) -> bool:
    return not days


def _is_not_recent(_: Row, days: range, rules: Rules) -> bool:
    return not -MAX_SPAN_DAYS <= days.start < rules.days
