"""How unequal a set of lines is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fairline_model.line import Line
from fairline_model.records import Rules


@dataclass(frozen=True)
class Equity:
    """Figures of one rank, one base or all. `inequity` and the credit figures are in minutes."""

    crew: int
    inequity: float
    credit_sd: float
    days_off_sd: float
    credit_mean: float
    days_off_mean: float


def _deviation(amounts: Sequence[int], ftes: Sequence[float]) -> float:
    """Root mean square distance of each amount from its member's share of the total."""
    per_fte = sum(amounts) / math.fsum(ftes)
    squares = [(amount - fte * per_fte) ** 2 for amount, fte in zip(amounts, ftes, strict=True)]
    return math.sqrt(math.fsum(squares) / len(squares))


def base_equity(rules: Rules, lines: Sequence[Line], ftes: Sequence[float]) -> Equity:
    if not lines:
        return Equity(0, 0.0, 0.0, 0.0, 0.0, 0.0)
    credit_sd = _deviation([line.credit for line in lines], ftes)
    days_off_sd = _deviation([rules.days - line.absent_days - line.days_off for line in lines], ftes)
    return Equity(
        crew=len(lines),
        inequity=math.hypot(credit_sd, rules.day_off_weight * days_off_sd),
        credit_sd=credit_sd,
        days_off_sd=days_off_sd,
        credit_mean=sum(line.credit for line in lines) / len(lines),
        days_off_mean=sum(line.days_off for line in lines) / len(lines),
    )


def over_bases(values: Sequence[float], crews: Sequence[int]) -> float:
    """The root of the crew-weighted mean of the squares."""
    squares = sum(crew * value**2 for value, crew in zip(values, crews, strict=True))
    return math.sqrt(squares / max(sum(crews), 1))


def overall_equity(bases: Sequence[Equity]) -> Equity:
    crews = [base.crew for base in bases]
    total = max(sum(crews), 1)
    return Equity(
        crew=sum(crews),
        inequity=over_bases([base.inequity for base in bases], crews),
        credit_sd=over_bases([base.credit_sd for base in bases], crews),
        days_off_sd=over_bases([base.days_off_sd for base in bases], crews),
        credit_mean=sum(base.crew * base.credit_mean for base in bases) / total,
        days_off_mean=sum(base.crew * base.days_off_mean for base in bases) / total,
    )
