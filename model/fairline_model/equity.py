"""How unequal the lines of a group are, with what the ledger remembers of earlier months."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fairline_model.instance import Instance
from fairline_model.line import Line
from fairline_model.measure_names import DAYS_OFF
from fairline_model.stopping import check_stop, watched

Deviations = Mapping[str, Sequence[float]]  # By measure: how far each line is above its member's share.


@dataclass(frozen=True)
class Equity:
    """Figures of one rank, one base or all. `inequity` and the credit figures are in minutes.

    The deviations count the ledger. `measure_sds` has that of each balanced measure, in its own unit.
    """

    crew: int
    inequity: float
    credit_sd: float
    days_off_sd: float
    credit_mean: float
    days_off_mean: float
    measure_sds: Mapping[str, float] = field(default_factory=dict, hash=False)


def _above_share(amounts: Sequence[float], shares: Sequence[float]) -> list[float]:
    per_share = math.fsum(amounts) / (math.fsum(shares) or 1)
    return [amount - share * per_share for amount, share in zip(amounts, shares, strict=True)]


def deviations(instance: Instance, lines: Sequence[Line], with_ledger: bool = True) -> Deviations:
    """In credit, days off and each balanced measure, for the lines of one group that are not `away`."""
    there = [instance.presence_of(instance.members[line.crew]) for line in watched(lines)]
    ftes = [each.fte for each in there]

    def ahead(line: Line, measure: str) -> float:
        return instance.ahead(line.crew, measure) if with_ledger else 0.0

    not_off = [
        instance.rules.days - each.absent_days - each.days_off - ahead(each, DAYS_OFF) for each in lines
    ]
    found = {
        "credit": _above_share([line.credit + ahead(line, "credit") for line in lines], ftes),
        DAYS_OFF: [-days for days in _above_share(not_off, ftes)],
    }
    for name in (row.measure for row in instance.balance):
        check_stop()
        amounts = [line.measures[name] + ahead(line, name) for line in lines]
        found[name] = _above_share(amounts, [each.working_share for each in there])
    return found


def root_mean_square(values: Sequence[float]) -> float:
    return math.sqrt(math.fsum(value**2 for value in values) / max(len(values), 1))


def group_equity(instance: Instance, lines: Sequence[Line], gaps: Deviations | None = None) -> Equity:
    """Of the lines of one group that are not `away`. `gaps` are their deviations, if those are at hand."""
    sds = {name: root_mean_square(each) for name, each in (gaps or deviations(instance, lines)).items()}
    credit_sd, days_off_sd = sds.pop("credit"), sds.pop(DAYS_OFF)
    day_off_weight = instance.at_base(lines[0].base).rules.day_off_weight if lines else 0
    balanced = (row.weight * sds[row.measure] for row in instance.balance)
    return Equity(
        crew=len(lines),
        inequity=math.hypot(credit_sd, day_off_weight * days_off_sd, *balanced),
        credit_sd=credit_sd,
        days_off_sd=days_off_sd,
        credit_mean=sum(line.credit for line in lines) / max(len(lines), 1),
        days_off_mean=sum(line.days_off for line in lines) / max(len(lines), 1),
        measure_sds=sds,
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
        measure_sds={
            name: over_bases([base.measure_sds[name] for base in bases], crews)
            for name in (bases[0].measure_sds if bases else ())
        },
    )
