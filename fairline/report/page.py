"""Filling the templates, with the styles and the script inlined."""

import base64
import hashlib
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from fairline.report import charts, findings, groups, phrases, room, spreads
from fairline.report.gantt import Gantt
from fairline.report.timeline import common_columns
from fairline.report.violations import breaches, broken_rules, of_rule
from fairline_model.audit import Audit
from fairline_model.instance import Instance
from fairline_model.records import Rules
from fairline_model.result import Result

if TYPE_CHECKING:
    from jinja2 import Template

_STYLES = ("page.css", "gantt.css", "legs.css", "limits.css", "print.css")
_SCRIPTS = ("rows.js", "details.js", "keyboard.js", "legs.js", "limits.js")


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
    return _template().render(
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
        origin=findings.origin(result),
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


@cache
def _template() -> "Template":
    import jinja2  # Here, so that `import fairline` stays quick.

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        hours=phrases.hours, signed=phrases.signed, counted=phrases.counted, bound=phrases.bound
    )
    environment.filters.update(
        heading=spreads.heading, amount=spreads.amount_text, gap=spreads.gap_text, each=spreads.range_text
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "\n".join(map(_asset, _SCRIPTS))
    environment.globals.update(
        style="\n".join(map(_asset, _STYLES)),
        script=script,
        # The page's security policy lets this script run, and no other.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return environment.get_template("page.html")


def _asset(name: str) -> str:
    return (files("fairline.report") / "assets" / name).read_text(encoding="utf-8")
