"""Audits, to and from the wire."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import fields

from fairline_model.audit import Audit
from fairline_model.equity import Equity
from fairline_model.line import Approach, Line, Violation
from fairline_model.listing import Listing
from fairline_model.records import CrewGroup, LedgerEntry
from fairline_proto.v1 import fairline_pb2 as pb
from fairline_proto.v1.fields import REGULATIONS, date_from_proto, date_to_proto
from fairline_proto.v1.times import local_time_to_proto, window_from_proto


def audit_to_proto(audit: Audit) -> pb.Audit:
    return pb.Audit(
        violations=map(_violation_to_proto, audit.violations),
        uncovered=audit.uncovered,
        lines=map(_line_to_proto, audit.lines),
        equity=_equity_to_proto(audit.equity),
        bases={base: _equity_to_proto(equity) for base, equity in audit.bases.items()},
        regulation=REGULATIONS.encode(audit.regulation) if audit.regulation else pb.REGULATION_UNSPECIFIED,
        warnings=map(_violation_to_proto, audit.warnings),
        ranks=(
            pb.RankEquity(base=base, rank=rank, equity=_equity_to_proto(equity))
            for (base, rank), equity in audit.ranks.items()
        ),
        ledger=(pb.LedgerEntry(**vars(entry)) for entry in audit.ledger),
        unlisted_violations=audit.unlisted_violations,
        unlisted_warnings=audit.unlisted_warnings,
    )


def audit_from_proto(message: pb.Audit, path: str = "audit") -> Audit:
    regulation, crew = message.regulation, {line.crew for line in message.lines}
    violations, warnings = _listing(message.violations, crew), _listing(message.warnings, crew)
    return Audit(
        violations=tuple(violations.listed),
        uncovered=tuple(message.uncovered),
        lines=tuple(map(_line_from_proto, message.lines)),
        equity=_equity_from_proto(message.equity),
        bases={base: _equity_from_proto(message.bases[base]) for base in sorted(message.bases)},
        regulation=REGULATIONS.decode(regulation, f"{path}.regulation") if regulation else None,
        warnings=tuple(warnings.listed),
        ranks={CrewGroup(each.base, each.rank): _equity_from_proto(each.equity) for each in message.ranks},
        ledger=tuple(LedgerEntry(entry.crew, entry.measure, entry.ahead) for entry in message.ledger),
        unlisted_violations=message.unlisted_violations + violations.unlisted.total(),
        unlisted_warnings=message.unlisted_warnings + warnings.unlisted.total(),
    )


def _listing(messages: Iterable[pb.Violation], crew: Collection[str]) -> Listing:
    """An earlier release listed them all. Capped alike, its audit still equals the one that is made now."""
    listing = Listing()
    for violation in map(_violation_from_proto, messages):
        listing.add(violation, on_a_line=violation.crew in crew)
    return listing


def _figure(amount: float) -> float:
    """Minutes, days and counts come back whole, so that they are shown without a decimal point."""
    return int(amount) if amount.is_integer() else amount


def _violation_to_proto(violation: Violation) -> pb.Violation:
    return pb.Violation(
        rule=violation.rule,
        crew=violation.crew or "",
        tasks=violation.tasks,
        date=date_to_proto(violation.date) if violation.date else None,
        message=violation.message,
        article=violation.article,
        start=local_time_to_proto(violation.start),
        end=local_time_to_proto(violation.end),
        amount=violation.amount,
        limit=violation.limit,
    )


def _violation_from_proto(message: pb.Violation) -> Violation:
    start, end = window_from_proto(message)
    return Violation(
        rule=message.rule,
        crew=message.crew or None,
        tasks=tuple(message.tasks),
        date=date_from_proto(message.date) if message.HasField("date") else None,
        message=message.message,
        article=message.article,
        start=start,
        end=end,
        amount=_figure(message.amount) if message.HasField("amount") else None,
        limit=_figure(message.limit) if message.HasField("limit") else None,
    )


def _line_to_proto(line: Line) -> pb.Line:
    return pb.Line(
        crew=line.crew,
        base=line.base,
        credit=line.credit,
        days_off=line.days_off,
        pairings=line.pairings,
        measures=_measures_to_proto(line.measures),
        approaches=map(_approach_to_proto, line.approaches),
        rank=line.rank,
        absent_days=line.absent_days,
        away=line.away,
        earned=line.earned,
    )


def _line_from_proto(message: pb.Line) -> Line:
    return Line(
        crew=message.crew,
        base=message.base,
        credit=message.credit,
        days_off=message.days_off,
        pairings=tuple(message.pairings),
        measures={measure.name: _figure(measure.amount) for measure in message.measures},
        approaches=tuple(map(_approach_from_proto, message.approaches)),
        rank=message.rank,
        absent_days=message.absent_days,
        away=message.away,
        earned=tuple(message.earned),
    )


def _approach_to_proto(approach: Approach) -> pb.Approach:
    return pb.Approach(
        rule=approach.rule,
        title=approach.title,
        article=approach.article,
        unit=approach.unit,
        amount=approach.amount,
        limit=approach.limit,
        at_least=approach.at_least,
        start=local_time_to_proto(approach.start),
        end=local_time_to_proto(approach.end),
    )


def _approach_from_proto(message: pb.Approach) -> Approach:
    start, end = window_from_proto(message)
    return Approach(
        rule=message.rule,
        title=message.title,
        article=message.article,
        unit=message.unit,
        amount=_figure(message.amount),
        limit=_figure(message.limit),
        at_least=message.at_least,
        start=start,
        end=end,
    )


def _measures_to_proto(amounts: Mapping[str, float]) -> Iterator[pb.Measure]:
    return (pb.Measure(name=name, amount=amount) for name, amount in amounts.items())


def _equity_to_proto(equity: Equity) -> pb.Equity:
    return pb.Equity(**{**vars(equity), "measure_sds": _measures_to_proto(equity.measure_sds)})


def _equity_from_proto(message: pb.Equity) -> Equity:
    figures = {field.name: getattr(message, field.name) for field in fields(Equity)}
    return Equity(**{**figures, "measure_sds": {each.name: each.amount for each in message.measure_sds}})
