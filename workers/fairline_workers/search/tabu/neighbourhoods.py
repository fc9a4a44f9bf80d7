"""The neighbourhoods of table 3.1: from which line a seat may move, which seat, and to which line."""

from typing import NamedTuple

from fairline_workers.jit import inline
from fairline_workers.search.tabu.state import Line

OVERLAP, TOO_MUCH_CREDIT, TOO_FEW_DAYS_OFF, RUN_TOO_LONG, TOO_LITTLE_CREDIT = range(5)
FURTHER_UNSOUND, FURTHER_LACKING = 5, 6  # Ours, for the rules that the thesis lacks.
EVEN_CREDIT, EVEN_DAYS, EVEN_BALANCE = 7, 8, 9  # The last is ours too, and allows any move.
THESIS_MENDING, MENDING = 5, 7  # How many mend a rule,
THESIS_EQUALISING, EQUALISING = 2, 3  # and how many after them even out the lines.


class Means(NamedTuple):
    """What a member with a share of 1 is due, of a mean of `days` present."""

    credit: float
    days_off: float
    days: float


@inline
def credit_gap(line: Line, credit: int, means: Means) -> float:
    """Minutes above the member's share."""
    return float(credit + line.credit_ahead - line.share * means.credit)


@inline
def days_gap(line: Line, off: int, means: Means) -> float:
    """Days off above the member's share."""
    return float(off - line.days + line.share * (means.days - means.days_off))


@inline
def is_source(neighbourhood: int, line: Line, means: Means) -> bool:
    if neighbourhood == OVERLAP:
        return bool(line.overlaps > 0)
    if neighbourhood == TOO_MUCH_CREDIT:
        return bool(line.credit > line.max_credit)
    if neighbourhood == TOO_FEW_DAYS_OFF:
        return bool(line.days_short > 0)
    if neighbourhood == RUN_TOO_LONG:
        return bool(line.excess_days > 0)
    if neighbourhood == TOO_LITTLE_CREDIT:
        return bool(line.credit > line.min_credit)
    if neighbourhood == FURTHER_UNSOUND:
        return bool(line.further_unsound > 0)
    if neighbourhood in (FURTHER_LACKING, EVEN_BALANCE):
        return True
    if neighbourhood == EVEN_CREDIT:
        return credit_gap(line, line.credit, means) > 0
    return days_gap(line, line.days_off, means) < 0


@inline
def may_leave(neighbourhood: int, source: Line, overlaps: int, short: int, excess: int) -> bool:
    """For a seat with that many `overlaps`, without which its line's F3 and F4 are `short` and `excess`."""
    if neighbourhood == OVERLAP:
        return overlaps > 0
    if neighbourhood == TOO_FEW_DAYS_OFF:
        return bool(short < source.days_short)
    if neighbourhood == RUN_TOO_LONG:
        return bool(excess < source.excess_days)
    return True


@inline
def is_destination(neighbourhood: int, source: Line, line: Line, means: Means) -> bool:
    if neighbourhood == TOO_MUCH_CREDIT:
        return bool(line.credit - line.max_credit <= source.credit - source.max_credit)
    if neighbourhood == TOO_FEW_DAYS_OFF:
        return bool(line.days_off >= source.days_off)
    if neighbourhood == RUN_TOO_LONG:
        return bool(line.excess_days < source.excess_days)
    if neighbourhood == TOO_LITTLE_CREDIT:
        return bool(line.credit < line.min_credit)
    if neighbourhood == FURTHER_LACKING:
        return bool(line.further_lacking > 0)
    if neighbourhood == EVEN_CREDIT:
        return credit_gap(line, line.credit, means) < credit_gap(source, source.credit, means)
    if neighbourhood == EVEN_DAYS:
        return days_gap(line, line.days_off, means) > days_gap(source, source.days_off, means)
    return True
