"""Filling the report's template."""

from collections import Counter

from fairline.report import charts, findings, groups, phrases, room, spreads
from fairline.report.bids import bids_part
from fairline.report.gantt import Gantt
from fairline.report.templates import template
from fairline.report.timeline import common_columns
from fairline.report.violations import breaches, broken_rules, of_rule
from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.records import Rules
from fairline_model.result import Result


def render_report(instance: Instance, result: Result) -> str:
    """The page for a search's result, whatever its status."""
    return _render(instance, result.audit, result)


def render_audit(instance: Instance, audit: Audit) -> str:
    """The page for a roster made elsewhere, legal or not."""
    return _render(instance, audit, None)


def _render(instance: Instance, audit: Audit | None, result: Result | None) -> str:
    reasons, obstacles = (result.reasons, result.obstacles) if result else ((), ())
    changes = result.changes if result else None
    gantt = Gantt(instance, audit, result)
    rows, open_lanes = gantt.rows(), gantt.open_lanes()
    uncovered = findings.open_pairings(gantt, audit, obstacles)
    counted = [(row.line, row.excess) for row in rows if row.line and not row.line.away]
    base_rules = groups.rules_by_base(instance)
    rule_sets: dict[Rules, list[str]] = {}
    for base, rules in base_rules.items():
        rule_sets.setdefault(rules, []).append(base or "(none)")
    every_lane = [*open_lanes, *(lane for row in rows for lane in row.lanes)]
    kinds = {bar.kind for lane in every_lane for bar in lane}
    bids = bids_part(instance, audit, result.bids) if audit and result and result.bids else None
    return template("page.html").render(
        instance=instance,
        rule_sets=rule_sets,
        zones={base: rules.timezone for base, rules in base_rules.items()},
        rank_seats=groups.rank_seats(instance, audit),
        lacking=gantt.lacking,
        audit=audit,
        result=result,
        period=phrases.period(instance.rules.start, instance.calendar.date(instance.rules.days - 1)),
        verdict=findings.verdict(audit, result),
        regulation=findings.regulation(base_rules, audit),
        origin=findings.origin(result, bids.facts if bids else None),
        bids=bids,
        seats=sum(pairing.crew_needed for pairing in instance.pairings),
        base_pairings=Counter(pairing.base for pairing in instance.pairings),
        base_uncovered=Counter(gantt.pairings[name].base for name in (audit.uncovered if audit else ())),
        reasons=reasons,
        broken=breaches(gantt.timelines, audit, broken_rules(audit)),
        under_floor=of_rule(audit, "min_credit"),
        under_least=of_rule(audit, "limit_least"),
        with_ledger=spreads.has_ledger(instance),
        spreads=spreads.spreads(instance, audit) if gantt.standings else {},
        standings=gantt.standings,
        limits=gantt.limits,
        tight_percent=room.TIGHT_PERCENT,
        uncovered=uncovered,
        changes=changes,
        credit_spread=charts.histogram([excess for _, excess in counted], phrases.signed)
        if counted
        else None,
        days_off_spread=charts.histogram([line.days_off for line, _ in counted], str) if counted else None,
        convergence=charts.convergence(result.history, result.seconds) if result else None,
        columns=common_columns(gantt.timelines.values()),
        rows=rows,
        open_lanes=open_lanes,
        drawn={name for kind in kinds for name in kind.split()},
    )
