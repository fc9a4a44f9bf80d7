"""How each measure is shared out, in this month alone and with the ledger, in the planner's units."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fairline.report.phrases import MINUS, figure, hours
from fairline_model.audit import Audit, counted_lines
from fairline_model.equity import deviations, root_mean_square
from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.measure_names import DAYS_OFF, MINUTE_MEASURES

ALWAYS_SHARED = ("credit", DAYS_OFF)
_TITLES = {
    DAYS_OFF: "days off",
    "weekend_days": "weekend days",
    "days": "worked days",
    "holidays": "holidays worked",
    "away": "time away",
    "block": "block time",
    "duty": "duty time",
    "fdp": "flight duty time",
}


class Spread(NamedTuple):
    """Over the members who are not away, in the measure's own unit. Only `running_sd` counts the ledger."""

    least: float
    most: float
    mean: float
    month_sd: float
    running_sd: float


class Standing(NamedTuple):
    """A member's `amount` this month, and how far above their share they stood `before` it and are now."""

    amount: float
    before: float
    ahead: float


def shared_measures(instance: Instance) -> tuple[str, ...]:
    return (*ALWAYS_SHARED, *(row.measure for row in instance.balance))


def has_ledger(instance: Instance) -> bool:
    """Whether any entry counts, which those of leavers and of measures that are not balanced do not."""
    measures = set(shared_measures(instance))
    return any(
        row.ahead and row.measure in measures and row.crew in instance.members for row in instance.ledger
    )


def spreads(instance: Instance, audit: Audit | None) -> dict[str, Spread]:
    if not audit or not (lines := [line for line in audit.lines if not line.away]):
        return {}
    gaps: dict[str, list[float]] = defaultdict(list)
    for own in counted_lines(instance, lines).values():
        for measure, of_lines in deviations(instance, own, with_ledger=False).items():
            gaps[measure] += of_lines
    equity, found = audit.equity, {}
    running = {"credit": equity.credit_sd, DAYS_OFF: equity.days_off_sd, **equity.measure_sds}
    for measure in shared_measures(instance):
        amounts = [_amount(line, measure) for line in lines]
        mean, month_sd = math.fsum(amounts) / len(lines), root_mean_square(gaps[measure])
        found[measure] = Spread(min(amounts), max(amounts), mean, month_sd, running[measure])
    return found


def standings(instance: Instance, audit: Audit | None) -> dict[str, dict[str, Standing]]:
    """By member and measure. Empty in a month with neither balances nor a ledger."""
    if not audit or not (instance.balance or has_ledger(instance)):
        return {}
    lines = {line.crew: line for line in audit.lines}
    found: dict[str, dict[str, Standing]] = defaultdict(dict)
    for entry in audit.ledger:
        crew, measure = entry.crew, entry.measure
        found[crew][measure] = Standing(
            _amount(lines[crew], measure), instance.ahead(crew, measure), entry.ahead
        )
    return dict(found)


def _amount(line: Line, measure: str) -> float:
    return (
        line.credit
        if measure == "credit"
        else line.days_off
        if measure == DAYS_OFF
        else line.measures[measure]
    )


def title(measure: str) -> str:
    return _TITLES.get(measure, measure)


def heading(measure: str) -> str:
    return title(measure) + (", hours" if measure in MINUTE_MEASURES else "")


def amount_text(amount: float, measure: str) -> str:
    """Without its unit. Minutes read as hours and minutes."""
    return hours(amount) if measure in MINUTE_MEASURES else figure(amount).replace("-", MINUS)


def gap_text(gap: float, measure: str, sign: str = "") -> str:
    """A mean or a deviation, without its unit. `sign` is "+" to show it."""
    is_time = measure in MINUTE_MEASURES
    size = round(abs(gap), 0 if is_time else 2)
    prefix = "" if not size else MINUS if gap < 0 else sign
    return prefix + (hours(size) if is_time else f"{size:,.2f}")


def range_text(measure: str, ends: Sequence[float]) -> str:
    """Such as "weekend days: 3 to 5 each"."""
    if measure in MINUTE_MEASURES:
        shown, unit = [f"{round(end / 60):,}" for end in ends], " hours"
    else:
        shown, unit = list(map(figure, ends)), ""
    return f"{title(measure)}: {' to '.join(dict.fromkeys(shown))}{unit} each"
