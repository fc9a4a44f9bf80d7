"""The figures of a roster, as summary.json and `check --json` give them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any

from fairline.files.layout import RESULT_FORMAT
from fairline.report.awards import bid_facts
from fairline.report.groups import lacking_ranks, rank_seats, rules_by_base
from fairline.report.spreads import has_ledger, spreads
from fairline.report.violations import broken_rules
from fairline_model.audit import Audit
from fairline_model.changes import Change, ChangeKind
from fairline_model.equity import Equity
from fairline_model.instance import Instance
from fairline_model.line import Violation
from fairline_model.reason import Reason
from fairline_model.records import CrewGroup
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

    bases = {
        base: {
            **figures(audit.bases.get(base) if audit else None, crew[base], pairings[base], uncovered[base]),
            "regulation": instance.at_base(base).rules.regulation,
            "timezone": instance.at_base(base).rules.timezone,
        }
        for base in sorted(crew | pairings)
    }
    members = Counter(map(instance.group_of, instance.crew))
    for group, seats in rank_seats(instance, audit).items():
        equity = audit.ranks.get(group) if audit else None
        bases[group.base].setdefault("ranks", {})[group.rank] = figures(equity, members[group], *seats)
    return {
        **figures(audit.equity if audit else None, crew.total(), pairings.total(), uncovered.total()),
        "bases": bases,
        "open_ranks": lacking_ranks(instance, audit),
        "away": [line.crew for line in audit.lines if line.away] if audit else [],
        "with_ledger": has_ledger(instance),
        "spreads": {measure: spread._asdict() for measure, spread in spreads(instance, audit).items()},
    }


def regulations(instance: Instance) -> dict[str, str | None]:
    return {base: rules.regulation for base, rules in rules_by_base(instance).items()}


def summarise(instance: Instance, result: Result) -> dict[str, Any]:
    figures = roster_figures(instance, result.audit)
    under_floor = list(_under_floor(instance, result.audit)) if result.audit else []
    under_least = list(_under_least(result.audit)) if result.audit else []
    broken = broken_rules(result.audit)
    faulty = {found.crew for found in result.audit.violations} if result.audit else set()
    short = {instance.group_of(member) for member in instance.crew if member.id in faulty}

    def status(is_short: bool) -> Status:
        return Status.NONE if not result.audit else Status.PARTIAL if is_short else Status.COMPLETE

    for name, base in figures["bases"].items():
        is_short = base["uncovered"] or any(group.base == name for group in short)
        base.update(status=status(is_short), lower_bound=result.base_bounds.get(name))
        for rank, own in base.get("ranks", {}).items():
            group = CrewGroup(name, rank)
            own.update(
                status=status(own["uncovered"] or group in short), lower_bound=result.rank_bounds.get(group)
            )
    if result.bids:
        figures["bids"] = bid_facts(instance, result.bids)
        for name, own in figures["bids"]["bases"].items():
            figures["bases"][name]["bids"] = own
    options = {name: value for name, value in vars(result.options).items() if name != "start_from"}
    if frozen := result.options.freeze_before:
        options["freeze_before"] = frozen.isoformat(timespec="minutes")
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
        "violations": list(map(violation_facts, broken)),
        "warnings": [found.message for found in result.audit.warnings] if result.audit else [],
        "unlisted_violations": result.audit.unlisted_violations if result.audit else 0,
        "unlisted_warnings": result.audit.unlisted_warnings if result.audit else 0,
        "notes": list(result.notes),
        "replan": None if result.changes is None else _replan(result.changes, result.options.change_price),
        "options": options,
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
            floor = instance.presence_of(member).min_credit
            yield {"crew": member.id, "base": member.base, "credit": line.credit, "floor": floor}


def _replan(changes: Sequence[Change], price: float) -> dict[str, Any]:
    kinds = Counter(change.kind for change in changes)
    return {
        "changes": len(changes),
        **{str(kind): kinds[kind] for kind in ChangeKind},
        "changed_lines": len({crew for change in changes for crew in (change.was, change.now) if crew}),
        "change_price": price,
    }
