"""The closing summary of a search, worded from the figures of summary.json."""

from collections.abc import Iterator, Mapping
from typing import Any

from fairline.cli.exits import ExitCode
from fairline.cli.output import counted
from fairline.cli.wording import bases_table, bound_text
from fairline_model.result import Status, StopReason

_REASONS = {
    StopReason.OPTIMAL: "the roster meets the proven bound",
    StopReason.CONVERGED: "more work stopped paying",
    StopReason.TIME_LIMIT: "the time limit was reached",
    StopReason.INTERRUPTED: "it was interrupted",
}


def exit_code(status: Status) -> ExitCode:
    return ExitCode.OK if status == Status.COMPLETE else ExitCode.NO_ROSTER


def closing_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    size = f"{counted(summary['pairings'], 'pairing')} and {counted(summary['crew'], 'crew member')}"
    if summary["status"] == Status.COMPLETE:
        yield f"Complete legal roster for {size}."
    elif summary["status"] == Status.PARTIAL:
        yield f"No complete legal roster was found for {size}."
        yield f"The best leaves {counted(summary['uncovered'], 'seat')} uncovered and breaks no other rule."
    else:
        yield f"No complete legal roster was found for {size}, nor a partial one that keeps the rules."
    if summary["inequity"] is not None:
        yield from _figures(summary)
    reason = _REASONS.get(summary["stop_reason"], summary["stop_reason"])
    yield f"The search ended after {summary['seconds']:.1f} s: {reason}."


def _figures(summary: Mapping[str, Any]) -> Iterator[str]:
    inequity = f"inequity {summary['inequity']:.1f}"
    # The bound is on complete rosters, so a partial one may well be under it.
    if summary["lower_bound"] is not None and summary["status"] == Status.COMPLETE:
        inequity += f"; none below {bound_text(summary['lower_bound'])} is possible"
    hours, minutes = divmod(round(summary["credit_mean"]), 60)
    yield f"  Fairness  {inequity} (minutes; 0 is equal)"
    yield f"  Credit    {hours} h {minutes:02} on average, give or take {summary['credit_sd']:.1f} minutes"
    yield f"  Days off  {summary['days_off_mean']:.1f} on average, give or take {summary['days_off_sd']:.2f}"
    yield from bases_table(summary["bases"], digits=1)
