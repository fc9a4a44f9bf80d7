"""The figures of a roster, as summary.json and `check --json` give them."""

from collections import Counter
from dataclasses import asdict, fields
from typing import Any

from fairline.files.layout import RESULT_FORMAT
from fairline_model.audit import Audit
from fairline_model.equity import Equity
from fairline_model.instance import Instance
from fairline_model.result import Result, Status


def roster_figures(instance: Instance, audit: Audit | None) -> dict[str, Any]:
    """Size, equity and uncovered seats, for the month and under `bases`. No audit means no roster."""
    every_seat = [pairing.id for pairing in instance.pairings for _ in range(pairing.crew_needed)]
    base_of = {pairing.id: pairing.base for pairing in instance.pairings}
    uncovered = Counter(base_of[pairing] for pairing in (audit.uncovered if audit else every_seat))
    pairings = Counter(base_of.values())
    crew = Counter(member.base for member in instance.crew)

    def figures(equity: Equity | None, crew: int, pairings: int, uncovered: int) -> dict[str, Any]:
        measured = asdict(equity) if equity else dict.fromkeys(field.name for field in fields(Equity))
        return {**measured, "crew": crew, "pairings": pairings, "uncovered": uncovered}

    return {
        **figures(audit.equity if audit else None, crew.total(), pairings.total(), uncovered.total()),
        "bases": {
            base: figures(
                audit.bases.get(base) if audit else None, crew[base], pairings[base], uncovered[base]
            )
            for base in sorted(crew | pairings)
        },
    }


def summarise(instance: Instance, result: Result) -> dict[str, Any]:
    figures = roster_figures(instance, result.audit)
    for name, base in figures["bases"].items():
        status = Status.PARTIAL if base["uncovered"] else Status.COMPLETE
        base.update(status=status if result.audit else Status.NONE, lower_bound=result.base_bounds.get(name))
    return {
        "format_version": RESULT_FORMAT,
        "status": result.status,
        "stop_reason": result.stop_reason,
        "seconds": round(result.seconds, 3),
        "lower_bound": result.lower_bound,
        **figures,
        "options": asdict(result.options),
        "statistics": dict(result.statistics),
    }
