"""fairline check"""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from fairline.cli.exits import ExitCode
from fairline.cli.inversions import bases_to_search, inversion_lines, seniority_warnings
from fairline.cli.output import counted, printable, say, warn
from fairline.cli.parameters import InstanceFolder
from fairline.cli.wording import (
    away_lines,
    balance_lines,
    bases_table,
    instance_text,
    regulation_text,
    sd_text,
)
from fairline.files.errors import InputError, InputFault
from fairline.files.layout import INSTANCE_FILES, RESULT_FORMAT
from fairline.files.readers.instance import read_instance
from fairline.files.readers.roster import read_roster
from fairline.files.writers.atomic import replace_files
from fairline.files.writers.summary import reason_facts, regulations, roster_figures, violation_facts
from fairline.report import render_audit
from fairline.report.phrases import unlisted_text
from fairline_model.audit import Audit, activity_warnings, audit
from fairline_model.instance import Instance
from fairline_model.inversions import inversions
from fairline_model.reason import Reason
from fairline_model.roster import Roster

_MEMBERS_A_LINE = 6


def check(
    folder: InstanceFolder,
    assignments: Annotated[
        Path | None, typer.Argument(metavar="[ASSIGNMENTS]", help="A roster to audit: a CSV of pairing,crew.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the roster, legal or not, as an HTML page.")
    ] = None,
    seek_inversions: Annotated[
        bool | None,
        typer.Option(
            "--inversions/--no-inversions",
            help="Find who could gain by an exchange with a junior. By default, under the policy seniority.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Check an instance, and a roster against every rule."""
    if report and not assignments:
        raise typer.BadParameter("give ASSIGNMENTS, the roster to draw", param_hint="--report")
    if seek_inversions and not assignments:
        raise typer.BadParameter("give ASSIGNMENTS, the roster to search", param_hint="--inversions")
    try:
        instance, roster, warnings = _read(folder, assignments)
        verdict = None if roster is None else audit(instance, roster)
        if report and assignments and verdict:
            _write_report(report, render_audit(instance, verdict), folder, assignments)
    except InputError as error:
        if as_json:
            _print_json(valid=False, faults=[asdict(fault) for fault in error.faults])
        raise
    reasons = () if verdict and verdict.legal else _impossibilities(instance)
    of_activities, unlisted = _activity_warnings(instance, verdict)
    warnings = [*warnings, *of_activities]
    bases = bases_to_search(instance, seek_inversions)
    warnings += seniority_warnings(instance, bases)
    rest = [unlisted_text(unlisted, "warning")] if unlisted else []
    warn([*warnings, *rest, *(f"{reason.message} {reason.remedy}" for reason in reasons)])
    if as_json:
        proofs = {"proven_impossible": bool(reasons), "reasons": list(map(reason_facts, reasons))}
        facts = _facts(instance, verdict)
        if verdict and bases:
            facts["inversions"] = list(map(asdict, inversions(instance, verdict, bases=bases)))
        _print_json(valid=True, faults=[], warnings=warnings, unlisted_warnings=unlisted, **proofs, **facts)
    else:
        say(f"The instance is valid: {instance_text(instance)}.")
        if reasons:
            say("It can have no complete legal roster. The warnings say why.")
        if verdict:
            say(*_verdict_lines(instance, verdict))
        else:
            say(regulation_text("It asks for", regulations(instance)))
        if report:
            say(f"Wrote {report}")
        if verdict and bases:
            sys.stdout.flush()  # The verdict must not wait for the search.
            say(*inversion_lines(inversions(instance, verdict, bases=bases)))
    if verdict and not verdict.legal:
        raise typer.Exit(ExitCode.NO_ROSTER)


def _read(folder: Path, assignments: Path | None) -> tuple[Instance, Roster | None, list[str]]:
    try:
        instance, warnings = read_instance(folder)
    except InputError as error:
        try:
            if assignments:
                read_roster(assignments, None)
        except InputError as further:
            raise InputError([*error.faults, *further.faults]) from None
        raise
    roster, further_warnings = read_roster(assignments, instance) if assignments else (None, [])
    return instance, roster, warnings + further_warnings


def _activity_warnings(instance: Instance, verdict: Audit | None) -> tuple[list[str], int]:
    """With the number that are not listed."""
    if verdict:
        return [found.message for found in verdict.warnings], verdict.unlisted_warnings
    warnings = activity_warnings(instance)
    return [found.message for found in warnings.listed], warnings.unlisted.total()


def _impossibilities(instance: Instance) -> tuple[Reason, ...]:
    from fairline_model.reasons import impossibilities  # It loads NumPy, which --help should not wait for.

    return impossibilities(instance)


def _write_report(file: Path, page: str, folder: Path, assignments: Path) -> None:
    target = file.resolve()
    inputs = {path.resolve() for path in (assignments, folder, *(folder / name for name in INSTANCE_FILES))}
    if target in inputs or (file.exists() and not file.is_file()):
        cause = f"this is {'an input' if target in inputs else 'not a file'}, so the report cannot replace it"
        raise InputError([InputFault(str(file), None, cause)])
    if target.exists() and not _is_page(target):
        cause = "this is no HTML page and may hold a roster, so the report cannot replace it"
        raise InputError([InputFault(str(file), None, cause)])
    replace_files(target.parent, {target.name: page}, seal=target.name)


def _is_page(file: Path) -> bool:
    with file.open("rb") as opened:
        opening = opened.read(15).lower()
    return file.suffix.lower() in (".html", ".htm") or opening in (b"", b"<!doctype html>")


def _print_json(**facts: object) -> None:
    typer.echo(json.dumps({"format_version": RESULT_FORMAT, **facts}, indent=2, default=str))


def _facts(instance: Instance, verdict: Audit | None) -> dict[str, Any]:
    by_base = regulations(instance)
    common, *others = set(by_base.values())
    regulation = {"regulation": None if others else common, "regulations": by_base}
    if verdict is None:
        return {**regulation, "crew": len(instance.crew), "pairings": len(instance.pairings)}
    return {
        **regulation,
        "legal": verdict.legal,
        "illegal_lines": _illegal_lines(verdict),
        **roster_figures(instance, verdict),
        "violations": list(map(violation_facts, verdict.violations)),
        "unlisted_violations": verdict.unlisted_violations,
        **({"bids": _points(verdict)} if instance.bids else {}),
    }


def _points(verdict: Audit) -> dict[str, Any]:
    """A roster alone does not tell the best lines, and so no satisfaction."""
    return {"points": verdict.points, "members": {line.crew: line.points for line in verdict.lines}}


def _points_lines(verdict: Audit) -> Iterator[str]:
    yield f"Bids earn {counted(verdict.points, 'point')}:"
    each = [f"{printable(line.crew)} {line.points:,}" for line in verdict.lines if line.earned]
    for first in range(0, len(each), _MEMBERS_A_LINE):
        yield f"  {', '.join(each[first : first + _MEMBERS_A_LINE])}"


def _illegal_lines(verdict: Audit) -> int:
    return len({violation.crew for violation in verdict.violations} & {line.crew for line in verdict.lines})


def _verdict_lines(instance: Instance, verdict: Audit) -> Iterator[str]:
    if verdict.legal:
        yield "The roster is complete and legal."
    else:
        count = len(verdict.violations) + verdict.unlisted_violations
        yield f"The roster is not complete and legal. It has {counted(count, 'violation')}:"
        yield from (f"  {violation.message} [{violation.rule}]" for violation in verdict.violations)
        if verdict.unlisted_violations:
            yield f"  {unlisted_text(verdict.unlisted_violations, 'violation')}"
        yield f"Illegal lines: {_illegal_lines(verdict):,} of {len(verdict.lines):,}."
    equity, figures = verdict.equity, roster_figures(instance, verdict)
    credit_sd, days_off_sd = sd_text(figures, "credit", 4), sd_text(figures, "days_off", 4)
    yield f"Inequity {equity.inequity:.4f} minutes{', with the ledger' if figures['with_ledger'] else ''}"
    yield f"  Credit    mean {equity.credit_mean:.1f} minutes, standard deviation {credit_sd}"
    yield f"  Days off  mean {equity.days_off_mean:.2f}, standard deviation {days_off_sd}"
    yield from balance_lines(figures)
    yield from away_lines([line.crew for line in verdict.lines if line.away])
    yield from bases_table(figures["bases"], digits=4, with_ledger=figures["with_ledger"])
    if instance.bids:
        yield from _points_lines(verdict)
    yield regulation_text("The roster was checked against", regulations(instance))
