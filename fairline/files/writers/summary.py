"""The figures of a roster, as summary.json and `check --json` give them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from fractions import Fraction
from typing import Any

from fairline.files.layout import RESULT_FORMAT
from fairline_model.audit import Audit
from fairline_model.changes import Change, ChangeKind
from fairline_model.equity import Equity
from fairline_model.instance import Instance
from fairline_model.line import Violation
from fairline_model.reason import Reason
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
    under_floor = list(_under_floor(instance, result.audit)) if result.audit else []
    under_least = list(_under_least(result.audit)) if result.audit else []
    short_bases = {member["base"] for member in (*under_floor, *under_least)}
    for name, base in figures["bases"].items():
        status = Status.PARTIAL if base["uncovered"] or name in short_bases else Status.COMPLETE
        base.update(status=status if result.audit else Status.NONE, lower_bound=result.base_bounds.get(name))
    return {
        "format_version": RESULT_FORMAT,
        "status": result.status,
        "stop_reason": result.stop_reason,
        "regulation": result.regulation,
        "seconds": round(result.seconds, 3),
        "lower_bound": result.lower_bound,
        **figures,
        "proven_impossible": result.proven_impossible,
        "reasons": list(map(reason_facts, result.reasons)),
        "obstacles": list(map(reason_facts, result.obstacles)),
        "under_floor": under_floor,
        "under_least": under_least,
        "replan": None if result.changes is None else _replan(result.changes, result.options.change_price),
        "options": {name: value for name, value in vars(result.options).items() if name != "start_from"},
        "statistics": dict(result.statistics),
        "history": [milestone._asdict() for milestone in result.history],
    }


def reason_facts(reason: Reason) -> dict[str, Any]:
    return {**vars(reason), "date": reason.date and reason.date.isoformat()}


def violation_facts(violation: Violation) -> dict[str, Any]:
    start, end = (at and at.isoformat(timespec="minutes") for at in (violation.start, violation.end))
    return {
        **vars(violation),
        "date": violation.date and violation.date.isoformat(),
        "start": start,
        "end": end,
    }


def _under_least(audit: Audit) -> Iterator[dict[str, Any]]:
    for line in audit.lines:
        for near in line.approaches:
            if near.rule == "limit_least" and near.room < 0:
                limit = {"measure": near.title, "name": near.article, "unit": near.unit}
                yield {
                    "crew": line.crew,
                    "base": line.base,
                    **limit,
                    "amount": near.amount,
                    "least": near.limit,
                }


def _under_floor(instance: Instance, audit: Audit) -> Iterator[dict[str, Any]]:
    short = {violation.crew for violation in audit.violations if violation.rule == "min_credit"}
    for member, line in zip(instance.crew, audit.lines, strict=True):
        if member.id in short:
            floor = math.ceil(instance.rules.min_credit * Fraction(str(member.fte)))
            yield {"crew": member.id, "base": member.base, "credit": line.credit, "floor": floor}


def _replan(changes: Sequence[Change], price: float) -> dict[str, Any]:
    kinds = Counter(change.kind for change in changes)
    return {
        "changes": len(changes),
        **{str(kind): kinds[kind] for kind in ChangeKind},
        "changed_lines": len({crew for change in changes for crew in (change.was, change.now) if crew}),
        "change_price": price,
    }
