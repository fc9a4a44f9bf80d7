"""Questioning a column of credit that looks like another unit than the one it was read in."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cache
from typing import Any

from fairline.files.parsing.cells import may_be_thousands, parse_number
from fairline.files.parsing.conventions import H_MM, HHMM, HOURS, MINUTES
from fairline.files.parsing.findings import Findings
from fairline.files.readers.records import Records

_DAY = 1440
_TELLING_COUNT = 8  # So many counts of minutes all end below 60 in under 2% of months.
_LEAST_USUAL_SHARE = 1 / 30  # Of a task's length.
_MOST_USUAL_SHARE = 0.55  # Of a task longer than a day, which holds a rest.
_GUARANTEE = 360  # What even a short task may earn.

Sample = tuple[str, Decimal, float]  # A bare number as written, its value, and its task's minutes.


def question_credit(tasks: Records[Any], stated: str | None, findings: Findings) -> None:
    samples: list[Sample] = []
    bare_number = cache(_bare_number)
    for row, task in zip(tasks.table.rows, tasks.records, strict=True):
        text = row.cells.get("credit", "")
        if task.credit and getattr(task, "is_work", True) and (number := bare_number(text)) is not None:
            length = task.end.replace(tzinfo=None) - task.start.replace(tzinfo=None)
            samples.append((text, number, length.total_seconds() / 60))
    if samples and stated != MINUTES and (likelier := _likelier_unit(samples, stated or MINUTES)):
        unit, sign = likelier
        cause = f"credit is read as {stated or MINUTES}, but {sign}"
        remedy = f'in the rules, set credit_unit = "{unit}" if that is meant'
        findings.warn(tasks.table.path, tasks.table.rows[0].number, f"{cause}; {remedy}")


def _bare_number(text: str) -> Decimal | None:
    with suppress(ValueError):  # The cell names its own unit.
        return None if may_be_thousands(text) else parse_number(text)
    return None


def _likelier_unit(samples: Sequence[Sample], unit: str) -> tuple[str, str] | None:
    numbers = {number for _, number, _ in samples}
    fractions = {number % 1 * 100 for number in numbers} - {0}
    endings = {number % 100 for number in numbers} - {0}
    fits_hhmm = all(ending < 60 for ending in endings) and max(numbers) >= 100
    if unit in (HOURS, H_MM):
        if not fractions and all(_is_too_much(number * 60, span) for _, number, span in samples):
            return HHMM if fits_hhmm else MINUTES, "every value is too large for hours"
        if unit == HOURS and fractions - {25, 50} and all(each in range(60) for each in fractions):
            return H_MM, "no fraction exceeds .59, as if 5.30 were 5:30"
        if unit == H_MM and fractions and fractions <= {25, 50}:
            return HOURS, "every fraction is .25 or .5, as if 5.5 were 5:30"
    elif unit == HHMM and max(numbers) < 60:
        return HOURS, "every value is small enough to be hours"
    elif unit == MINUTES and fits_hhmm:
        padded = any(len(text) == 4 and text.startswith("0") for text, _, _ in samples)
        too_much = any(
            _is_too_much(number, span) and not _is_too_much(number // 100 * 60 + number % 100, span)
            for _, number, span in samples
        )
        if padded or too_much or len(endings) >= _TELLING_COUNT:
            return HHMM, "no value ends above 59, as if 0530 were 5:30"
    if unit == MINUTES and all(number < _LEAST_USUAL_SHARE * span for _, number, span in samples):
        return HOURS, "every value is small enough to be hours"
    return None


def _is_too_much(credit: Decimal, span: float) -> bool:
    return credit > max(_GUARANTEE, span * _MOST_USUAL_SHARE if span > _DAY else span)
