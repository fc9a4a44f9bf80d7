"""The closing summary of a search, worded from the figures of summary.json."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fairline.cli.exits import ExitCode
from fairline.cli.output import counted
from fairline.cli.wording import (
    away_lines,
    balance_lines,
    bases_table,
    bid_lines,
    bound_text,
    regulation_text,
    sd_text,
)
from fairline.files.layout import REPORT, SUMMARY
from fairline.report.awards import inequity_limit_text, optimal_text
from fairline.report.phrases import figure
from fairline_model.changes import ChangeKind
from fairline_model.result import Status, StopReason

_REASONS = {
    StopReason.CONVERGED: "more work stopped paying",
    StopReason.TIME_LIMIT: "the time limit was reached",
    StopReason.INTERRUPTED: "it was interrupted",
}
_ADVICE = {
    StopReason.TIME_LIMIT: "none was found in time. A longer --time-limit may find one",
    StopReason.INTERRUPTED: "the search was cut short",
}
_OTHER_ADVICE = "the search found none. Another --seed may find one"
_MOST_SHOWN = 5


def exit_code(status: Status) -> ExitCode:
    return ExitCode.OK if status == Status.COMPLETE else ExitCode.NO_ROSTER


def closing_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    """The last line says how the search ended."""
    size = f"{counted(summary['pairings'], 'pairing')} and {counted(summary['crew'], 'crew member')}"
    if summary["status"] == Status.COMPLETE:
        yield f"Complete legal roster for {size}."
    else:
        yield f"No complete legal roster was found for {size}."
        yield from _why_incomplete(summary)
        yield from _shortfall(summary)
    if summary["inequity"] is not None:
        verb = "The roster was checked against" if summary["violations"] else "The roster keeps"
        yield regulation_text(verb, {name: base["regulation"] for name, base in summary["bases"].items()})
        yield from _figures(summary)
        if summary["replan"]:
            yield _changes(summary["replan"])
    if summary["warnings"]:
        unlisted = summary.get("unlisted_warnings", 0)
        yield f"{counted(len(summary['warnings']) + unlisted, 'warning')} about members' own activities:"
        yield from _first_few([[warning] for warning in summary["warnings"]], unlisted)
    yield from summary["notes"]
    if summary["stop_reason"] == StopReason.IMPOSSIBLE:
        yield "There was no search."
    else:
        reasons = {**_REASONS, StopReason.OPTIMAL: optimal_text(summary.get("bids"))}
        reason = reasons.get(summary["stop_reason"], summary["stop_reason"])
        yield f"The search ended after {summary['seconds']:.1f} s: {reason}."


def _why_incomplete(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["proven_impossible"]:
        yield "It is proven impossible:"
        yield from _first_few([[reason["message"], reason["remedy"]] for reason in summary["reasons"]])
    else:
        yield f"It is not proven impossible: {_ADVICE.get(summary['stop_reason'], _OTHER_ADVICE)}."


def _shortfall(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["status"] == Status.NONE:
        certain = summary["stop_reason"] == StopReason.IMPOSSIBLE
        yield f"No partial roster {'can keep' if certain else 'was found that keeps'} the other rules either."
        return
    seats, under = summary["uncovered"], summary["under_floor"]
    ranks = Counter(rank for lacking in summary["open_ranks"].values() for rank in lacking)
    which = f" ({', '.join(f'{count:,} {rank}' for rank, count in sorted(ranks.items()))})" if ranks else ""
    lacks = [f"{counted(seats, 'seat')} uncovered{which}"] if seats else []
    lacks += [f"{counted(len(under), 'member')} under the credit floor"] if under else []
    short = len({total["crew"] for total in summary["under_least"]})
    lacks += [f"{counted(short, 'member')} under a limit's least"] if short else []
    if broken := summary["violations"]:
        unlisted = summary.get("unlisted_violations", 0)
        rules = counted(len(broken) + unlisted, "rule")
        yield f"The best roster is not legal. Pinned or frozen pairings break {rules}:"
        yield from _first_few([[violation["message"]] for violation in broken], unlisted)
    if lacks:
        leaves = " and ".join(lacks)
        yield (
            f"It also leaves {leaves}."
            if broken
            else f"The best roster leaves {leaves}, and breaks no other rule."
        )
    yield from _first_few([[obstacle["message"]] for obstacle in summary["obstacles"]])
    yield from _first_few(
        [[f"{m['crew']} has {m['credit']:,} minutes of credit; the floor is {m['floor']:,}."] for m in under]
    )
    yield from _first_few([[_under_least(total)] for total in summary["under_least"]])


def _under_least(total: Mapping[str, Any]) -> str:
    amount = f"{figure(total['amount'])} {total['unit']}".rstrip()
    name = f" ({total['name']})" if total["name"] else ""
    return f"{total['crew']}: {total['measure']} is {amount}; the least is {figure(total['least'])}{name}."


def _first_few(items: Sequence[Sequence[str]], unlisted: int = 0) -> Iterator[str]:
    for first, *further in items[:_MOST_SHOWN]:
        yield f"  - {first}"
        yield from (f"    {line}" for line in further if line)
    if len(items) > _MOST_SHOWN:
        yield f"  - and {len(items) - _MOST_SHOWN:,} more, in {REPORT} and {SUMMARY}"
    if unlisted:
        yield f"  - and {unlisted:,} more, not listed"


def _changes(replan: Mapping[str, Any]) -> str:
    kinds = ", ".join(f"{replan[kind]:,} {kind}" for kind in ChangeKind if replan[kind])
    extent = (
        f"{replan['changes']:,} on {counted(replan['changed_lines'], 'line')} ({kinds})" if kinds else "none"
    )
    return f"  Changes   {extent}, at a price of {replan['change_price']:g} minutes each"


def _figures(summary: Mapping[str, Any]) -> Iterator[str]:
    inequity = f"inequity {summary['inequity']:.1f}{' with the ledger' if summary['with_ledger'] else ''}"
    if bids := summary.get("bids"):
        inequity = "; ".join(filter(None, [inequity, inequity_limit_text(bids)]))
    # The bound is on complete rosters, so a partial one may well be under it.
    elif summary["lower_bound"] is not None and summary["status"] == Status.COMPLETE:
        inequity += f"; none below {bound_text(summary['lower_bound'])} is possible"
    credit_sd, days_off_sd = sd_text(summary, "credit", 1, " minutes"), sd_text(summary, "days_off", 2)
    hours, minutes = divmod(round(summary["credit_mean"]), 60)
    yield f"  Fairness  {inequity} (minutes; 0 is equal)"
    yield f"  Credit    {hours} h {minutes:02} on average, give or take {credit_sd}"
    yield f"  Days off  {summary['days_off_mean']:.1f} on average, give or take {days_off_sd}"
    yield from balance_lines(summary)
    yield from bid_lines(bids) if bids else ()
    yield from away_lines(summary["away"])
    yield from bases_table(summary["bases"], digits=1, with_ledger=summary["with_ledger"])
